"""What can be read off a plain class without running it."""

import dis
import inspect
import types
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from lbandit_cli.plugins.sources import instructions, is_installed, is_installed_file

_KEPT_SPECIAL = ("__len__", "__getitem__", "__setitem__", "__contains__", "__bool__")


def place(function: Any, line: int | None = None) -> str:
    code = function.__code__
    return f"({Path(code.co_filename).name}, line {line or code.co_firstlineno})"


def members(owner: type) -> dict[str, Any]:
    bases = reversed(owner.__mro__[:-1])
    return {name: value for base in bases for name, value in vars(base).items()}


def methods(owner: type) -> dict[str, Any]:
    """Those that compiled code can call."""
    return {
        name: value
        for name, value in members(owner).items()
        if (not name.endswith("__") or name in _KEPT_SPECIAL)
        and (inspect.isfunction(value) or isinstance(value, staticmethod | property))
    }


def _functions_in(member: Any) -> list[Any]:
    parts = (member.fget, member.fset) if isinstance(member, property) else (member,)
    found = (part.__func__ if isinstance(part, staticmethod) else part for part in parts)
    return [function for function in found if inspect.isfunction(function)]


def names_in(function: Any) -> set[str]:
    return {step.argval for step in instructions(function.__code__) if step.opcode in dis.hasname}


def helpers_of(function: Any) -> list[Any]:
    """The user's plain functions that it names: globals, in modules, or in its closure."""
    names = sorted(names_in(function))
    found = [function.__globals__.get(name) for name in names]
    for value in found:  # Grows as it goes, for modules inside modules.
        if isinstance(value, types.ModuleType) and not is_installed(value.__name__):
            inside = (vars(value).get(name) for name in names)
            found += [new for new in inside if not any(new is old for old in found)]
    found += inspect.getclosurevars(function).nonlocals.values()
    return [
        value
        for value in found
        if inspect.isfunction(value) and not is_installed_file(value.__code__.co_filename)
    ]


def reachable(owners: Iterable[type], first: Iterable[str]) -> list[Any]:
    """The functions that the methods called `first` may lead to, going by names."""
    named = [item for owner in owners for item in methods(owner).items()]

    def called(names: Iterable[str]) -> list[Any]:
        return [f for name, member in named if name in names for f in _functions_in(member)]

    found = list(dict.fromkeys(called([*first, *_KEPT_SPECIAL])))
    for function in found:
        for later in (*called(names_in(function)), *helpers_of(function)):
            if later not in found:
                found.append(later)
    return found


def fields_set_to_none(function: Any) -> Iterator[str]:
    steps = list(dis.get_instructions(function))
    for value, store in zip(steps, steps[2:], strict=False):
        if (value.opname, value.argval, store.opname) == ("LOAD_CONST", None, "STORE_ATTR"):
            yield store.argval


def dotted_names(function: Any) -> Iterator[tuple[list[str], int | None]]:
    """Each chain such as `np.linalg.norm` or `self.rng.choice`, with its line."""
    chain: list[str] = []
    line = None
    for step in instructions(function.__code__):
        if chain and step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            chain.append(step.argval)
            continue
        if chain:
            yield chain, line
        chain, line = [], step.positions and step.positions.lineno
        if step.opname == "LOAD_GLOBAL" or "LOAD_FAST" in step.opname:
            chain = [step.argval if isinstance(step.argval, str) else step.argval[-1]]
