"""Worst-case regret on log-log axes, beside the slope that the theory gives."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from lbandit_cli.analysis.rates import VARIABLES, Variable, grouping_keys, swept_variables
from lbandit_cli.analysis.series import legend_label, short_names
from lbandit_cli.figures.canvas import Canvas, Style, canvas, mark_values
from lbandit_cli.storage.csv_files import Row

_THEORY_STYLE: Style = {"color": "0.55", "linewidth": 3, "alpha": 0.5}
_HOLLOW: Style = {"markerfacecolor": "white", "linestyle": "none"}
_FLAG_STYLE = _HOLLOW | {"color": "0.3", "marker": "o"}


def _value(row: Row, variable: Variable) -> float:
    return float(row[variable.column]) + variable.offset


def _best_slice(rows: list[Row], others: list[Variable]) -> list[Row]:
    """The rows of the setting of the other variables in which most learners took off."""
    slices: dict[tuple[float, ...], list[Row]] = {}
    for row in rows:
        slices.setdefault(tuple(_value(row, v) for v in others), []).append(row)
    return max(slices.values(), key=lambda rows: sum(1 + (not r["never_took_off"]) for r in rows))


def _draw_panel(drawing: Canvas, axes: Axes, rows: list[Row], variable: Variable) -> None:
    fixed = [v for v in VARIABLES if len({_value(row, v) for row in rows}) == 1]
    held = {v.name: f"{_value(rows[0], v):g}" for v in fixed if v != variable}
    axes.set(xscale="log", yscale="log", xlabel=variable.name, ylabel="worst-case median regret")
    axes.set_title(drawing.title(short_names(held)), y=1.0)
    rows = sorted(rows, key=lambda row: _value(row, variable))
    for name, feedback in dict.fromkeys((row["series"], row["feedback"]) for row in rows):
        own = [row for row in rows if row["series"] == name]
        style = drawing.style(name, feedback, marker=True)
        x = np.array([_value(row, variable) for row in own])
        low, y, high = (
            np.array([row[f"worst_regret{end}"] for row in own]) for end in ("_low", "", "_high")
        )
        axes.vlines(x, np.where(low > 0, low, y), high, color=style["color"], linewidth=1)
        axes.plot(x, y, **style)
        flagged = np.array([row["never_took_off"] for row in own])
        axes.plot(x[flagged], y[flagged], **style | _HOLLOW)
    ticks = np.unique([_value(row, variable) for row in rows])
    mark_values(axes, ticks)
    if len(ticks) == 1:
        axes.set_xlim(ticks[0] / 2, ticks[0] * 2)
    start = 0.7 * min(row["worst_regret"] for row in rows if _value(row, variable) == ticks[0])
    axes.plot(ticks, start * (ticks / ticks[0]) ** variable.theory, **_THEORY_STYLE)


def draw_rates(rows: list[Row], swept_keys: list[str], path: Path) -> list[str]:
    """Save the figure, and return any warnings."""
    keys = grouping_keys(swept_keys)
    rows = [
        row
        | {
            "series": ", ".join(
                filter(None, (row["learner"], short_names({k: row[k] for k in keys})))
            )
        }
        for row in rows
        if row.get("worst_regret", 0) > 0 and row["comparator_norm"] > 0
    ]
    varying = [v for v in swept_variables(swept_keys) if len({_value(row, v) for row in rows}) > 1]
    varying = varying or [VARIABLES[0]]
    extras = {}
    if len(rows) > len({row["series"] for row in rows}):
        extras[f"theory: slope {' and '.join(dict.fromkeys(f'{v.theory:g}' for v in varying))}"] = (
            _THEORY_STYLE
        )
    if any(row["never_took_off"] for row in rows):
        extras["never took off"] = _FLAG_STYLE
    labels = list(dict.fromkeys(legend_label(row["series"], row["feedback"]) for row in rows))
    with canvas(path, len(varying), [*labels, *extras], []) as drawing:
        for axes, variable in zip(drawing.axes, varying if rows else [], strict=False):
            others = [v for v in varying if v != variable]
            _draw_panel(drawing, axes, _best_slice(rows, others), variable)
        drawing.styles |= extras
    return drawing.lettering.warnings()
