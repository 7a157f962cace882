"""Worst-case regret on log-log axes, beside the theory's slope or the limit."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lbandit_cli.analysis.frame import Row
from lbandit_cli.analysis.rates import VARIABLES, Variable, swept_variables, value_of
from lbandit_cli.analysis.series import short_names
from lbandit_cli.figures.canvas import Canvas, canvas, mark_values
from lbandit_cli.figures.line_styles import Style, line_style
from lbandit_cli.figures.options import FigureOptions

OVER_BEST = "over_best"
_MOST_RIVALS = 4  # With more, the labels of that panel would collide, so it must be asked for.
_REGRETS = ("worst_regret_low", "worst_regret", "worst_regret_high")
_THEORY_STYLE: Style = {"color": "0.55", "linewidth": 3, "alpha": 0.5}
_RING: Style = {"color": "0.3", "marker": "o", "markerfacecolor": "none", "linestyle": "none"}


def _best_slice(rows: list[Row], others: list[Variable]) -> list[Row]:
    """The rows of the setting of the other variables in which most cells show a rate."""
    slices: dict[tuple[float, ...], list[Row]] = {}
    for row in rows:
        slices.setdefault(tuple(value_of(row, v) for v in others), []).append(row)
    return max(slices.values(), key=lambda rows: sum(1 + (not r["never_took_off"]) for r in rows))


def _over_the_best(rows: list[Row], variable: Variable) -> list[Row]:
    """The rows, with regret in units of the least that any learner has at that value."""
    least: dict[float, float] = {}
    for row in rows:
        value = value_of(row, variable)
        least[value] = min(row["worst_regret"], least.get(value, np.inf))
    return [row | {k: row[k] / least[value_of(row, variable)] for k in _REGRETS} for row in rows]


def _draw_learner(drawing: Canvas, axes: Axes, rows: list[Row], variable: Variable) -> None:
    style = drawing.style(rows[0]["label"], rows[0]["style_index"])
    x = np.array([value_of(row, variable) for row in rows])
    low, y, high = (np.array([row[key] for row in rows]) for key in _REGRETS)
    if drawing.options.band != "none":
        axes.vlines(x, np.where(low > 0, low, y), high, color=style["color"], linewidth=0.8)
        drawing.say("Bars: 95% bootstrap interval.")
    (line,) = axes.plot(x, y, **style)
    if (flagged := np.array([row["never_took_off"] for row in rows])).any():
        size = 2.2 * line.get_markersize()
        axes.plot(x[flagged], y[flagged], **_RING, markersize=size, markeredgewidth=0.5)
        drawing.say("Ringed: worst at gap 1, the strongest signal.")


def _draw_learners(
    drawing: Canvas, axes: Axes, rows: list[Row], variable: Variable
) -> list[list[Row]]:
    """Returns the rows of each line."""
    fixed = [v for v in VARIABLES if len({value_of(row, v) for row in rows}) == 1]
    held = {v.name: f"{value_of(rows[0], v):,.15g}" for v in fixed if v != variable}
    axes.set(xlabel=variable.words, title=drawing.fitted(short_names(held)))
    rows = sorted(rows, key=lambda row: value_of(row, variable))
    indices = sorted({row["style_index"] for row in rows})
    lines = [[row for row in rows if row["style_index"] == index] for index in indices]
    for line in lines:
        _draw_learner(drawing, axes, line, variable)
    ticks = np.unique([value_of(row, variable) for row in rows])
    if not drawing.set_scale(axes, "x", ticks):
        axes.set_xscale("log")
    mark_values(axes, ticks)
    if len(ticks) == 1:
        axes.set_xlim(ticks[0] / 2, ticks[0] * 2)
    return lines


def _draw_regret(drawing: Canvas, axes: Axes, rows: list[Row], variable: Variable) -> None:
    _draw_learners(drawing, axes, rows, variable)
    axes.set_ylabel(drawing.loss_label("worst-case regret"))
    if not drawing.set_scale(axes, "y", [row["worst_regret"] for row in rows]):
        axes.set_yscale("log")
    ticks = np.unique([value_of(row, variable) for row in rows])
    limits = {
        value_of(r, variable): r["worst_regret"] / r["over_limit"] for r in rows if r.get("limit")
    }
    if limits:
        style = _THEORY_STYLE | {"marker": "_", "markersize": 14}
        axes.plot(*zip(*sorted(limits.items()), strict=True), **style)
        drawing.explain("the limit: no learner's mean is lower", _THEORY_STYLE)
    elif len(ticks) > 1:
        start = 0.7 * min(r["worst_regret"] for r in rows if value_of(r, variable) == ticks[0])
        axes.plot(ticks, start * (ticks / ticks[0]) ** variable.theory, **_THEORY_STYLE)
        drawing.explain(f"theory: slope {variable.theory:g}", _THEORY_STYLE)


def _draw_over_best(drawing: Canvas, axes: Axes, rows: list[Row], variable: Variable) -> None:
    """Each line is labelled at the point where it is furthest from the best."""
    rows = _over_the_best(rows, variable)
    largest = max(row["worst_regret"] for row in rows)
    lines = _draw_learners(drawing, axes, rows, variable)
    peaks = [max(line, key=lambda row: row["worst_regret"]) for line in lines]
    for peak in peaks:
        beside = (p for p in peaks if value_of(p, variable) == value_of(peak, variable))
        is_crowded = any(
            0 < p["worst_regret"] - peak["worst_regret"] < largest / 10 for p in beside
        )
        axes.annotate(
            f"{peak['worst_regret']:.1f}\N{MULTIPLICATION SIGN}",
            (value_of(peak, variable), peak["worst_regret"]),
            (4, -11 if is_crowded else 3),
            textcoords="offset points",
            color=line_style(peak["style_index"])["color"],
            weight="bold",
        )
    axes.set_ylabel("regret over that of the\nbest learner at that point")
    if not drawing.set_scale(axes, "y", [row["worst_regret"] for row in rows]) and largest > 15:
        axes.set_yscale("log")
    axes.margins(x=0.12, y=0.1)


def draw_rates(
    rows: list[Row],
    swept_keys: list[str],
    y: str | None,
    panel_key: str | None,
    remarks: list[str],
    options: FigureOptions,
    ax: Any = None,
) -> Figure:
    """The rows are those of rates.csv, with a `label`, a `style_index` and a `panel`."""
    drawn = [r for r in rows if min(r["worst_regret"], r["comparator_norm"]) > 0]
    varying = swept_variables(swept_keys, drawn) or [VARIABLES[0]]
    draw = _draw_over_best if y == OVER_BEST else _draw_regret
    panels = [(draw, variable, "") for variable in varying]
    has_rivals = 2 < len({row["style_index"] for row in drawn}) <= _MOST_RIVALS
    is_plain = not (y or options.style or options.size) and ax is None
    if panel_key:
        along = next((v for v in varying if v.swept_key != panel_key), varying[0])
        panels = [(draw, along, value) for value in dict.fromkeys(row["panel"] for row in rows)]
    elif is_plain and has_rivals and len(swept_variables(swept_keys, drawn)) == 1:
        panels.append((_draw_over_best, varying[0], ""))
    texts = [*remarks, *(row[key] for row in rows for key in ("label", "panel"))]
    with canvas(options, texts, len(panels), ax=ax) as drawing:
        against = " against hindsight" if any(row.get("limit") for row in rows) else ""
        drawing.say(f"Points: median regret{against}, at the strength of signal that costs most.")
        for axes, (draw, variable, title) in zip(drawing.axes, panels, strict=True):
            if own := [row for row in drawn if row["panel"] == title]:
                others = [v for v in varying if v != variable]
                draw(drawing, axes, _best_slice(own, others), variable)
            if panel_key and panel_key not in (v.swept_key for v in VARIABLES):
                axes.set_title(f"{drawing.fitted(title)}\n{axes.get_title()}")
        if len(drawn) < len(rows):
            drawing.say("Cells whose regret or M is not above 0 are left out.")
        for remark in remarks:
            drawing.say(remark)
    figure: Figure = drawing.figure
    return figure
