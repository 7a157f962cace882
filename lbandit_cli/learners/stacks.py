"""Walk a stack as a config writes it: a kind, or a mapping whose parts are stacks."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

PART_KEYS = ("scale", "direction", "of")


def parts_of(stack: Any) -> Iterator[tuple[str, Any]]:
    """The parts one level down, each with its key."""
    for key in PART_KEYS:
        if isinstance(stack, Mapping) and key in stack:
            parts = stack[key] if isinstance(stack[key], list | tuple) else [stack[key]]
            yield from ((key, part) for part in parts)


def is_set_anywhere(stack: Any, option: str) -> bool:
    if isinstance(stack, Mapping) and stack.get(option):
        return True
    return any(is_set_anywhere(part, option) for _, part in parts_of(stack))


def changed_everywhere(stack: Any, change: Callable[[dict[str, Any]], dict[str, Any]]) -> Any:
    """A copy in which `change` has been applied to each mapping."""
    if isinstance(stack, list | tuple):
        return [changed_everywhere(part, change) for part in stack]
    if not isinstance(stack, Mapping):
        return stack
    parts = {key: changed_everywhere(stack[key], change) for key in PART_KEYS if key in stack}
    return change({**stack, **parts})


def with_compiling(stack: Any, wanted: bool) -> Any:
    """The stack with every user's class in it compiled, or with none."""
    return changed_everywhere(
        stack, lambda part: part | {"compile": wanted or None} if "class" in part else part
    )
