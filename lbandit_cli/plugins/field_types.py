"""The numba types of a plain object's fields. Imports numba."""

from collections.abc import Iterable
from typing import Any

import numba
from numba import types
from numba.core.registry import cpu_target


class CompileError(Exception):
    pass


def fields_of(instance: Any) -> dict[str, Any]:
    """With the constants of its class."""
    if not hasattr(instance, "__dict__"):
        raise CompileError("it has __slots__")
    constants = {
        name: value
        for owner in reversed(type(instance).__mro__)
        for name, value in vars(owner).items()
        if not (name.startswith(("__", "_abc_")) or callable(value) or hasattr(value, "__get__"))
    }
    fields = constants | vars(instance)
    return {name: list(value) if type(value) is list else value for name, value in fields.items()}


def _type_of(name: str, value: Any) -> Any:
    """None for an empty list, whose type is open."""
    if type(value) is list:
        items = types_of({name: item} for item in value)
        return types.ListType(items[name]) if items.get(name) else None
    try:
        found = numba.typeof(value)
    except (ValueError, TypeError):
        found = None
    if found is None or isinstance(found, types.Set | types.PyObject):
        raise CompileError(
            f"self.{name} is a {type(value).__name__}; fields may be numbers, text, None, arrays, "
            "tuples, lists and rng"
        )
    return found


def widest(name: str, left: Any, right: Any) -> Any:
    if left is None or right is None:
        return left or right
    if {left, right} == {types.ListType(types.int64), types.ListType(types.float64)}:
        return types.ListType(types.float64)
    context = cpu_target.typing_context
    if (both := context.unify_pairs(types.unliteral(left), types.unliteral(right))) is None:
        raise CompileError(f"self.{name} is at times {left}, and at times {right}")
    return both


def types_of(snapshots: Iterable[dict[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for fields in snapshots:
        for name, value in fields.items():
            found[name] = widest(name, found.get(name), _type_of(name, value))
    return found


def as_typed(value: Any, kind: Any) -> Any:
    if type(value) is not list:
        return value
    kind = getattr(kind, "type", kind)  # Inside an Optional.
    typed = numba.typed.List.empty_list(kind.item_type)
    for item in value:
        typed.append(as_typed(item, kind.item_type))
    return typed


def as_plain(value: Any) -> Any:
    return [as_plain(item) for item in value] if isinstance(value, numba.typed.List) else value
