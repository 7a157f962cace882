"""What a class's machine code depends on, read from the objects in memory.

That is the bytecode of its methods and of all that they inline, the constants that those read, and
the slots and types of the fields that they name. A comment, an option or a constructor is not.
"""

import enum
import hashlib
import inspect
import numbers
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple, get_args, get_origin

import numpy as np

from lbandit_cli.kernels.language.state import INLINED, State, Virtual, own_methods


class Dependencies(NamedTuple):
    digest: str
    size: int  # Of the bytecode, with which the time to compile grows.


def _name(thing: Any) -> str:
    return f"{getattr(thing, '__module__', '')}.{getattr(thing, '__qualname__', '')}"


class _Search:
    """Bytecode does not say whose attribute a name is, so each name is tried on each class."""

    def __init__(self) -> None:
        self.facts: set[str] = set()
        self.functions: set[FunctionType] = set()
        self.names: set[str] = set()
        self.classes: set[type[State]] = set()
        self.inlined = set(INLINED)

    def add_function(self, function: Any) -> None:
        if function in self.functions:
            return
        self.functions.add(function)
        code = function.__code__
        # A function inside a kernel would hide its names from this search.
        assert not any(isinstance(constant, CodeType) for constant in code.co_consts), function
        self.facts.add(repr((_name(function), code.co_code, code.co_consts, code.co_names)))
        self.names.update(code.co_names)
        visible = {n: function.__globals__[n] for n in code.co_names if n in function.__globals__}
        visible |= inspect.getclosurevars(function).nonlocals if code.co_freevars else {}
        for name, value in visible.items():
            self._add_value(f"{_name(function)} {name}", value, code.co_names)

    def _add_value(self, label: str, value: Any, names: tuple[str, ...]) -> None:
        if isinstance(value, ModuleType | enum.EnumType):
            for name in vars(value).keys() & names:
                others = tuple(other for other in names if other != name)
                self._add_value(f"{label}.{name}", vars(value)[name], others)
        elif isinstance(value, np.ndarray):
            self.facts.add(f"{label} {value.dtype} {value.shape} {value.tobytes().hex()}")
        elif isinstance(value, numbers.Number | np.generic | tuple | enum.Enum | None):
            self.facts.add(f"{label} {value!r}")
        else:
            self.facts.add(f"{label} {_name(value)}")
            if isinstance(value, FunctionType) and value in self.inlined:
                self.add_function(value)

    def add_type(self, annotation: Any) -> str:
        inner = get_args(annotation)[0] if get_origin(annotation) is tuple else annotation
        if isinstance(inner, type) and issubclass(inner, State):
            self.classes.add(inner)
        return repr(annotation)

    def add_member(self, owner: type[State], name: str) -> None:
        label = f"{_name(owner)} {name} {owner.slots.get(name)}"
        if name in owner.fields:
            self.facts.add(f"{label} {self.add_type(owner.fields[name])}")
            return
        member = next((vars(base)[name] for base in owner.__mro__ if name in vars(base)), None)
        if isinstance(member, Virtual):
            self.facts.add(f"{label} {[*map(self.add_type, (member.result, *member.arguments))]}")
        elif isinstance(member, FunctionType) and member in self.inlined:
            self._add_value(label, member, ())


def dependencies(owner: type[State]) -> Dependencies:
    search, tried = _Search(), set[tuple[type[State], str]]()
    search.add_type(owner)
    for method in own_methods(owner):
        search.add_member(owner, method.name)
        search.add_function(method.function)
    while untried := {(kind, name) for kind in search.classes for name in search.names} - tried:
        tried |= untried
        for kind, name in untried:
            search.add_member(kind, name)
    digest = hashlib.sha256("\n".join(sorted(search.facts)).encode()).hexdigest()[:24]
    return Dependencies(digest, sum(len(f.__code__.co_code) for f in search.functions))
