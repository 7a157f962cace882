"""Worst-case regret on log-log axes, beside the theory's slope or the limit."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lbandit_cli.analysis.rates import VARIABLES, Variable, swept_variables, value_of
from lbandit_cli.analysis.remarks import hindsight_remarks, limit_remarks
from lbandit_cli.analysis.rows import Row
from lbandit_cli.analysis.series import short_names
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError
from lbandit_cli.figures.canvas import Canvas, canvas, mark_values
from lbandit_cli.figures.line_styles import Style, line_style
from lbandit_cli.figures.request import Request
from lbandit_cli.figures.selection import Selection

_Panel = tuple[Callable[[Canvas, Axes, list[Row], Variable], None], Variable, str]  # With a title.
NAMES = ()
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
        drawing.explain("the limit, which pure noise forces", _THEORY_STYLE)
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


def fits(request: Request) -> bool:
    return "rates" in request.results


def _refuse_misfit(request: Request) -> None:
    if request.options.average == "mean":
        raise InputError(f"{argument('average', 'mean')}: `rates` finds the worst median")
    is_other_y = request.y not in (None, "regret", OVER_BEST)
    if request.x or is_other_y or request.options.band == "seeds" or len(request.results) > 1:
        raise InputError(
            f"a folder from `rates` is plotted with no {argument('x')}, no "
            f"{argument('band', 'seeds')} and no {argument('y')} but {OVER_BEST}, and only "
            "with other folders from `rates`"
        )


def _rows(part: Selection, panel_key: str | None) -> list[Row]:
    """Those of rates.csv, with a `label`, a `style_index` and a `panel`."""
    rows = [dict(row) for row in part.entries if row["worst_regret"] is not None]
    for row in rows:
        line = {key: row[key] for key in part.line_keys}
        row["panel"] = short_names({panel_key: row[panel_key]}) if panel_key else ""
        settings = short_names({k: v for k, v in line.items() if k not in ("learner", panel_key)})
        row["label"] = ", ".join(filter(None, (part.label(row["learner"]), settings)))
        row["style_index"] = next(  # A line looks the same in every panel.
            index
            for values, index in part.style_indices.items()
            if all(k == panel_key or line[k] == v for k, v in zip(line, values, strict=True))
        )
    return rows


def _layout(request: Request, rows: list[Row], swept: list[Variable]) -> list[_Panel]:
    varying = swept or [VARIABLES[0]]
    drawer = _draw_over_best if request.y == OVER_BEST else _draw_regret
    if key := request.panel_key:
        along = next((v for v in varying if v.swept_key != key), varying[0])
        return [(drawer, along, title) for title in dict.fromkeys(row["panel"] for row in rows)]
    panels: list[_Panel] = [(drawer, variable, "") for variable in varying]
    has_rivals = 2 < len({row["style_index"] for row in _drawn(rows)}) <= _MOST_RIVALS
    if request.is_plain and has_rivals and len(swept) == 1:
        panels.append((_draw_over_best, varying[0], ""))
    return panels


def _drawn(rows: list[Row]) -> list[Row]:
    return [row for row in rows if min(row["worst_regret"], row["comparator_norm"]) > 0]


def _sentences(request: Request, rows: list[Row]) -> tuple[str, list[str]]:
    """The caption's first sentence, and its last ones."""
    horizons = [float(row["horizon"]) for row in rows if row.get("limit")]
    against = " against hindsight" if horizons else ""
    last = ["Cells whose regret or M is not above 0 are left out."] * (_drawn(rows) != rows)
    last += request.remarks() + hindsight_remarks(max(horizons, default=0)) + limit_remarks(rows)
    return f"Points: median regret{against}, at the strength of signal that costs most.", last


def draw(request: Request) -> Figure:
    _refuse_misfit(request)
    parts, key = request.selections, request.panel_key
    rows = [row for part in parts for row in _rows(part, key)]
    shared_keys = [k for k in parts[0].keys if all(k in part.keys for part in parts)]
    swept = swept_variables(shared_keys, _drawn(rows))
    panels, (first, last) = _layout(request, rows, swept), _sentences(request, rows)
    texts = [*last, *(row[column] for row in rows for column in ("label", "panel"))]
    with canvas(request.options, texts, len(panels), ax=request.ax) as drawing:
        drawing.say(first)
        for axes, (drawer, variable, title) in zip(drawing.axes, panels, strict=True):
            if own := [row for row in _drawn(rows) if row["panel"] == title]:
                drawer(
                    drawing, axes, _best_slice(own, [v for v in swept if v != variable]), variable
                )
            if key and key not in (v.swept_key for v in VARIABLES):
                axes.set_title(f"{drawing.fitted(title)}\n{axes.get_title()}")
        for sentence in last:
            drawing.say(sentence)
    figure: Figure = drawing.figure
    return figure
