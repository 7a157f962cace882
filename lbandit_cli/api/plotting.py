"""Figures from result folders alone."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lbandit_cli.common.arguments import argument
from lbandit_cli.common.discovery import modules_of
from lbandit_cli.common.errors import InputError, suggestion
from lbandit_cli.common.files import system_path
from lbandit_cli.common.notes import note
from lbandit_cli.common.safe_text import file_name
from lbandit_cli.config.overrides import value_text
from lbandit_cli.figures import kinds
from lbandit_cli.figures.canvas import save
from lbandit_cli.figures.kinds import curves
from lbandit_cli.figures.options import FigureOptions, parse_size
from lbandit_cli.figures.request import Request
from lbandit_cli.figures.selection import Selection
from lbandit_cli.storage.reading import SavedFolder, prefixes
from lbandit_cli.storage.stale_figures import SUFFIXES

Pairs = Mapping[str, Any] | Sequence[str]  # Or KEY=VALUE texts, as the command line gives them.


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
        known += selections[-1].recorded_names() if y else []
    for old, (*_, new) in _pairs(label, "label", "ours=PathAdaptive", known).items():
        if old not in known:
            raise InputError(
                f"{argument('label', old)}: there is no such learner; {suggestion(old, known)}"
            )
        renamed[old] = new
    return selections


def _panel_key(selections: list[Selection], name: str | None, x: str | None) -> str | None:
    if name is None or name == "learner":
        return name
    key, *_ = (part.saved.swept_key(name) for part in selections)
    if x and key == selections[0].saved.swept_key(x):
        raise InputError(f"{argument('panels', name)} is on the x axis already; name another key")
    return key


def _average_of(selections: list[Selection]) -> str:
    averages = [{row.get("average", "median") for row in part.entries} for part in selections]
    average = "mean" if all("mean" in own for own in averages) else "median"
    if len(set().union(*averages)) > 1:
        note(f"these games differ in their average, and the {average} is drawn for all of them")
    return average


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
    selections = _selections(folders, where, label, y)
    average = average or _average_of(selections)
    options = FigureOptions(
        size=None if size is None else parse_size(size),
        band=band or ("error" if average == "mean" else "quantiles"),
        average=average,
        **appearance,
    )
    if ax is not None and options.size:
        raise InputError("ax: your own figure keeps its size; leave out size")
    every = modules_of(kinds)
    names = [name for kind in every for name in kind.NAMES]
    request = Request(selections, x, y, _panel_key(selections, panels, x), options, ax, names)
    figure: Figure = next((kind for kind in every if kind.fits(request)), curves).draw(request)
    if path:
        save(figure, path, (saved.manifest.figure_mark() for saved in folders))
    return figure
