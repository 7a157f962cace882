"""An average with its band: over the rounds, against a swept key, or against 1 + S."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lbandit_cli.analysis.quantities import Quantity
from lbandit_cli.analysis.series import Panel, Series, short_names
from lbandit_cli.figures.axis_names import plain_name, symbolic_name
from lbandit_cli.figures.canvas import Canvas, canvas, linear_range
from lbandit_cli.figures.line_styles import Style
from lbandit_cli.figures.options import FigureOptions
from lbandit_cli.figures.scales import (
    scale_key_axis,
    scale_size_axis,
    scale_value_axis,
    thin_log_ticks,
)

ROUNDS, SWITCHES = "round", "1 + S, where the best sequence in hindsight makes S switches"
_TALL_MARKS = 16  # More lines than this would hide the curves.
_SWITCH_STYLE: Style = {"color": "0.6", "linestyle": ":", "linewidth": 0.8}
_ROOT_STYLE: Style = {"color": "0.55", "linewidth": 3, "alpha": 0.5}
BANDS = {
    "quantiles": "10% to 90% of the seeds",
    "interval": "95% interval of the {average}",
    "error": "one standard error",
    "seeds": "single seeds",
}


def _draw_series(
    drawing: Canvas, axes: Axes, series: Series, is_curve: bool, from_zero: bool
) -> None:
    style, band = drawing.style(series.label, series.style_index), drawing.options.band
    x: Any = (
        [drawing.lettering.shown(v) for v in series.x] if series.x.dtype == object else series.x
    )
    lines = [series.low, series.centre, series.high]
    lines += [*series.by_seed] if band == "seeds" and series.by_seed is not None else []
    if from_zero:
        x, *lines = (np.append(0, values) for values in (x, *lines))
    low, centre, high, *seeds = lines
    if band in ("quantiles", "interval", "error"):
        axes.fill_between(x, low, high, color=style["color"], alpha=0.15, linewidth=0)
    for seed in seeds:
        axes.plot(x, seed, color=style["color"], alpha=0.25, linewidth=0.4)
    if is_curve and len(x) > 12:  # Staggered, so that lines that coincide all show.
        step = len(x) // 6
        style["markevery"] = (int(step * (0.3 + series.style_index * 0.382) % step), step)
    axes.plot(x, centre, **style)


def _write_ticks(drawing: Canvas, axes: Axes, name: Literal["x", "y"]) -> None:
    """In full where there is room, and otherwise with a power of ten."""
    axis = getattr(axes, f"{name}axis")
    low, high = axis.get_view_interval()
    if drawing.panel_width > 5 and high - low > 1e3 and max(high, -low) < 1e7:
        axis.set_major_formatter(lambda x, _: f"{x + 0.0:,.0f}".replace("-", "\N{MINUS SIGN}"))
    else:  # Math is slow to set, and only a power of ten needs it.
        has_power = not 1e-2 <= max(high, -low) < 1e4
        axes.ticklabel_format(axis=name, scilimits=(-3, 4), useMathText=has_power or None)


def _scale_y(
    drawing: Canvas, axes: Axes, panel: Panel, x: str, y: Quantity, every: list[Series]
) -> None:
    """`every` holds the series of all panels, which against a key get the same kind of scale."""
    lines = [s.centre for s in panel.series]
    lines += [s.low for s in panel.series] if drawing.options.band != "none" else []
    if drawing.set_scale(axes, "y", shown := np.concatenate(lines)):
        return
    if y.is_share:
        axes.set_ylim(-0.03, 1.03)
    elif not y.better:
        scale_size_axis(axes, panel.series)
    elif x == SWITCHES and shown.min() > 0:
        axes.set_yscale("log")
    elif panel.scale:  # Or winnings would flatten the square root.
        axes.set_yscale("symlog", linthresh=linear_range(panel.scale))
    else:
        against_key = x not in (ROUNDS, SWITCHES)
        scale_value_axis(axes, every if against_key else panel.series, against_key)


def _scale_x(drawing: Canvas, axes: Axes, panel: Panel, x: str) -> None:
    if drawing.set_scale(axes, "x", np.concatenate([s.x for s in panel.series])):
        return
    if x != ROUNDS:
        scale_key_axis(axes, panel.series)
        axes.autoscale(axis="x")
    elif len(rounds := panel.series[0].x) > 3 and 2 * rounds[len(rounds) // 2] < 0.5 * rounds[-1]:
        axes.set_xscale("log")  # The points were spaced for it.


def _mark_axes(drawing: Canvas, axes: Axes, x: str, y: Quantity) -> None:
    if x == ROUNDS and axes.get_xscale() == "linear":
        axes.set_xlim(left=0)
        _write_ticks(drawing, axes, "x")
    if axes.get_yscale() == "linear":
        _write_ticks(drawing, axes, "y")
    if axes.get_yscale() == "log":
        thin_log_ticks(axes)
    elif y.is_total and (x == ROUNDS or y.better == "lower"):
        axes.axhline(0, color="0.8", linewidth=0.6, zorder=0)
    if axes.get_yscale() == "symlog":
        drawing.say("An axis that passes 0 in powers of ten is linear near 0.")


def _draw_panel(
    drawing: Canvas, axes: Axes, panel: Panel, x: str, y: Quantity, every: list[Series]
) -> None:
    is_logarithmic = "log" in (drawing.options.xscale, drawing.options.yscale)
    for series in panel.series:
        _draw_series(
            drawing, axes, series, x == ROUNDS, x == ROUNDS and y.is_total and not is_logarithmic
        )
    if panel.scale:
        xs = np.concatenate([s.x for s in panel.series])
        span = np.geomspace(xs.min(), xs.max(), 40)
        axes.plot(span, panel.scale * np.sqrt(span), **_ROOT_STYLE)
        drawing.explain(r"$MG\sqrt{d\,(1+S)\,T}$", _ROOT_STYLE)
    _scale_y(drawing, axes, panel, x, y, every)
    _scale_x(drawing, axes, panel, x)
    _mark_axes(drawing, axes, x, y)
    for mark in panel.marks:
        top = 1 if len(panel.marks) <= _TALL_MARKS else 0.05
        axes.axvline(mark, 0, top, zorder=0, **_SWITCH_STYLE)


def _x_label(drawing: Canvas, x: str) -> str:
    if x == ROUNDS:
        return "round $t$"
    return symbolic_name(x) or drawing.fitted(x if x == SWITCHES else plain_name(x))


def _y_label(drawing: Canvas, x: str, y: Quantity) -> str:
    if not y.better:
        return drawing.fitted(y.label or y.name, 0.4)
    is_final = y.is_total and x not in (ROUNDS, SWITCHES)
    return drawing.loss_label(f"final {y.label}" if is_final else y.label, y.better)


def _say_what_is_drawn(drawing: Canvas, rows: dict[Quantity, list[Panel]], x: str) -> None:
    options, (first, panels) = drawing.options, next(iter(rows.items()))
    series = [s for row in rows.values() for panel in row for s in panel.series]
    counts = {len(s.by_seed) for s in series if s.by_seed is not None}
    count = counts.pop() if len(counts) == 1 else "the"
    drawing.say("Lines: one seed." if count == 1 else f"Lines: {options.average} of {count} seeds.")
    if options.band in BANDS:
        band = BANDS[options.band].format(average=options.average)
        drawing.say(f"{'Faint lines' if options.band == 'seeds' else 'Bands'}: {band}.")
    if any(panel.marks for panel in panels):
        drawing.say("Dotted verticals: the switches.")
    is_regret = first.name.endswith("regret") and x != SWITCHES
    if is_regret and any(s.centre.min() < 0 for panel in panels for s in panel.series):
        drawing.say("Below 0, a learner has won more than the comparator.")


def _users_texts(rows: dict[Quantity, list[Panel]]) -> Iterator[str]:
    for quantity, panels in rows.items():
        yield quantity.name
        for panel in panels:
            yield short_names(panel.settings)
            for series in panel.series:
                yield from (series.label, *(series.x if series.x.dtype == object else ()))


def draw_curves(
    rows: dict[Quantity, list[Panel]],
    x: str,
    remarks: list[str],
    options: FigureOptions,
    ax: Any = None,
) -> Figure:
    """Each quantity has the same panels. A second one is drawn below the first."""
    count, heights = len(next(iter(rows.values()))), (1.0, 0.5)[: len(rows)]
    with canvas(options, [x, *remarks, *_users_texts(rows)], count, heights, ax) as drawing:
        _say_what_is_drawn(drawing, rows, x)
        for row, (y, panels) in enumerate(rows.items()):
            for axes, panel in zip(drawing.axes[row :: len(heights)], panels, strict=True):
                _draw_panel(drawing, axes, panel, x, y, [s for p in panels for s in p.series])
                axes.set_ylabel(_y_label(drawing, x, y))
                if row == 0 and panel.settings:
                    axes.set_title(drawing.fitted(short_names(panel.settings)))
                if row == len(heights) - 1:
                    axes.set_xlabel(_x_label(drawing, x))
                else:
                    axes.tick_params(labelbottom=False)
                    axes.xaxis.get_offset_text().set_visible(False)
        for remark in remarks:
            drawing.say(remark)
    figure: Figure = drawing.figure
    return figure
