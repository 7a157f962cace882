"""Figures from result folders alone."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lbandit_cli.analysis.series import (
    MOST_PANELS,
    Averaging,
    Panel,
    by_key,
    default_cap_remarks,
    failure_remarks,
)
from lbandit_cli.api.report import hindsight_remarks, limit_remarks
from lbandit_cli.api.score_report import counted_tasks, safety_by_learner, scores_by_learner
from lbandit_cli.api.selection import Selection
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError, suggestion
from lbandit_cli.common.files import system_path
from lbandit_cli.common.notes import note
from lbandit_cli.common.safe_text import file_name
from lbandit_cli.config.overrides import value_text
from lbandit_cli.figures.canvas import save
from lbandit_cli.figures.curves_figure import ROUNDS, SWITCHES, draw_curves
from lbandit_cli.figures.options import FigureOptions, parse_size
from lbandit_cli.figures.rates_figure import OVER_BEST, draw_rates
from lbandit_cli.figures.scorecard import draw_scorecard
from lbandit_cli.storage.reading import SavedFolder, prefixes
from lbandit_cli.storage.stale_figures import SUFFIXES

Pairs = Mapping[str, Any] | Sequence[str]  # Or KEY=VALUE texts, as the command line gives them.
_MOST_WITH_NORMS = 3  # Panels; with more, the actions' lengths would crowd the figure.


def _pairs(
    given: Pairs | None, name: str, example: str, keys: Sequence[str] = ()
) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    if isinstance(given, Mapping):
        for key, values in given.items():
            found[str(key)] = [value_text(v) for v in np.ravel(np.array(values, object)).tolist()]
        return found
    for pair in [given] if isinstance(given, str) else given or ():
        pair = os.fsencode(pair).decode(errors="replace")  # UTF-8 in any locale.
        # A known key may hold an equals sign itself.
        key = max(
            (k for k in keys if pair.startswith(f"{k}=")), key=len, default=pair.split("=")[0]
        )
        if key == pair:
            raise InputError(
                f"{argument(name, pair)}: needs an equals sign, as in {argument(name, example)}"
            )
        found.setdefault(key, []).append(pair[len(key) + 1 :])
    return found


def _selections(
    folders: list[SavedFolder], where: Pairs | None, label: Pairs | None, y: str | None
) -> list[Selection]:
    conditions, renamed = _pairs(where, "where", "horizon=1e5"), dict[str, str]()
    selections, styles_used, known = [], 0, list[str]()
    for saved, prefix in zip(folders, prefixes(folders), strict=True):
        selections.append(Selection(saved, conditions, renamed, prefix, styles_used))
        styles_used += len(selections[-1].style_indices)
        known += [start + name for name in selections[-1].learners for start in ("", prefix)]
        if y and saved.has("internals"):
            known += dict.fromkeys(saved.table("internals")["name"])
    for old, (*_, new) in _pairs(label, "label", "ours=PathAdaptive", known).items():
        if old not in known:
            raise InputError(
                f"{argument('label', old)}: there is no such learner; {suggestion(old, known)}"
            )
        renamed[old] = new
    return selections


def _overlaid(
    selections: list[Selection], x: str | None, y: str, key: str | None, options: FigureOptions
) -> list[Panel]:
    """Folders share a panel where their swept values agree."""
    panels: dict[str, Panel] = {}
    averaging = Averaging(options.average, options.band)
    for part in selections:
        own = (
            part.final_panels(part.saved.swept_key(x), y, averaging)
            if x
            else part.curve_panels(y, averaging)
        )
        for panel in own:
            shared = panels.setdefault(repr(panel.settings), dataclasses.replace(panel, series=[]))
            shared.series += panel.series
            shared.marks = shared.marks if shared.marks == panel.marks else []
    if not panels:
        raise InputError(f"{selections[0].saved.name} has no finished trial here; see failures.csv")
    found = by_key(list(panels.values()), key) if key else list(panels.values())
    if len(found) > MOST_PANELS:
        note(f"drew {MOST_PANELS} of {len(found)} panels; choose with {argument('where')}")
    return found[:MOST_PANELS]


def _panel_key(selections: list[Selection], name: str | None, x: str | None) -> str | None:
    if name is None or name == "learner":
        return name
    key, *_ = (part.saved.swept_key(name) for part in selections)
    if x and key == selections[0].saved.swept_key(x):
        raise InputError(f"{argument('panels', name)} is on the x axis already; name another key")
    return key


def _draw_scorecard(selections: list[Selection], options: FigureOptions, ax: Any) -> Figure:
    scores, safety = {}, {}
    for part in selections:
        losses = safety_by_learner(part.saved)
        for label, own in scores_by_learner(part.saved).items():
            if label in part.where.get("learner", [label]):
                shown = part.label(label) if label in part.learners else label
                scores[shown], safety[shown] = own, losses[label]
    return draw_scorecard(scores, safety, counted_tasks(), options, ax)


def _draw(
    selections: list[Selection],
    x: str | None,
    y: str | None,
    key: str | None,
    options: FigureOptions,
    ax: Any,
) -> Figure:
    kinds = {part.saved.manifest.results for part in selections}
    summaries = [
        row | {"learner": part.label(row["learner"])}
        for part in selections
        for row in part.table(part.main).rows()
    ]
    remarks = default_cap_remarks(summaries) + failure_remarks(summaries)
    if kinds == {"score"} and not (
        x or y or key or any(part.where.keys() - {"learner"} for part in selections)
    ):
        return _draw_scorecard(selections, options, ax)
    if not options.caption or ax is not None:  # The figure itself will not say it.
        note(*failure_remarks(summaries))
    if "rates" in kinds:
        if options.average == "mean":
            raise InputError(f"{argument('average', 'mean')}: `rates` finds the worst median")
        if x or y not in (None, "regret", OVER_BEST) or options.band == "seeds" or len(kinds) > 1:
            raise InputError(
                f"a folder from `rates` is plotted with no {argument('x')}, no "
                f"{argument('band', 'seeds')} and no {argument('y')} but {OVER_BEST}, and only "
                "with other folders from `rates`"
            )
        keys = [k for k in selections[0].keys if all(k in p.keys for p in selections)]
        rows = [row for part in selections for row in part.rate_rows(key)]
        remarks += hindsight_remarks(
            max((float(row["horizon"]) for row in rows if row.get("limit")), default=0)
        )
        remarks += limit_remarks(rows)
        return draw_rates(rows, keys, y, key, remarks, options, ax)
    quantities = {y or "regret": _overlaid(selections, x, y or "regret", key, options)}
    if y == "hindsight":
        horizons = (part.table("trials")["horizon"].astype(float) for part in selections)
        remarks += hindsight_remarks(max(np.max(own, initial=0) for own in horizons))
    is_plain = not (x or y or key or options.style or options.size) and ax is None
    is_few = len(quantities[y or "regret"]) <= _MOST_WITH_NORMS
    if is_plain and is_few and all(part.has_norms() for part in selections):
        if all(part.saved.has_arms for part in selections):
            quantities["best_arm"] = _overlaid(selections, None, "best_arm", key, options)
        elif not all(part.stays_at_the_comparator() for part in selections):
            quantities["action_norm"] = _overlaid(selections, None, "action_norm", key, options)
    along = SWITCHES if y == "hindsight" else ROUNDS
    along = selections[0].saved.swept_key(x) if x else along
    return draw_curves(quantities, along, remarks, options, ax)


def default_path(folders: list[SavedFolder], x: str | None, y: str | None, where: object) -> Path:
    kind = folders[0].manifest.results
    name = (
        file_name(y)
        if y and (kind, y) != ("rates", "regret")
        else kind.replace("score", "scorecard")
    )
    if x:
        name += f"-vs-{file_name(x)}"
    if where:
        name += "-selection"
    return folders[0].path / f"{name}.png" if len(folders) == 1 else Path(f"{name}-compared.png")


def plot(
    folders: list[SavedFolder],
    *,
    x: str | None = None,
    y: str | None = None,
    where: Pairs | None = None,
    label: Pairs | None = None,
    out: str | os.PathLike[str] | None = None,
    size: Any = None,
    ax: Any = None,
    band: str | None = None,
    average: str | None = None,
    panels: str | None = None,
    **appearance: Any,
) -> Figure:
    path = None if out is None else system_path(out)
    if path and path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{argument('out', path)}: must end in .png, .svg or .pdf")
    # On arms, the field reports the mean and its standard error.
    average = average or ("mean" if all(saved.has_arms for saved in folders) else "median")
    options = FigureOptions(
        size=None if size is None else parse_size(size),
        band=band or ("error" if average == "mean" else "quantiles"),
        average=average,
        **appearance,
    )
    if ax is not None and options.size:
        raise InputError("ax: your own figure keeps its size; leave out size")
    selections = _selections(folders, where, label, y)
    figure = _draw(selections, x, y, _panel_key(selections, panels, x), options, ax)
    if path:
        save(figure, path, (saved.manifest.figure_mark() for saved in folders))
    return figure
