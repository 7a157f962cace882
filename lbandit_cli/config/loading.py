"""Load a config, check every cell of its grid, and report all its errors at once."""

import itertools
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lbandit_cli.common import limits
from lbandit_cli.common.errors import InputError, KeyPath, Problem
from lbandit_cli.common.files import system_path
from lbandit_cli.common.options import Options, text
from lbandit_cli.config.cells import CellChecker
from lbandit_cli.config.document import Document, read
from lbandit_cli.config.experiment import Cell, Experiment, digest_of
from lbandit_cli.config.overrides import Axis, apply_flags, sweep_axes, value_text, with_value
from lbandit_cli.config.seeds import parse_seeds, written_seeds

_DEFAULT_SEEDS = 10
_MOST_ERRORS = 50
_VARIES = object()


def load_experiment(
    path: Path,
    *,
    sets: Sequence[str] = (),
    grids: Sequence[str] = (),
    seeds: str | None = None,
    sweep: bool = True,
) -> Experiment:
    document = read(path)
    fixed = apply_flags(document, sets, grids, seeds)
    data = document.data
    checker = CellChecker(path.parent)
    name = os.fsencode(path.stem).decode(errors="replace")
    seed_list: Sequence[int] = [0]
    with checker.reporting("name"):
        name = text(data.get("name", name))
    with checker.reporting("base_dir"):
        checker.base_dir /= system_path(text(data.get("base_dir", ".")))
    with checker.reporting("seeds"):
        seed_list = parse_seeds(data.get("seeds", _DEFAULT_SEEDS))

    axes = sweep_axes(data, checker.problems) if sweep else []
    if data.get("sweep") and not sweep:
        document.notes.append("`run` ignores the config's `sweep:`; `lbandit sweep` plays it")
    for axis in [axis for axis in axes if axis.path in fixed]:
        document.notes.append(f"{axis.key} is fixed by --set, so it is not swept")
        axes.remove(axis)
    axes = _within_limits(axes, data, len(seed_list), checker.problems)
    cells, common = _check_cells(document, axes, checker)

    base = {key: data[key] for key in data if key not in ("name", "seeds", "sweep", "base_dir")}
    resolved = {"name": name, "seeds": written_seeds(seed_list)} | base
    for piece, value in common.items():
        if value is not _VARIES:
            written = value.written() if isinstance(value, Options) else value
            resolved = with_value(resolved, piece, written)
    for key in ("adversary", "learners"):  # After the plain values.
        resolved[key] = resolved.pop(key)
    if axes:
        resolved["sweep"] = {axis.key: axis.values for axis in axes}
    return Experiment(
        name=name,
        seeds=seed_list,
        cells=cells,
        resolved=resolved,
        family=digest_of((base, [axis.key for axis in axes], sorted(checker.tables))),
        base_dir=checker.base_dir,
        tables=checker.tables,
        code=checker.code,
        warnings=[*document.notes, *checker.warnings.values()],
        full_pools=checker.full_pools,
    )


def _within_limits(
    axes: list[Axis], data: dict[str, Any], seeds: int, problems: list[Problem]
) -> list[Axis]:
    cells = math.prod(len(axis.values) for axis in axes)
    learners = len(data["learners"]) if isinstance(data.get("learners"), dict) else 1
    for count, what, limit in [
        (cells, "cells", limits.CELLS),
        (cells * learners * seeds, "trials", limits.TRIALS),
    ]:
        if count > limit:
            message = f"makes {count:,} {what}, above the limit of {limit:,}; split the experiment"
            problems.append(Problem(("sweep" if axes else "seeds",), message))
            return [axis._replace(values=axis.values[:1]) for axis in axes]
    return axes


def _check_cells(
    document: Document, axes: list[Axis], checker: CellChecker
) -> tuple[list[Cell], dict[KeyPath, Any]]:
    """The cells, and each piece of the config if it is the same in all of them."""
    errors = dict.fromkeys(document.errors, "")
    errors |= {document.describe(problem): "" for problem in checker.problems}
    cells, common = [], dict[KeyPath, Any]()
    for indices in itertools.product(*(range(len(axis.values)) for axis in axes)):
        chosen = list(zip(axes, indices, strict=True))
        data = document.data
        for axis, index in sorted(chosen, key=lambda choice: len(choice[0].path)):
            data = with_value(data, axis.path, axis.values[index])
        checker.problems = []
        jobs, pieces = checker.check(data) if len(errors) < _MOST_ERRORS else ({}, {})
        cells.append(Cell({axis.key: value_text(axis.values[i]) for axis, i in chosen}, jobs))
        for problem in checker.problems:
            errors.setdefault(_describe(document, problem, chosen), "")
        for piece, value in pieces.items():
            if common.setdefault(piece, value) is not value and common[piece] != value:
                common[piece] = _VARIES
    if errors:
        ignored = [
            note for note in document.notes if "`sweep:`" in note and "missing" in str(errors)
        ]
        raise InputError("\n".join([*sorted(errors, key=_line_number), *ignored]))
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
