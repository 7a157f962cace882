"""Load a config, check every cell of its grid, and report all its errors at once."""

import itertools
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from lbandit_cli.common import limits
from lbandit_cli.common.arguments import argument, spelled
from lbandit_cli.common.errors import InputError, KeyPath, Problem
from lbandit_cli.common.files import system_path
from lbandit_cli.common.options import Options, shown, text
from lbandit_cli.config.cells import CellChecker
from lbandit_cli.config.document import Document, read
from lbandit_cli.config.experiment import Cell, Experiment, digest_of
from lbandit_cli.config.game import COMPARATOR_KEY, LOSSES_KEY, THETA_KEY
from lbandit_cli.config.keys import NOT_SWEPT
from lbandit_cli.config.overrides import (
    Axis,
    Changes,
    apply_changes,
    sweep_axes,
    value_text,
    with_value,
)
from lbandit_cli.config.seeds import parse_seeds, written_seeds
from lbandit_cli.config.tuning import tuned_axes, tuned_paths, tuning_seeds
from lbandit_cli.plugins import kept_code
from lbandit_cli.plugins.user_code import UserCode

_DEFAULT_SEEDS = 10
_MOST_ERRORS = 50
_VARIES = object()
_SWEEP_IGNORED = (
    f"`run` ignores the config's `sweep:`; {spelled('`sweep`', '`lbandit sweep`')} plays it"
)

Config = str | os.PathLike[str] | Mapping[str, Any]


def load_experiment(
    config: Config,
    *,
    sets: Changes | None = None,
    grids: Changes | None = None,
    seeds: object = None,
    sweep: bool = True,
    code: UserCode | None = None,
) -> Experiment:
    if isinstance(config, Mapping):
        document, folder, name = Document("config", code=code or UserCode()), Path(), "experiment"
        document.data = document.take(config)
    elif isinstance(config, str | os.PathLike):
        path = system_path(config)
        document, folder = read(path), path.parent
        document.code = code or document.code
        if (folder / kept_code.FOLDER).is_dir() and _is_in_results(path):
            document.code.kept_folder = folder / kept_code.FOLDER
        name = os.fsencode(path.stem).decode(errors="replace")
    else:
        raise InputError(f"the config must be a path or a dict, not {shown(config)}")
    fixed = apply_changes(document, sets or (), grids or (), seeds)
    _fix_tuned(document, fixed)
    data = document.data
    checker = CellChecker(folder, document.code, document.frames)
    seed_list: Sequence[int] = [0]
    with checker.reporting("name"):
        name = text(data.get("name", name))
    with checker.reporting("base_dir"):
        checker.base_dir /= system_path(text(data.get("base_dir", ".")))
    with checker.reporting("seeds"):
        seed_list = parse_seeds(data.get("seeds", _DEFAULT_SEEDS))
    unseen: Sequence[int] = []
    if data.get("tune"):
        with checker.reporting("tuning_seeds"):
            unseen = tuning_seeds(data.get("tuning_seeds"), seed_list)

    axes, ignored = sweep_axes(data, checker.problems) if sweep else [], []
    if data.get("sweep") and not sweep:
        document.notes.append(_SWEEP_IGNORED)
        ignored = [axis.path for axis in sweep_axes(data, [])]
    for axis in [axis for axis in axes if axis.path in fixed]:
        document.notes.append(f"{axis.key} is fixed by {argument('overrides')}, so it is not swept")
        axes.remove(axis)
    tuned = tuned_paths(data)
    for axis in (axis for axis in axes if axis.path in tuned):
        checker.problems.append(Problem(("sweep", axis.key), "is also under `tune:`; keep one"))
    axes = _within_limits(axes, data, len(seed_list), len(unseen), checker.problems)
    cells, common = _check_cells(document, axes, checker, ignored)

    base = {key: data[key] for key in data if key not in NOT_SWEPT}
    resolved = {"name": name, "seeds": written_seeds(seed_list)} | base
    if data.get("tuning_seeds") is not None:
        resolved["tuning_seeds"] = data["tuning_seeds"]
    # A default that is filled in for one kind may not suit another that takes its place.
    replaced = [p[:2] for p in (*tuned, *(a.path for a in axes)) if "kind" in p or len(p) == 2]
    if LOSSES_KEY in replaced:
        replaced += [COMPARATOR_KEY, THETA_KEY]
    for piece, value in common.items():
        if value is not _VARIES and piece not in replaced:
            written = value.written() if isinstance(value, Options) else value
            resolved = with_value(resolved, piece, written)
    for key in ("adversary", "learners"):  # After the plain values.
        resolved[key] = resolved.pop(key)
    if axes:
        resolved["sweep"] = {axis.key: axis.values for axis in axes}
    return Experiment(
        name=name,
        source=document.name,
        seeds=seed_list,
        tuning_seeds=unseen,
        cells=cells,
        resolved=resolved,
        family=digest_of((base, [axis.key for axis in axes], sorted(checker.tables))),
        base_dir=checker.base_dir,
        tables=checker.tables,
        code=checker.code,
        warnings=[*document.notes, *checker.code.notes, *checker.warnings.values()],
        full_pools=checker.full_pools,
    )


def _is_in_results(config: Path) -> bool:
    return config.name == "config.yaml" and config.with_name("manifest.json").is_file()


def _fix_tuned(document: Document, fixed: set[KeyPath]) -> None:
    for path, (label, key) in tuned_paths(document.data).items():
        if path in fixed:
            document.notes.append(
                f"{key} of {label} is fixed by {argument('overrides')}, so it is not tuned"
            )
            rest = {k: v for k, v in document.data["tune"][label].items() if k != key}
            grids = document.data["tune"] | {label: rest}
            document.data["tune"] = {name: grid for name, grid in grids.items() if grid}


def _within_limits(
    axes: list[Axis], data: dict[str, Any], seeds: int, tuning_seeds: int, problems: list[Problem]
) -> list[Axis]:
    cells = math.prod(len(axis.values) for axis in axes)
    learners = len(data["learners"]) if isinstance(data.get("learners"), dict) else 1
    settings = sum(math.prod(len(a.values) for a in grid) for grid in tuned_axes(data, []).values())
    key, trials = "sweep" if axes else "seeds", cells * learners * seeds
    for where, count, what, limit in [
        (key, cells, "cells", limits.CELLS),
        (key, trials, "trials", limits.TRIALS),
        ("tune", trials + cells * settings * tuning_seeds, "trials with tuning", limits.TRIALS),
    ]:
        if count > limit:
            message = f"makes {count:,} {what}, above the limit of {limit:,}; split the experiment"
            problems.append(Problem((where,), message))
            data.pop("tune", None)  # The other checks go on, in one cell and without the grids.
            return [axis._replace(values=axis.values[:1]) for axis in axes]
    return axes


def _check_cells(
    document: Document, axes: list[Axis], checker: CellChecker, ignored: list[KeyPath]
) -> tuple[list[Cell], dict[KeyPath, Any]]:
    """The cells, and each piece of the config if it is the same in all of them.

    `ignored` holds the keys of a sweep that is not played.
    """
    errors = dict.fromkeys(document.errors, "")
    errors |= {document.describe(problem): "" for problem in checker.problems}
    cells, common = [], dict[KeyPath, Any]()
    for indices in itertools.product(*(range(len(axis.values)) for axis in axes)):
        chosen = list(zip(axes, indices, strict=True))
        data = document.data
        for axis, index in sorted(chosen, key=lambda choice: len(choice[0].path)):
            data = with_value(data, axis.path, axis.values[index])
        checker.problems = []
        cells.append(Cell({axis.key: value_text(axis.values[i]) for axis, i in chosen}, {}))
        pieces = checker.fill(cells[-1], data) if len(errors) < _MOST_ERRORS else {}
        for problem in checker.problems:
            errors.setdefault(_describe(document, problem, chosen), "")
        for piece, value in pieces.items():
            if common.setdefault(piece, value) is not value and common[piece] != value:
                common[piece] = _VARIES
    if errors:
        lines = sorted(errors, key=_line_number)
        if any(problem.path in ignored for problem in checker.problems):
            lines.append(_SWEEP_IGNORED)
        raise InputError("\n".join(lines))
    return cells, common


def _describe(document: Document, problem: Problem, chosen: list[tuple[Axis, int]]) -> str:
    """A fault in a swept value is placed where the sweep lists that value."""
    for axis, index in chosen:
        shared = min(len(axis.path), len(problem.path))
        unwritten = problem.path not in document.places
        if axis.path[:shared] == problem.path[:shared] and (shared == len(axis.path) or unwritten):
            place = document.describe(Problem(("sweep", axis.key, index), ""))
            return f"{place.removesuffix(f'.{index}: ')}: {problem}"
    return document.describe(problem)


def _line_number(message: str) -> int:
    line = message.partition(": ")[0].rpartition(":")[2]
    return int(line) if line.isdigit() else 0
