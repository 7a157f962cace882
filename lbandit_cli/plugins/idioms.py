"""Teach numba what plain classes often do: helpers, `rng.integers(n)`, fields set to None."""

import dis
import inspect
import operator
from collections.abc import Iterator
from typing import Any

from numba import types
from numba.core import ir
from numba.core.ir_utils import get_definition, guard
from numba.core.rewrites import Rewrite, register_rewrite
from numba.extending import intrinsic, overload, register_jitable

from lbandit_cli.plugins.sources import is_installed

_adopted: set[Any] = set()


def adopt(function: Any) -> None:
    """Let this function of the user's, and the plain ones that it names, use these idioms."""
    _adopted.add(function)
    for helper in map(function.__globals__.get, function.__code__.co_names):
        if (
            inspect.isfunction(helper)
            and not is_installed(helper.__module__)
            and helper not in _adopted
        ):
            register_jitable(helper)
            adopt(helper)


def fields_set_to_none(function: Any) -> Iterator[str]:
    steps = list(dis.get_instructions(function))
    for value, store in zip(steps, steps[2:], strict=False):
        if (value.opname, value.argval, store.opname) == ("LOAD_CONST", None, "STORE_ATTR"):
            yield store.argval


@register_rewrite("before-inference")
class _IntegersFromZero(Rewrite):
    """numba's Generator.integers needs both ends."""

    def match(self, function: Any, block: Any, typemap: Any, calltypes: Any) -> bool:
        self.block, self.calls = block, []
        for step in block.find_insts(ir.Assign) if function.func_id.func in _adopted else ():
            call = step.value
            if (
                getattr(call, "op", "") == "call"
                and len(call.args) == 1
                and "high" not in dict(call.kws)
            ):
                callee = guard(get_definition, function, call.func)
                if getattr(callee, "attr", "") == "integers":
                    self.calls.append(step)
        return bool(self.calls)

    def apply(self) -> Any:
        for step in self.calls:
            zero = self.block.scope.redefine("$zero", step.loc)
            self.block.body.insert(
                self.block.body.index(step), ir.Assign(ir.Const(0, step.loc), zero, step.loc)
            )
            step.value.args = [zero, *step.value.args]
        return self.block


@intrinsic
def _present(typing_context: Any, index: Any) -> Any:
    """Raises a TypeError for None."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.cast(builder, values[0], index, index.type)

    return index.type(index), emit


def _is_optional(array: Any, index: Any) -> bool:
    return isinstance(array, types.Array | types.ListType) and isinstance(index, types.Optional)


@overload(operator.getitem, strict=False)
def _get(array: Any, index: Any) -> Any:
    return (lambda array, index: array[_present(index)]) if _is_optional(array, index) else None


@overload(operator.setitem, strict=False)
def _set(array: Any, index: Any, value: Any) -> Any:
    def store(array: Any, index: Any, value: Any) -> None:
        array[_present(index)] = value

    return store if _is_optional(array, index) else None
