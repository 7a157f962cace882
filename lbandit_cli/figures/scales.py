"""The scales that axes get when none was asked for."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, LogLocator, NullFormatter, NullLocator

from lbandit_cli.analysis.series import Series
from lbandit_cli.figures.canvas import mark_values

_WIDE_RANGE = 30  # A ratio of sizes beyond which a linear axis flattens the smaller.
_NEARLY_LINEAR = 4  # Within this many linear ranges, a logarithm would only add a kink.


def _power_of_ten(value: float) -> float:
    return 10.0 ** round(math.log10(value))


def _typical_size(series: list[Series], against_key: bool) -> tuple[float, list[float]]:
    """And the peaks that it is typical of."""
    sizes = [size for s in series if (size := float(np.abs(s.centre).max()))]
    if against_key:
        peaks = [float(abs(value)) for s in series for value in s.centre if value]
        return min(peaks, default=0.0), peaks
    peaks = [float(s.centre.max()) for s in series if s.centre.max() > 0]
    return max(float(np.median(peaks or sizes or [0])), min(sizes, default=0)), peaks


def scale_value_axis(axes: Axes, series: list[Series], against_key: bool) -> None:
    """Where some regret dwarfs the rest: linear as far as typical regret, logarithmic beyond."""
    lowest = min(float(s.low.min()) for s in series)
    highest = max(float(s.high.max()) for s in series)
    typical, peaks = _typical_size(series, against_key)
    largest = max(-lowest, highest)
    if not typical or largest < _WIDE_RANGE * typical:
        return
    if against_key and lowest > 0:
        axes.set_yscale("log")
        return
    # The linear part ends at a power of ten near the largest regret of a typical order.
    alike = max([peak for peak in peaks if peak < _WIDE_RANGE * typical], default=typical)
    linear = _power_of_ten(max(typical if against_key else 2 * alike, largest * 1e-30))
    if largest < _NEARLY_LINEAR * linear:
        return
    below, above = (math.log10(max(end / linear, 1)) for end in (-lowest, highest))
    linear_decades = max(1.0, (below + above) / (8 if against_key else 2.5))
    axes.set_yscale("symlog", linthresh=linear, linscale=linear_decades)
    stride = math.ceil((below + above + 2 * linear_decades) / 9)
    powers = [linear * 10.0**k for k in range(0, int(max(below, above)) + 1, stride)]
    axes.yaxis.set_major_locator(FixedLocator([*(-p for p in reversed(powers)), 0, *powers]))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.update_datalim([(0, linear if highest > 0 else 0)], updatex=False)  # A tick above zero.


def scale_key_axis(axes: Axes, series: list[Series]) -> None:
    values = np.unique(np.concatenate([s.x for s in series]))
    if values.dtype == object:
        axes.tick_params("x", labelrotation=15 if max(map(len, values)) > 10 else 0)
        return
    positive = values[values > 0]
    if values[0] >= 0 and len(positive) > 1 and positive[-1] >= 8 * positive[0]:
        if values[0] > 0:
            axes.set_xscale("log")
        else:
            axes.set_xscale("symlog", linthresh=float(positive[0]))
    if len(values) <= 8:
        mark_values(axes, values)


def scale_size_axis(axes: Axes, series: list[Series]) -> None:
    """For lengths and wealth, which grow exponentially."""
    lowest, highest = min(s.low.min() for s in series), max(s.high.max() for s in series)
    if max(highest, -lowest) < _WIDE_RANGE**2:
        return
    if lowest > 0:
        axes.set_yscale("log")
    else:
        axes.set_yscale(
            "symlog", linthresh=1.0, linscale=max(1.0, math.log10(max(highest, -lowest)) / 6)
        )
        axes.locator_params("y", numticks=5)


def thin_log_ticks(axes: Axes) -> None:
    """Over one or two powers of ten, matplotlib's labels of minor ticks would crowd."""
    low, high = axes.get_ylim()
    if 5 < high / low < 100 and low >= 0.01 and high < 1e6:
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:,.6g}")
        axes.yaxis.set_minor_formatter(NullFormatter())
