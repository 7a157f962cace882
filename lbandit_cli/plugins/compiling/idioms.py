"""Where numba reads a user's Python otherwise than Python does: mend it, or make it an error."""

import functools
import operator
from typing import Any

import numpy as np
from numba import types
from numba.core import ir
from numba.core.imputils import impl_ret_borrowed
from numba.core.registry import cpu_target
from numba.core.rewrites import register_rewrite
from numba.extending import intrinsic, overload, register_jitable

from lbandit_cli.plugins.compiling.adoption import Rule
from lbandit_cli.plugins.compiling.source_code import place

_LARGEST_INT = 2.0**63
_CUTS = [(types.Integer, types.Float), (types.Boolean, types.Integer | types.Float)]


class WholeNumberError(ArithmeticError):
    """Its message names the line."""


def _apart(target: Any, operand: Any) -> Any:
    """NumPy evaluates `M += M.T` as if on a copy, and numba reads what it has just written."""


@overload(_apart, strict=False)
def _typed_apart(target: Any, operand: Any) -> Any:
    if not all(isinstance(getattr(kind, "type", kind), types.Array) for kind in (target, operand)):
        return lambda target, operand: operand
    if isinstance(target, types.Optional) or isinstance(operand, types.Optional):
        return lambda target, operand: operand.copy()

    def unshared(target: Any, operand: Any) -> Any:
        distance = abs(np.intp(target.ctypes.data) - np.intp(operand.ctypes.data))
        return operand.copy() if distance <= _span(target) + _span(operand) else operand

    return unshared


@register_jitable
def _span(array: Any) -> Any:
    total = 0
    for axis in range(array.ndim):
        total += abs(array.strides[axis]) * (array.shape[axis] - 1)
    return total


def _real(base: Any) -> Any:
    """So that `2 ** -k` is a float."""


@overload(_real, strict=False)
def _typed_real(base: Any) -> Any:
    return (lambda base: float(base)) if isinstance(base, types.Integer) else (lambda base: base)


@intrinsic(prefer_literal=True)
def present(typing_context: Any, value: Any) -> Any:
    """A value that may be None, as one that is not. It raises a TypeError for None."""
    kind = value.type if isinstance(value, types.Optional) else value

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        found = context.cast(builder, values[0], value, kind)
        return impl_ret_borrowed(context, builder, kind, found)

    return None if value == types.none else (kind(value), emit)


@register_rewrite("before-inference")
class _Spelling(Rule):
    def visit(self, step: Any, value: Any) -> None:
        self.state.targetctx.enable_boundscheck = True  # Each function has a context of its own.
        operation = getattr(value, "op", "")
        if isinstance(step, ir.SetItem):
            step.index = self.through(present, step.index)
        elif operation == "getitem":
            value.index = self.through(present, value.index)
        elif operation == "call":
            self._call(value)
        elif operation == "inplace_binop" and not isinstance(self.definition(value.rhs), ir.Const):
            value.rhs = self.through(_apart, value.lhs, value.rhs)
        elif operation == "binop" and value.fn is operator.pow and self._is_negated(value.rhs):
            value.lhs = self.through(_real, value.lhs)

    def _is_negated(self, variable: Any) -> bool:
        found = self.definition(variable)
        if isinstance(found, ir.Const):
            return isinstance(found.value, int) and found.value < 0
        return getattr(found, "op", "") == "unary" and found.fn is operator.neg

    def _call(self, call: Any) -> None:
        method, keywords = getattr(self.definition(call.func), "attr", ""), dict(call.kws)
        if method == "integers" and len(call.args) == 1 and "high" not in keywords:
            call.args = [self.define(ir.Const(0, call.loc)), *call.args]  # numba needs both ends.


@functools.cache
def _integer_check(operation: Any, where: str) -> Any:
    """Python's integers have no end, and give a float for a negative exponent."""
    is_power, is_shift = operation is operator.pow, operation is operator.lshift
    negative = f"a whole number has a negative exponent: write 2.0 ** k, not 2 ** k {where}"
    too_large = f"a whole number passes 64 bits: use a float {where}"

    def check(left: int, right: int) -> None:
        if is_power:
            if right < 0:
                raise WholeNumberError(negative)
            size = float(left) ** right
        else:
            size = float(left) * (2.0**right if is_shift else float(right))
        if abs(size) >= _LARGEST_INT:
            raise WholeNumberError(too_large)

    return register_jitable(check)


@register_jitable
def _check_mask(array: Any, mask: Any) -> None:
    if array.shape[0] != mask.shape[0] or (mask.ndim > 1 and array.size != mask.size):
        raise IndexError("the mask has another shape than the array")


@register_jitable
def _check_flat(flat: Any, index: Any) -> None:
    if not 0 <= index < len(flat):
        raise IndexError("compiled, an index into .flat must be from 0 to its length")


@register_rewrite("after-inference")
class _Meaning(Rule):
    def visit(self, step: Any, value: Any) -> None:
        operation = getattr(value, "op", "")
        if isinstance(step, ir.SetAttr):
            store = (self._type(step.target), step.attr, self._type(value))
            self.adoption.stores.add(store)
        elif isinstance(step, ir.SetItem | ir.StaticSetItem):
            self._check_item(self._type(step.target), value)
            self._check_index(step.target, step)
        elif operation in ("getitem", "static_getitem"):
            self._check_index(value.value, value)
        elif operation == "call" and value.args:
            method = self._type(value.func)
            if isinstance(method, types.BoundFunction) and "append" in str(method.typing_key):
                self._check_item(method.this, value.args[-1])
        elif operation in ("binop", "inplace_binop"):
            self._check_integers(value.fn if operation == "binop" else value.immutable_fn, value)

    def _type(self, variable: Any) -> Any:
        kind = types.unliteral(self.state.typemap[variable.name])
        return kind.type if isinstance(kind, types.Optional) else kind

    def _check_item(self, container: Any, value: Any) -> None:
        """An array cuts a float short in Python too. A list or a dict does not."""
        if isinstance(container, types.List | types.ListType | types.DictType):
            held = getattr(container, "value_type", None) or container.dtype
            given = self._type(value)
            if any(isinstance(held, item) and isinstance(given, wider) for item, wider in _CUTS):
                self.adoption.problems[
                    f"a {type(given).__name__.lower()} would be cut short among {held} items: "
                    f"begin with 0.0, not 0 {place(self.function, self.step.loc.line)}"
                ] = None

    def _check_integers(self, operation: Any, expression: Any) -> None:
        operands = [expression.lhs, expression.rhs]
        if operation in (operator.pow, operator.mul, operator.lshift) and all(
            self._type(operand) == types.int64 for operand in operands
        ):
            check = _integer_check(operation, place(self.function, self.step.loc.line))
            self._run_first(check, operands)

    def _check_index(self, container: Any, access: Any) -> None:
        """numba's own bounds checks miss these two."""
        index = access.index if isinstance(access.index, ir.Var) else access.index_var
        if not isinstance(index, ir.Var):
            return
        held, kind = self._type(container), self._type(index)
        if isinstance(held, types.NumpyFlatType) and isinstance(kind, types.Integer):
            self._run_first(_check_flat, [container, index])
        elif all(isinstance(k, types.Array) for k in (held, kind)) and kind.dtype == types.boolean:
            self._run_first(_check_mask, [container, index])

    def _run_first(self, check: Any, arguments: list[Any]) -> None:
        context = cpu_target.typing_context
        context.refresh()
        kind = context.resolve_value_type(check)
        call = ir.Expr.call(self.named(check, kind), arguments, (), self.step.loc)
        self.state.calltypes[call] = kind.get_call_type(
            context, tuple(map(self._type, arguments)), {}
        )
        self.define(call, types.none)
