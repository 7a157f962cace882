"""Dotted keys: `--set`, `--grid` and the config's `sweep:`."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError, KeyPath, dotted, suggestion
from lbandit_cli.common.options import canonical
from lbandit_cli.config.document import Document, dump, parse
from lbandit_cli.config.keys import names_variants
from lbandit_cli.learners import LEARNERS
from lbandit_cli.learners.stacks import PART_KEYS

# As a dict, or as the command line gives them: KEY=VALUE, with the value in YAML.
Changes = Mapping[str, Any] | Sequence[str]


class Axis(NamedTuple):
    key: str
    path: KeyPath
    values: list[Any]

    @classmethod
    def of(cls, key: str, path: KeyPath, given: Any) -> "Axis":
        if given in (None, []) or isinstance(given, dict):
            raise InputError("needs a list of values after a dotted key, as in a.b: [1, 2]")
        values = given if isinstance(given, list) else [given]
        texts = [value_text(float(v) if type(v) is int else v) for v in values]
        if len(set(texts)) < len(texts):
            raise InputError("lists a value twice; keep one")
        return cls(key, path, values)


def _next_key(parts: list[str], path: KeyPath, known: Any, labels: Any, may_add: bool) -> int:
    """How many of the parts make the next key of a mapping, since a label may hold dots."""
    names = labels if path == ("tune",) and isinstance(labels, dict) else known
    fits = [n for n in range(1, len(parts) + 1) if ".".join(parts[:n]) in names]
    if path == ("learners",) and not fits:
        if not may_add:
            raise InputError(f"there is no learner {parts[0]!r}; {suggestion(parts[0], known)}")
        return len(parts)
    if path == ("sweep",) and isinstance(known.get(parts[0]), dict):  # Named variants.
        return 1
    holds_dotted_keys = path[:1] == ("sweep",) and len(path) in (1, 3)
    holds_dotted_keys |= path[:1] == ("tune",) and len(path) == 2
    return len(parts) if holds_dotted_keys else max(fits, default=1)


def key_path(data: Any, key: str, *, may_add_learner: bool = False) -> KeyPath:
    """Split a dotted key along the config."""
    parts = key.strip().split(".")
    if not all(parts) and parts[0] != "learners":
        raise InputError("is not a dotted key, such as adversary.losses.gap")
    if parts[0].startswith("x-"):
        raise InputError("would change nothing, as anchors are copied first; use the copy's key")
    path: KeyPath = ()
    labels = data.get("learners") if isinstance(data, dict) else None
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
            used = _next_key(parts, path, known, labels, may_add_learner)
            step = ".".join(parts[:used])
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


def _assign(document: Document, path: KeyPath, value: Any, source: str, is_yaml: bool) -> None:
    place = f"{document.name} ({source})"
    if is_yaml:
        given = parse(value, place, path, with_lines=False)
        value = given.data
        document.errors += given.errors
    elif path == ("adversary", "losses", "data"):
        path, value = (*path[:2], "path"), document.stand_in(value)
    else:
        value = document.take(value, path)
    document.data = with_value(document.data, path, value)
    kept = {key: place for key, place in document.places.items() if key[: len(path)] != path}
    parents = {path[:length]: place for length in range(1, len(path))}
    document.places = parents | kept | {path: place}


def _pairs(changes: Changes, keyword: str) -> Iterator[tuple[str, Any, str, bool]]:
    """Each key and value, where it was given, and whether the value is YAML text."""
    if isinstance(changes, Mapping):
        yield from ((str(key), value, keyword, False) for key, value in changes.items())
        return
    for pair in [changes] if isinstance(changes, str) else changes:
        pair = os.fsencode(str(pair)).decode(errors="replace")  # UTF-8 in any locale.
        key, has_value, text = pair.partition("=")
        yield key, text if has_value else None, argument(keyword, pair), True


def _names_a_learner(value: Any, is_yaml: bool) -> bool:
    stack = parse(value, argument("overrides")).data if is_yaml else value
    if isinstance(stack, str):
        return canonical(stack) in LEARNERS.kinds
    return isinstance(stack, type) or (isinstance(stack, Mapping) and "kind" in stack)


def _sweep_of(document: Document) -> dict[str, Any]:
    sweep = document.data.get("sweep")
    return sweep if isinstance(sweep, dict) else {}


def _chosen_variants(
    document: Document, path: KeyPath, value: Any, is_yaml: bool
) -> tuple[Any, bool]:
    """For named variants, a grid lists the names of those to play."""
    cases = _sweep_of(document).get(str(path[1]))
    if (
        not isinstance(cases, dict)
        or isinstance(value, Mapping)
        or not names_variants(str(path[1]))
    ):
        return value, is_yaml
    names = parse(value, argument("grid"), ("name",)).data if is_yaml else value
    names = [str(name) for name in (names if isinstance(names, list | tuple) else [names])]
    for name in (name for name in names if name not in cases):
        raise InputError(f"has no variant {name!r}; {suggestion(name, cases)}")
    return {name: cases[name] for name in names}, False


def apply_changes(
    document: Document, overrides: Changes, grid: Changes, seeds: object
) -> set[KeyPath]:
    """Change the document as the caller asks. Returns the paths that `overrides` fixed."""
    fixed, gridded = set(), set()
    for changes, keyword in [(overrides, "overrides"), (grid, "grid")]:
        for key, value, place, is_yaml in _pairs(changes, keyword):
            try:
                if is_yaml and value is None:
                    raise InputError(f"needs KEY=VALUE, as in {argument(keyword, 'horizon=1e4')}")
                if keyword == "overrides":
                    if names_variants(key) and key in _sweep_of(document):
                        raise InputError(
                            f"names variants; choose among them with {argument('grid')}"
                        )
                    # A new label may hold dots too, but a mistyped one must not become a learner.
                    may_add = key.count(".") == 1 or (
                        key.startswith("learners.")
                        and key.rpartition(".")[2] not in ("kind", *PART_KEYS)
                        and _names_a_learner(value, is_yaml)
                    )
                    path = key_path(document.data, key, may_add_learner=may_add)
                    fixed.add(path)
                elif key in gridded:
                    raise InputError("is given twice; list all its values once")
                else:
                    gridded.add(key)
                    path = ("sweep", key.strip())
                    if is_yaml and not (value.startswith("[") and value.count("[") == 1):
                        value = f"[{value}]"
                    value, is_yaml = _chosen_variants(document, path, value, is_yaml)
            except InputError as error:
                document.errors.append(f"{document.name} ({place}): {key}: {error}")
                continue
            _assign(document, path, value, place, is_yaml)
    if seeds is not None:
        is_yaml = isinstance(seeds, str)
        _assign(document, ("seeds",), seeds, argument("seeds", seeds if is_yaml else None), is_yaml)
    return fixed


def value_text(value: Any) -> str:
    """A swept value as it stands in a table."""
    if isinstance(value, dict | list):
        return dump(value, one_line=True).strip()
    return json.dumps(value) if value is None or isinstance(value, bool) else str(value)
