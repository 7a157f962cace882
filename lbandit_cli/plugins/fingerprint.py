"""A digest of a class as it is in memory, with all the code and data of the user's that it uses.

A pickle would not do: it holds file names, line numbers and ids, which differ between two
runs of one notebook cell.
"""

import functools
import hashlib
import sys
import types
from collections.abc import Iterator
from typing import Any

import numpy as np

from lbandit_cli.plugins.sources import (
    digest,
    instructions,
    is_installed,
    package_identity,
    sources_on_path,
)

_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes)
_BOOKKEEPING = {"_abc_impl"} | {
    f"__{name}__"
    for name in (
        *("dict", "weakref", "slotnames", "firstlineno", "doc", "dataclass_fields"),
        *("builtins", "spec", "loader", "file", "cached", "path", "warningregistry"),
    )
}


def _only_wraps(value: Any) -> bool:
    """As numba.njit and functools.cache do. Other wrappers may have a state of their own."""
    if not hasattr(value, "__wrapped__") or isinstance(value, functools.partial | types.MethodType):
        return False
    return type(value).__module__.startswith(("numba", "functools", "numpy"))


class Fingerprint:
    """Raises if some part cannot be described. `modules` are the user's that it met."""

    def __init__(self, owner: type) -> None:
        self.modules: set[str] = set()
        self.packages: dict[str, str] = {}
        self._hash, self._seen = hashlib.sha256(), dict[int, tuple[int, object]]()
        self._add(owner)
        self.digest = self._hash.hexdigest()

    def _add(self, value: Any) -> None:
        if type(value) in _PLAIN:
            self._hash.update(f"{value!r},".encode(errors="backslashreplace"))
        elif id(value) in self._seen:
            self._add(f"again {self._seen[id(value)][0]}")
        else:
            if not isinstance(value, tuple | frozenset):  # Python shares equal ones at will.
                self._seen[id(value)] = (len(self._seen), value)
            parts = self._parts(value)
            self._add(f"{type(value).__name__} of {len(parts)}")
            for part in parts:
                self._add(part)

    def _parts(self, value: Any) -> list[Any]:
        if type(value) in (tuple, list):
            return list(value)
        if type(value) in (set, frozenset):
            return sorted(value, key=repr)
        if type(value) in (dict, types.MappingProxyType):
            return list(value.items())
        if type(value) is np.ndarray and not value.dtype.hasobject:
            return [str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest()]
        if isinstance(value, types.CodeType):
            names = (value.co_names, value.co_varnames, value.co_freevars)
            counts = (value.co_argcount, value.co_kwonlyargcount, value.co_flags & 0xFF)
            return [value.co_code, value.co_exceptiontable, value.co_consts, names, counts]
        if isinstance(value, types.ModuleType):
            return self._members(value, value.__name__)
        if isinstance(value, type):
            return [value.__qualname__, value.__bases__, *self._members(value, value.__module__)]
        if isinstance(value, types.FunctionType):
            return self._function(value)
        if isinstance(value, staticmethod | classmethod):
            return [value.__func__]
        if isinstance(value, property):
            return [value.fget, value.fset]
        if isinstance(value, types.MemberDescriptorType):
            return [value.__name__]
        if callable(value) and _only_wraps(value):
            return [type(value), value.__wrapped__]
        if isinstance(value, np.ufunc):
            return [value.__name__]
        reduced = value.__reduce_ex__(4)
        if isinstance(reduced, str):
            return [reduced]
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]

    def _package(self, module: str) -> str:
        top = module.partition(".")[0]
        if top not in self.packages:
            self.packages[top] = package_identity(top)
        return f"{module} {self.packages[top]}"

    def _members(self, holder: Any, module: str) -> list[Any]:
        # A class made by dataclasses or abc may claim their module, which does not hold it.
        name = getattr(holder, "__qualname__", "").partition(".")[0]
        if is_installed(module) and (
            not name or module == "builtins" or hasattr(sys.modules[module], name)
        ):
            return [self._package(module)]
        self.modules.add(module)
        return [item for item in vars(holder).items() if item[0] not in _BOOKKEEPING]

    def _function(self, function: types.FunctionType) -> list[Any]:
        # functools.wraps copies the module's name, so the globals must say where the code is.
        module, home = function.__module__ or "", function.__globals__.get("__name__", "")
        if is_installed(module) and is_installed(home) and "<" not in function.__qualname__:
            return [function.__qualname__, self._package(module)]
        self.modules |= {module, home}
        parts: list[Any] = [function.__code__, function.__defaults__, function.__kwdefaults__]
        parts += [cell.cell_contents for cell in function.__closure__ or ()]
        for instruction in instructions(function.__code__):
            name = instruction.argval
            if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in function.__globals__:
                parts.append(function.__globals__[name])
            elif instruction.opname == "IMPORT_NAME" and not is_installed(name):
                parts.append(digest(sources_on_path(name)))
            elif instruction.opname == "IMPORT_NAME" and name not in sys.stdlib_module_names:
                parts.append(self._package(name))
        return [*parts, vars(function)]
