"""What a class's machine code depends on, read from the objects in memory.

That is the bytecode of its methods and of all that they inline, the constants that those read, and
the slots and types of the fields that they name. A comment, an option or a constructor is not.
"""

import enum
import hashlib
import re
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple, get_args, get_origin

import numpy as np

from lbandit_cli.kernels.language.state import INLINED, State, Virtual, own_methods

_ADDRESS = re.compile(" at 0x[0-9a-fA-F]+")


class Dependencies(NamedTuple):
    digest: str
    size: int  # Of the bytecode, with which the time to compile grows.


def _name(thing: Any) -> str:
    return f"{getattr(thing, '__module__', '')}.{getattr(thing, '__qualname__', '')}"


def _is_ours(module: str | None) -> bool:
    return (module or "").partition(".")[0] == "lbandit_cli"


class _Search:
    """Bytecode does not say whose attribute a name is, so each name is tried on each holder."""

    def __init__(self) -> None:
        self.facts: set[str] = set()
        self.functions: dict[FunctionType, str] = {}
        self.names: set[str] = set()
        self.holders: set[Any] = set()  # Classes, and our modules.
        self.inlined = set(INLINED)

    def describe(self, value: Any) -> str:
        """Text that changes with the value. What the value leads to joins the search."""
        value = getattr(value, "py_func", value) if callable(value) else value  # Under numba.njit.
        if isinstance(value, FunctionType):
            is_compiled_in = value in self.inlined or _is_ours(value.__module__)
            return self._function(value) if is_compiled_in else _name(value)
        if isinstance(value, CodeType):
            self.names.update(value.co_names)
            return f"{value.co_code.hex()} {value.co_names} {self.describe(value.co_consts)}"
        if isinstance(value, tuple):
            return f"{getattr(value, '_fields', '')}{[self.describe(item) for item in value]}"
        if isinstance(value, np.ndarray):
            return f"{value.dtype} {value.shape} {value.tobytes().hex()}"
        if isinstance(value, ModuleType):
            self.holders.update([value] if _is_ours(value.__name__) else [])
            return value.__name__
        if isinstance(value, type):
            self.holders.update([value] if issubclass(value, State | enum.Enum) else [])
            return f"{_name(value)} {getattr(value, '_fields', '')}"
        if isinstance(value, Virtual):
            return self.describe((value.result, *value.arguments))
        if get_origin(value) is tuple:
            return self.describe(get_args(value))
        return _ADDRESS.sub("", repr(value))

    def _function(self, function: FunctionType) -> str:
        if function not in self.functions:
            self.functions[function] = _name(function)  # For one that calls itself.
            code, cells = function.__code__, function.__closure__ or ()
            own = self.describe((code, *(cell.cell_contents for cell in cells)))
            self.functions[function] = hashlib.sha256(own.encode()).hexdigest()
            for name in function.__globals__.keys() & code.co_names:
                value = self.describe(function.__globals__[name])
                self.facts.add(f"{function.__module__} {name} {value}")
        return self.functions[function]

    def add_member(self, holder: Any, name: str) -> None:
        slot = None
        if isinstance(holder, ModuleType):
            member = vars(holder).get(name)
        elif isinstance(holder, enum.EnumType):
            member = holder.__members__.get(name)
        else:
            slot = holder.slots.get(name)
            inherited = (vars(base)[name] for base in holder.__mro__ if name in vars(base))
            member = holder.fields.get(name) or next(inherited, None)
            if slot is None and not (isinstance(member, FunctionType) and member in self.inlined):
                return
        if member is not None:
            self.facts.add(f"{self.describe(holder)} {name} {slot} {self.describe(member)}")


def dependencies(owner: type[State]) -> Dependencies:
    search, tried = _Search(), set[tuple[Any, str]]()
    for method in own_methods(owner):
        search.inlined.add(method.function)
        search.facts.add(search.describe((owner, method.name, method, method.function)))
    while untried := {(holder, name) for holder in search.holders for name in search.names} - tried:
        tried |= untried
        for holder, name in untried:
            search.add_member(holder, name)
    digest = hashlib.sha256("\n".join(sorted(search.facts)).encode()).hexdigest()[:24]
    return Dependencies(digest, sum(len(f.__code__.co_code) for f in search.functions))
