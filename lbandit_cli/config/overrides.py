"""Dotted keys: `--set`, `--grid` and the config's `sweep:`."""

import json
import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from lbandit_cli.common.errors import InputError, KeyPath, Problem, dotted, suggestion
from lbandit_cli.config.document import Document, dump, parse

_NOT_SWEPT = ("name", "seeds", "sweep", "base_dir")


class Axis(NamedTuple):
    key: str
    path: KeyPath
    values: list[Any]


def key_path(data: Any, key: str, *, may_add_learner: bool = False) -> KeyPath:
    """Split a dotted key along the config, whose labels may hold dots themselves."""
    parts = key.strip().split(".")
    if not all(parts) and parts[0] != "learners":
        raise InputError("is not a dotted key, such as adversary.losses.gap")
    if parts[0].startswith("x-"):
        raise InputError("would change nothing, as anchors are copied first; use the copy's key")
    path: KeyPath = ()
    while parts:
        step: str | int
        if isinstance(data, list):
            if parts[0] not in map(str, range(len(data))):
                raise InputError(
                    f"{dotted(path)} is a list; use a position from 0 to {len(data) - 1}"
                )
            step, used = int(parts[0]), 1
            data = data[step]
        else:
            known = data if isinstance(data, dict) else {}
            fits = [n for n in range(1, len(parts) + 1) if ".".join(parts[:n]) in known]
            used = len(parts) if path == ("sweep",) else max(fits, default=1)
            step = ".".join(parts[:used])
            if path == ("learners",) and not fits and not (may_add_learner and len(parts) == 1):
                raise InputError(f"there is no learner {step!r}; {suggestion(step, known)}")
            data = known.get(step)
        path, parts = (*path, step), parts[used:]
    return path


def with_value(data: Any, path: KeyPath, value: Any) -> Any:
    """A copy with the value at `path`, which shares everything off that path."""
    if not path:
        return value
    step, rest = path[0], path[1:]
    if isinstance(data, list) and isinstance(step, int):
        return [with_value(x, rest, value) if i == step else x for i, x in enumerate(data)]
    if not isinstance(data, dict):
        data = {"kind": data} if isinstance(data, str) else {}
    return data | {step: with_value(data.get(step), rest, value)}


def _assign(document: Document, path: KeyPath, text: str, flag: str) -> None:
    given = parse(text, f"{document.name} ({flag})", path, with_lines=False)
    document.data = with_value(document.data, path, given.data)
    kept = {key: place for key, place in document.places.items() if key[: len(path)] != path}
    parents = {path[:length]: given.name for length in range(1, len(path))}
    document.places = parents | kept | {path: given.name}
    document.errors += given.errors


def apply_flags(
    document: Document, sets: Sequence[str], grids: Sequence[str], seeds: str | None
) -> set[KeyPath]:
    """Change the document as the command line asks. Returns the paths that `--set` fixed."""
    fixed, gridded = set(), set()
    for flag, argument in [*(("--set", s) for s in sets), *(("--grid", g) for g in grids)]:
        argument = os.fsencode(argument).decode(errors="replace")  # UTF-8 in any locale.
        key, has_value, text = argument.partition("=")
        try:
            if not has_value:
                raise InputError(f"needs KEY=VALUE, as in {flag} horizon=1e4")
            if flag == "--set":
                path = key_path(document.data, key, may_add_learner=True)
                fixed.add(path)
            elif key in gridded:
                raise InputError("is given twice; list all its values once")
            else:
                gridded.add(key)
                path = ("sweep", key.strip())
                is_list = text.startswith("[") and text.count("[") == 1
                text = text if is_list else f"[{text}]"
        except InputError as error:
            document.errors.append(f"{document.name} ({flag} {argument}): {key}: {error}")
            continue
        _assign(document, path, text, f"{flag} {argument}")
    if seeds is not None:
        _assign(document, ("seeds",), seeds, f"--seeds {seeds}")
    return fixed


def value_text(value: Any) -> str:
    """A swept value as it stands in a table."""
    if isinstance(value, dict | list):
        return dump(value, one_line=True).strip()
    return json.dumps(value) if value is None or isinstance(value, bool) else str(value)


def sweep_axes(data: dict[str, Any], problems: list[Problem]) -> list[Axis]:
    sweep = data.get("sweep") or {}
    if not isinstance(sweep, dict):
        problems.append(Problem(("sweep",), "must map dotted keys to lists, as in horizon: [1, 2]"))
        return []
    axes = []
    for key, given in sweep.items():
        values = given if isinstance(given, list) else [given]
        try:
            if given in (None, []) or isinstance(given, dict):
                raise InputError("needs a list of values after a dotted key, as in a.b: [1, 2]")
            path = key_path(data, key)
            if path[0] in _NOT_SWEPT or path == ("learners",):
                raise InputError(f"cannot be swept; set `{path[0]}:` at the top of the config")
            texts = [value_text(float(v) if type(v) is int else v) for v in values]
            if len(set(texts)) < len(texts):
                raise InputError("lists a value twice; keep one")
            axes.append(Axis(key, path, values))
        except InputError as error:
            problems.append(Problem(("sweep", key), str(error)))
    return axes
