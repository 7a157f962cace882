"""Median regret with its 10% to 90% band, over the rounds or against a swept key."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, NullLocator

from lbandit_cli.analysis.series import Panel, Series, legend_label, short_names
from lbandit_cli.figures.canvas import Canvas, Style, canvas, mark_values

_WIDE_RANGE = 30  # A ratio of sizes beyond which a linear axis flattens the smaller.
_TALL_MARKS = 16  # More lines than this would hide the curves.
_SWITCH_STYLE: Style = {"color": "0.6", "linestyle": ":", "linewidth": 0.8}


def _power_of_ten(value: float) -> float:
    return 10.0 ** round(math.log10(value))


def _scale_regret_axis(axes: Axes, series: list[Series], against_key: bool) -> None:
    """Where some regret dwarfs the rest: linear as far as typical regret, logarithmic beyond."""
    lowest = min(float(s.low.min()) for s in series)
    highest = max(float(s.high.max()) for s in series)
    peaks = [float(s.median.max()) for s in series if s.median.max() > 0]
    sizes = [size for s in series if (size := float(np.abs(s.median).max()))]
    if against_key:
        peaks = [float(abs(value)) for s in series for value in s.median if value]
    typical = min(peaks) if against_key and peaks else float(np.median(peaks or sizes or [0]))
    typical = typical if against_key else max(typical, min(sizes, default=0))
    largest = max(-lowest, highest)
    if not typical or largest < _WIDE_RANGE * typical:
        return
    if against_key and lowest > 0:
        axes.set_yscale("log")
        return
    # The linear part ends at a power of ten near the largest regret of a typical order.
    alike = max([peak for peak in peaks if peak < _WIDE_RANGE * typical], default=typical)
    linear = _power_of_ten(max(typical if against_key else 2 * alike, largest * 1e-30))
    below, above = (math.log10(max(end / linear, 1)) for end in (-lowest, highest))
    linear_decades = max(1.0, (below + above) / (8 if against_key else 2.5))
    axes.set_yscale("symlog", linthresh=linear, linscale=linear_decades)
    stride = math.ceil((below + above + 2 * linear_decades) / 9)
    powers = [linear * 10.0**k for k in range(0, int(max(below, above)) + 1, stride)]
    axes.yaxis.set_major_locator(FixedLocator([*(-p for p in reversed(powers)), 0, *powers]))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylabel("regret (symmetric log scale)")
    axes.update_datalim([(0, linear * (highest > 0))], updatex=False)  # A tick above zero.


def _scale_key_axis(axes: Axes, series: list[Series]) -> None:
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


def _draw_panel(drawing: Canvas, axes: Axes, panel: Panel, key: str | None) -> None:
    axes.set_title(drawing.title(short_names(panel.settings)), y=1.0)
    axes.set_xlabel(drawing.lettering.shown(key or "round"))
    axes.set_ylabel("final regret" if key else "regret")
    if not panel.series:
        return
    _scale_regret_axis(axes, panel.series, key is not None)
    for series in panel.series:
        style = drawing.style(
            series.learner, series.feedback, marker=bool(key) or len(series.x) < 3
        )
        x = [drawing.lettering.shown(v) for v in series.x] if series.x.dtype == object else series.x
        low, median, high = series.low, series.median, series.high
        if not key:
            x, low, median, high = (np.append(0, values) for values in (x, low, median, high))
        axes.fill_between(x, low, high, color=style["color"], alpha=0.15, linewidth=0)
        axes.plot(x, median, **style)
    if key:
        _scale_key_axis(axes, panel.series)
    else:
        axes.set_xlim(left=0)
        axes.ticklabel_format(axis="x", scilimits=(0, 4))
    if axes.get_yscale() != "log":
        axes.axhline(0, color="0.8", linewidth=0.6, zorder=0)
    if axes.get_yscale() == "linear":
        axes.ticklabel_format(axis="y", scilimits=(-3, 5))
    for mark in panel.marks:
        axes.axvline(
            mark, 0, 1 if len(panel.marks) <= _TALL_MARKS else 0.05, zorder=0, **_SWITCH_STYLE
        )


def draw_regret(panels: list[Panel], path: Path, key: str | None = None) -> list[str]:
    """Save the figure, and return any warnings."""
    series = [s for panel in panels for s in panel.series]
    labels = list(dict.fromkeys(legend_label(s.learner, s.feedback) for s in series))
    texts = [key or "", *(short_names(panel.settings) for panel in panels)]
    texts += [str(value) for s in series if s.x.dtype == object for value in s.x]
    with canvas(path, len(panels), labels, texts) as drawing:
        for axes, panel in zip(drawing.axes, panels, strict=False):
            _draw_panel(drawing, axes, panel, key)
        if any(panel.marks for panel in panels):
            drawing.styles.setdefault("comparator switches", _SWITCH_STYLE)
    return drawing.lettering.warnings()
