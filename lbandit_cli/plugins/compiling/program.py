"""Compile a plain class and its helpers with numba's jitclass, behind `Calls`' entry points."""

import warnings
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core.errors import NumbaWarning
from numba.experimental import jitclass
from numba.typed import List

from lbandit_cli.kernels.compiler.objects import numba_settings
from lbandit_cli.plugins.compiling import refusals, source_code, stand_ins  # noqa: F401
from lbandit_cli.plugins.compiling.adoption import Adoption
from lbandit_cli.plugins.compiling.entries import address_of, bodies_for, entry_point
from lbandit_cli.plugins.compiling.layout import (
    OPEN,
    CompileError,
    Helper,
    Layout,
    fields_of,
    substituted,
    widest,
)
from lbandit_cli.plugins.user_class import Role


def _jitclass(owner: type, fields: dict[str, Any], adoption: Adoption) -> Any:
    """With a constructor that takes every field, and a method that returns them all."""
    names = list(fields)
    members = {name: adoption.copy_of(own) for name, own in source_code.methods(owner).items()}
    exec(
        f"def __init__(self, {', '.join(f'f{i}' for i in range(len(names)))}):\n"
        f"    {'; '.join(f'self.{name} = f{i}' for i, name in enumerate(names)) or 'pass'}\n"
        "def lbandit_fields(self):\n"
        f"    return (address_of(self), {''.join(f'self.{name}, ' for name in names)})",
        {"address_of": address_of},
        members,
    )

    class Bare:  # From Python 3.13, jitclass counts on what only a class statement defines.
        pass

    return jitclass(type(owner.__name__, (Bare,), members), list(fields.items()))


class Program:
    """`late` holds the fields that were first set after __init__."""

    def __init__(self, owner: type, role: Role, layout: Layout, late: set[str]) -> None:
        if not hasattr(owner, role.method):
            raise CompileError(f"it has no method {role.method}()")
        self.owner, self.role, self.layout = owner, role, layout
        called = [role.method, "observe"]
        if role.returns == "means":
            called.append("reward")
        self.functions = source_code.reachable(layout.types, called)
        self.adoption = Adoption(self.functions)
        for name in {n for f in self.functions for n in source_code.fields_set_to_none(f)}:
            for fields in (fields for fields in layout.types.values() if name in fields):
                fields[name] = widest(name, fields[name], types.none)
        problems = [*layout.problems]
        for each in layout.types:
            problems += refusals.changes_of_meaning(each, self.functions, late)
        quietly = warnings.catch_warnings(action="ignore", category=NumbaWarning)
        # NUMBA_BOUNDSCHECK=0 would override the checks that our rules ask for.
        with numba_settings(BOUNDSCHECK=numba.config.BOUNDSCHECK or None), quietly:
            errors = [] if layout.problems else self._compile()
            while not (problems or errors) and self._widen():
                errors = self._compile()
        problems += self.adoption.problems
        if problems or errors:
            raise CompileError("; ".join(self._all_reasons(problems, errors)))

    def _all_reasons(self, problems: list[str], errors: list[str]) -> list[str]:
        numba.core.registry.cpu_target.typing_context.refresh()
        if unknown := [p for function in self.functions for p in refusals.unknown_calls(function)]:
            return list(dict.fromkeys(problems + unknown))  # numba's objections follow from these.
        explained = {problem.rpartition(" (")[2] for problem in problems}
        unexplained = [error for error in errors if error.rpartition(" (")[2] not in explained]
        return list(dict.fromkeys(problems + unexplained))

    def _compile(self) -> list[str]:
        """Returns numba's objections."""
        self.jitted: dict[type, Any] = {}
        self.instance_types = {OPEN: types.float64}
        for owner, fields in self.layout.types.items():
            typed = {name: substituted(kind, self.instance_types) for name, kind in fields.items()}
            self.jitted[owner] = _jitclass(owner, typed, self.adoption)
            self.instance_types[Helper(owner)] = self.jitted[owner].class_type.instance_type
        self.owners = {kind: getattr(k, "owner", None) for k, kind in self.instance_types.items()}
        self.entries, errors = {}, []
        bodies = bodies_for(self.instance_types[Helper(self.owner)], self.role)
        for entry, (method, body) in bodies.items():
            if not hasattr(self.owner, method) and self.role.method != "act":
                continue
            try:
                self.entries[entry] = entry_point(entry, body)
            except Exception as error:
                function = getattr(self.owner, method, getattr(self.owner, self.role.method))
                errors.append(refusals.explained(error, function))
        return errors

    def _widen(self) -> bool:
        """numba would cut a float short to store it in a field that began as `self.total = 0`."""
        before = self.layout.key()
        for target, name, given in self.adoption.stores:
            fields = self.layout.types.get(self.owners.get(target) or type, {})
            if name in fields and "jitclass" not in str(given) and "List" not in str(given):
                fields[name] = widest(name, fields[name], given)
        return self.layout.key() != before

    def instantiate(self, instance: Any) -> tuple[Any, int]:
        """Its compiled copy, which shares its arrays and its generator, and that copy's address."""
        box = self._as_typed(instance, self.instance_types[Helper(self.owner)], {})
        return box, box.lbandit_fields()[0]

    def _as_typed(self, value: Any, kind: Any, made: dict[int, Any]) -> Any:
        """`made` keeps what two fields share as one."""
        kind = kind.type if isinstance(kind, types.Optional) else kind
        if type(value) is tuple:
            return tuple(self._as_typed(*pair, made) for pair in zip(value, kind, strict=True))
        if id(value) in made:
            if numba.typeof(made[id(value)][1]) != kind:
                raise CompileError("two fields share one list, of ints and floats: begin with 0.0")
        elif type(value) is list:
            made[id(value)] = (value, typed := List.empty_list(kind.item_type))
            for item in value:
                typed.append(self._as_typed(item, kind.item_type, made))
        elif (owner := type(value)) in self.jitted:
            fields = fields_of(value)
            fields |= {n: self.layout.placeholder(owner, n) for n in kind.struct if n not in fields}
            values = [self._as_typed(fields[n], kind.struct[n], made) for n in kind.struct]
            made[id(value)] = (value, self.jitted[owner](*values))
        return made[id(value)][1] if id(value) in made else value

    def as_plain(self, value: Any, made: dict[int, Any]) -> Any:
        """The way back."""
        if type(value) is tuple:
            return tuple(self.as_plain(item, made) for item in value)
        if isinstance(value, List):
            if (address := value._opaque.data) not in made:
                made[address] = [self.as_plain(item, made) for item in value]
            return made[address]
        if not (owner := self.owners.get(getattr(value, "_numba_type_", None))):
            return value
        address, *values = value.lbandit_fields()
        if address not in made:
            made[address] = object.__new__(owner)
            for name, field in zip(self.layout.types[owner], values, strict=True):
                was_numpy = isinstance(self.layout.examples[owner, name], np.number | np.bool_)
                if was_numpy and isinstance(field, int | float):
                    field = np.asarray(field)[()]
                vars(made[address])[name] = self.as_plain(field, made)
        return made[address]
