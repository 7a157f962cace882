"""Compile a plain class with numba's jitclass, behind the entry points of `Calls`."""

import copy
import functools
import inspect
import os
import re
import warnings
from pathlib import Path
from typing import Any

import numba
from numba import types
from numba.core import callconv, cgutils, ir
from numba.core.errors import NumbaWarning, TypingError
from numba.experimental import jitclass
from numba.extending import intrinsic, register_jitable

from lbandit_cli.kernels.compiler.lowering import StateType
from lbandit_cli.kernels.compiler.objects import numba_settings
from lbandit_cli.plugins import idioms
from lbandit_cli.plugins.field_types import CompileError, as_plain, as_typed, types_of, widest
from lbandit_cli.plugins.sources import is_installed_file
from lbandit_cli.plugins.user_class import FAILED, Calls, Role

_CALLS = StateType(Calls)
_NOT_A_REASON = re.compile(r"Failed in|During:|- Resolution failure|Internal error|None\.$|File \"")
_REWORDINGS = [
    (r"instance\.jitclass\.(\w+)#.*>", "self"),
    (
        r"(?:Unknown attribute '|Cannot resolve setattr: \(self\)\.)(\w+)(?:' of type self| =.*)",
        r"self.\1 is not set in __init__",
    ),
    (r"NumPyRandomGeneratorType_", "rng."),
    (r"NumPyRandomGeneratorType", "rng"),
    (r"No implementation of function .*>>>", "numba has no"),
    (r"\.? Raised from .*", ""),
]


@intrinsic
def _address_of(typing_context: Any, instance: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_helper(builder, instance, values[0]).data
        return builder.ptrtoint(data, cgutils.intp_t)

    return types.intp(instance), emit


def _borrowing(kind: Any) -> Any:
    """The object at an address, with no reference count: Python holds it."""

    @intrinsic
    def at(typing_context: Any, address: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            instance = context.make_helper(builder, kind)
            instance.data = builder.inttoptr(values[0], instance.data.type)
            return instance._getvalue()

        return kind(types.intp), emit

    return at


def _guarded(body: Any) -> Any:
    """A C function that calls `body`, and returns 0 or the address of its exception."""
    arguments = (_CALLS, types.float64)
    body.compile(arguments)
    compiled = body.overloads[arguments]

    @intrinsic
    def call(typing_context: Any, calls: Any, number: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            context.add_linking_libs([compiled.library])
            status, _ = context.call_internal_no_propagate(
                builder, compiled.fndesc, compiled.signature, values
            )
            word = cgutils.intp_t
            plain = builder.select(status.is_error, word(FAILED), word(0))
            return builder.select(
                status.is_user_exc, builder.ptrtoint(status.excinfoptr, word), plain
            )

        return types.intp(*arguments), emit

    return call


@intrinsic
def _propagate(typing_context: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        exception = builder.inttoptr(values[0], callconv.excinfo_ptr_t)
        status = context.call_conv._get_return_status(builder, callconv.RETCODE_USEREXC, exception)
        with builder.if_then(status.is_error):
            context.call_conv.return_status_propagate(builder, status)
        return context.get_dummy_value()

    return types.void(types.intp), emit


@numba.njit
def raise_again(address: int) -> None:
    _propagate(address)


def _methods(owner: type) -> dict[str, Any]:
    members = {
        name: value for base in reversed(owner.__mro__) for name, value in vars(base).items()
    }
    return {
        name: value
        for name, value in members.items()
        if not name.endswith("__")
        and (inspect.isfunction(value) or isinstance(value, staticmethod | property))
    }


def _explained(error: Exception, method: Any) -> CompileError:
    """numba's pages, cut to the first reason and the innermost line of the user's."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    lines = (line.strip() for line in text.splitlines())
    reasons = [line for line in lines if line and not _NOT_A_REASON.match(line)]
    reason = " ".join(reasons[: 2 if len(reasons) > 1 and reasons[1].startswith(">>>") else 1])
    for pattern, plain in _REWORDINGS:
        reason = re.sub(pattern, plain, reason)
    places = re.findall(r'File "(.+?)", line (\d+)', text) + re.findall(
        r" (?:at|from) (\S+) \((\d+)\)", text
    )
    own = [
        (file, line)
        for file, line in places
        if not is_installed_file(os.path.abspath(file)) and file != "<string>"
    ]
    file, line = own[0] if own else (method.__code__.co_filename, method.__code__.co_firstlineno)
    return CompileError(f"{reason[:200] or type(error).__name__} ({Path(file).name}, line {line})")


class Program:
    """`snapshots` are an instance's fields at several times, the first right after __init__."""

    def __init__(self, owner: Any, role: Role, snapshots: list[dict[str, Any]]) -> None:
        self.examples = functools.reduce(lambda first, later: later | first, snapshots)
        found = types_of(snapshots)
        self.types = {name: kind or types.ListType(types.float64) for name, kind in found.items()}
        for method in _methods(owner).values():
            function = method.fget if isinstance(method, property) else inspect.unwrap(method)
            idioms.adopt(function)
            for name in set(idioms.fields_set_to_none(function)) & set(self.types):
                self.types[name] = widest(name, self.types[name], types.none)
        if not hasattr(owner, role.method):
            raise CompileError(f"it has no method {role.method}()")
        # jitclass takes no options, so numba's own switch makes it check every index.
        quietly = warnings.catch_warnings(action="ignore", category=NumbaWarning)
        with numba_settings(BOUNDSCHECK=1), quietly:
            while self._compile(owner, role):
                pass

    def _compile(self, owner: Any, role: Role) -> bool:
        """Returns whether a field had to be widened, so that it must be done again."""
        names, namespace = list(self.types), dict[str, Any](address_of=_address_of)
        exec(
            f"def __init__(self, {', '.join(f'f{i}' for i in range(len(names)))}):\n"
            f"    {'; '.join(f'self.{name} = f{i}' for i, name in enumerate(names)) or 'pass'}\n"
            f"def lbandit_fields(self): return ({''.join(f'self.{name}, ' for name in names)})\n"
            "def lbandit_address(self): return address_of(self)",
            namespace,
            methods := _methods(owner),
        )

        class Bare:  # From Python 3.13, jitclass counts on what only a class statement defines.
            pass

        self.jitted = jitclass(type(owner.__name__, (Bare,), methods), list(self.types.items()))
        self.entries = {}
        bodies = _bodies(self.jitted.class_type.instance_type, role)
        for entry, (method, body) in bodies.items():
            if method == "observe" and not hasattr(owner, method) and role.method != "act":
                continue
            try:
                self.entries[entry] = _entry(entry, _guarded(numba.njit(body)))
            except Exception as error:
                raise _explained(error, getattr(owner, method, owner.__init__)) from None
        return self._widen()

    def _widen(self) -> bool:
        """numba would cut a float short to store it in a field that began as `self.total = 0`."""
        before, own = dict(self.types), self.jitted.class_type
        for method in own.jit_methods.values():
            for typed in (compiled.type_annotation for compiled in method.overloads.values()):
                for step in (
                    s for block in typed.blocks.values() for s in block.find_insts(ir.SetAttr)
                ):
                    if typed.typemap[step.target.name] == own.instance_type:
                        given = typed.typemap[step.value.name]
                        self.types[step.attr] = widest(step.attr, self.types[step.attr], given)
        return self.types != before

    def instantiate(self, fields: dict[str, Any]) -> tuple[Any, int]:
        """A field that __init__ does not set starts with a copy of a value that it took later."""
        values = (
            fields[name] if name in fields else copy.deepcopy(self.examples[name])
            for name in self.types
        )
        box = self.jitted(*map(as_typed, values, self.types.values()))
        return box, box.lbandit_address()

    def fields(self, box: Any) -> dict[str, Any]:
        return dict(zip(self.types, map(as_plain, box.lbandit_fields()), strict=True))


def _entry(name: str, call: Any) -> Any:
    if name == "take":
        return numba.cfunc(types.intp(_CALLS, types.float64))(lambda calls, x: call(calls, x))
    return numba.cfunc(types.intp(_CALLS))(lambda calls: call(calls, 0.0))


@register_jitable
def _store(calls: Any, vector: Any) -> None:
    if len(vector) != calls.dimension:
        raise ValueError("the vector that it returned has the wrong length")
    for i, value in enumerate(vector):
        calls.out[i] = value


@intrinsic
def _whole(typing_context: Any, index: Any) -> Any:
    """numba would cut a float short, where Python refuses it."""
    if not isinstance(getattr(index, "type", index), types.Integer):
        raise TypingError(f"act() returns {index}, and not the index of an arm")

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.cast(builder, values[0], index, types.int64)

    return types.int64(index), emit


@register_jitable
def _given(calls: Any) -> Any:
    return numba.carray(calls.given, calls.dimension).copy()


@register_jitable
def _arms(calls: Any) -> Any:
    return numba.carray(calls.arms, (calls.arm_count, calls.dimension))


@register_jitable
def _store_arms(calls: Any, arms: Any) -> None:
    if arms.shape != (calls.arm_count, calls.dimension):
        raise ValueError("the arms that it returned have the wrong shape")
    _arms(calls)[:] = arms


def _bodies(kind: Any, role: Role) -> dict[str, tuple[str, Any]]:
    """For each entry point of `Calls`: the user's method, and a function that calls it."""
    at = _borrowing(kind)
    producers: dict[str, Any] = {
        "act": lambda calls, _: _store(calls, at(calls.data).act()),
        "loss": lambda calls, _: _store(calls, at(calls.data).loss(_given(calls))),
        "comparator": lambda calls, _: _store(calls, at(calls.data).comparator(calls.round)),
        "arms": lambda calls, _: _store_arms(calls, at(calls.data).arms(calls.round)),
    }

    def choose_arm(calls: Any, _: float) -> None:
        arms = _arms(calls).copy() if calls.arms_are_fresh else _arms(calls)
        calls.index = _whole(at(calls.data).act(arms))

    if role.returns == "index":
        producers["act"] = choose_arm

    def take_number(calls: Any, number: float) -> None:
        at(calls.data).observe(number)

    def take_vector(calls: Any, _: float) -> None:
        at(calls.data).observe(_given(calls))

    bodies: dict[str, tuple[str, Any]] = {"produce": (role.method, producers[role.method])}
    if role.observes:
        bodies["take"] = ("observe", take_number if role.observes == "number" else take_vector)
    return bodies
