"""The numba types of the fields of a plain object, and of the helper objects that it holds."""

import collections
import copy
import functools
import inspect
from collections.abc import Mapping
from types import ModuleType
from typing import Any

import numba
from numba import types
from numba.core.registry import cpu_target

from lbandit_cli.plugins.compiling.source_code import members
from lbandit_cli.plugins.sources import is_installed

OPEN = types.Dummy("the item of an empty list")
DEQUE_REWRITE = "use a list with pop(0), or an array that you write at round % length"
_MENDS: dict[type, str] = {
    collections.deque: DEQUE_REWRITE,
    dict: "use an array, or a field for each key",
    set: "use an array of bools",
}


class CompileError(Exception):
    pass


class Helper(types.Dummy):
    """Stands for an object of a user's class, until that class is compiled."""

    def __init__(self, owner: type) -> None:
        self.owner = owner
        super().__init__(f"a {owner.__name__}")

    @property
    def key(self) -> type:
        return self.owner


def is_helper(value: Any) -> bool:
    owner: type = type(value)
    return _is_own_class(owner) and not inspect.isroutine(value)


@functools.lru_cache(maxsize=256)  # The guard asks of every field, in every check.
def _is_own_class(owner: type) -> bool:
    is_plain = issubclass(owner, tuple | int | str | type | ModuleType)
    return not (is_plain or is_installed(owner.__module__))


def fields_of(instance: Any) -> dict[str, Any]:
    """With the constants of its class."""
    constants = {
        name: value
        for name, value in members(type(instance)).items()
        if not (name.startswith(("__", "_abc_")) or callable(value) or hasattr(value, "__get__"))
    }
    return constants | getattr(instance, "__dict__", {})


def substituted(kind: Any, changes: Mapping[Any, Any]) -> Any:
    if isinstance(kind, types.ListType):
        return types.ListType(substituted(kind.item_type, changes))
    if isinstance(kind, types.Optional):
        return types.Optional(substituted(kind.type, changes))
    if isinstance(kind, types.Tuple | types.UniTuple):
        return types.BaseTuple.from_types([substituted(item, changes) for item in kind])
    return changes.get(kind, kind)


def widest(name: str, left: Any, right: Any) -> Any:
    if OPEN in (left, right):
        return right if left == OPEN else left
    if isinstance(left, types.ListType) and isinstance(right, types.ListType):
        return types.ListType(widest(name, left.item_type, right.item_type))
    context = cpu_target.typing_context
    if (both := context.unify_pairs(types.unliteral(left), types.unliteral(right))) is None:
        raise CompileError(f"self.{name} is at times {left}, and at times {right}: keep to one")
    return both


class Layout:
    """Learns from instances. Helpers' classes come before the classes that hold them."""

    def __init__(self) -> None:
        self.types: dict[type, dict[str, Any]] = {}
        self.examples: dict[tuple[type, str], Any] = {}  # The last value seen of each field.
        self.problems: dict[str, None] = {}

    def note(self, instance: Any, holders: tuple[type, ...] = ()) -> None:
        owner, found = type(instance), {}
        if not hasattr(instance, "__dict__"):
            self.problems[f"{owner.__name__} has __slots__: remove them"] = None
        for name, value in fields_of(instance).items():
            try:
                kind = self._type_of(name, value, (*holders, owner))
                found[name] = widest(name, self.types.get(owner, {}).get(name, OPEN), kind)
                self.examples[owner, name] = value
            except CompileError as error:
                self.problems[str(error)] = None
        self.types[owner] = self.types.get(owner, {}) | found
        for holder in reversed(holders):
            if holder in self.types:
                self.types[holder] = self.types.pop(holder)

    def _type_of(self, name: str, value: Any, holders: tuple[type, ...]) -> Any:
        if type(value) is list:
            item_type = OPEN
            for item in value:
                item_type = widest(name, item_type, self._type_of(name, item, holders))
            return types.ListType(item_type)
        if type(value) is tuple:
            return types.BaseTuple.from_types([self._type_of(name, x, holders) for x in value])
        if is_helper(value):
            if type(value) in holders:
                raise CompileError(
                    f"self.{name} of {holders[-1].__name__} leads back to a "
                    f"{type(value).__name__}: pass what it needs as an argument instead"
                )
            self.note(value, holders)
            return Helper(type(value))
        try:
            found = numba.typeof(value)
        except (ValueError, TypeError):
            found = None
        if found is None or isinstance(found, types.Set | types.PyObject):
            mend = _MENDS.get(type(value), "keep its numbers in arrays, or in a class of your own")
            mend = "call it by its name instead" if callable(value) else mend
            raise CompileError(f"self.{name} is a {type(value).__name__}: {mend}")
        return found

    def key(self) -> object:
        return tuple((owner, tuple(fields.items())) for owner, fields in self.types.items())

    def placeholder(self, owner: type, name: str) -> Any:
        """A value of the right type, for a field that is set only later."""
        return copy.deepcopy(self.examples[owner, name])
