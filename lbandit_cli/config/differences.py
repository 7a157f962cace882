"""Where two configs differ."""

from collections.abc import Collection, Iterator
from typing import Any

from lbandit_cli.common.errors import KeyPath, dotted
from lbandit_cli.config.overrides import value_text


def differences(
    old: Any, new: Any, ignored: Collection[str] = (), path: KeyPath = ()
) -> Iterator[str]:
    """Each difference in words. `ignored` holds dotted keys."""
    if dotted(path) in ignored or (path and str(path[0]).startswith("x-")):
        return
    if isinstance(old, dict) or isinstance(new, dict):
        old, new = ({"kind": side} if isinstance(side, str) else side for side in (old, new))
    are_alike = isinstance(old, list) and isinstance(new, list) and len(old) == len(new)
    if are_alike and any(isinstance(item, dict) for item in old):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if isinstance(old, dict) and isinstance(new, dict):
        keys = ["kind"] if old.get("kind") != new.get("kind") else old | new
        for key in keys:
            yield from differences(old.get(key), new.get(key), ignored, (*path, key))
    elif old != new:
        yield f"{dotted(path)} ({_words(old)} against {_words(new)})"


def _words(value: Any) -> str:
    return "none" if value is None else value_text(value)[:60]
