"""Teach numba the types of `state.py` and the primitives of `lanes.py` and `words.py`."""

import operator
from collections.abc import Callable
from typing import Any, get_args, get_origin

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import (
    AbstractTemplate,
    AttributeTemplate,
    infer_getattr,
    infer_global,
)
from numba.extending import (
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from lbandit_cli.kernels.language import lanes, words
from lbandit_cli.kernels.language.state import Integers, Matrix, State, Vector, Virtual

_I32, _I64 = ir.IntType(32), ir.IntType(64)
_FLOATS = ir.VectorType(ir.DoubleType(), lanes.WIDTH)


class StateType(types.Type):
    def __init__(self, python_class: type[State]) -> None:
        self.python_class = python_class
        super().__init__(f"{python_class.__module__}.{python_class.__qualname__}")


class RegisterType(types.Type):
    def __init__(self, name: str, element: ir.Type) -> None:
        self.llvm_type = ir.VectorType(element, lanes.WIDTH)
        super().__init__(name)


LANES, MASK = RegisterType("Lanes", ir.DoubleType()), RegisterType("Mask", ir.IntType(1))


@register_model(StateType)
class _StateModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: StateType) -> None:
        super().__init__(manager, numba_type, _I64.as_pointer())


@register_model(RegisterType)
class _RegisterModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: RegisterType) -> None:
        super().__init__(manager, numba_type, numba_type.llvm_type)


def numba_type(annotation: Any) -> Any:
    if get_origin(annotation) is tuple:
        return types.CPointer(StateType(get_args(annotation)[0]))
    known = {
        None: types.void,
        float: types.float64,
        int: types.int64,
        bool: types.boolean,
        Vector: types.CPointer(types.float64),
        Integers: types.CPointer(types.int64),
        Matrix: types.CPointer(types.CPointer(types.float64)),
    }
    return known[annotation] if annotation in known else StateType(annotation)


def _slot(builder: Any, owner: StateType, state: Any, name: str, content: ir.Type) -> Any:
    slot = builder.gep(state, [_I64(owner.python_class.slots[name])])
    return builder.bitcast(slot, content.as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = StateType

    def generic_resolve(self, owner: StateType, name: str) -> Any:
        fields = owner.python_class.fields
        return numba_type(fields[name]) if name in fields else None


@lower_getattr_generic(StateType)
def _read_field(context: Any, builder: Any, owner: StateType, state: Any, name: str) -> Any:
    kind = owner.python_class.fields[name]
    if kind is bool:
        return builder.icmp_signed(
            "!=", builder.load(_slot(builder, owner, state, name, _I64)), _I64(0)
        )
    value = builder.load(
        _slot(builder, owner, state, name, context.get_value_type(numba_type(kind)))
    )
    if kind not in (float, int):
        # Only Python sets pointers, so loops need not read them again after each store.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@lower_setattr_generic(StateType)
def _write_field(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    owner, given = signature.args
    stored = {float: types.float64, int: types.int64, bool: types.int64}
    value = context.cast(builder, values[1], given, stored[owner.python_class.fields[name]])
    builder.store(value, _slot(builder, owner, values[0], name, value.type))


def call_through_slot(
    context: Any, builder: Any, signature: Any, values: Any, method: Virtual
) -> Any:
    """Call the function whose address is in the slot of the object, which is the first value."""
    result = context.get_value_type(signature.return_type)
    function = ir.FunctionType(result, [value.type for value in values])
    slot = _slot(builder, signature.args[0], values[0], method.name, function.as_pointer())
    return builder.call(builder.load(slot), values)


def template(key: Any, signature_for: Callable[..., Any]) -> Any:
    """How numba types a call: `signature_for` gets the arguments' types, and may return None."""

    class Template(AbstractTemplate):
        def generic(self, given: Any, keywords: Any) -> Any:
            return None if keywords else signature_for(*map(types.unliteral, given))

    Template.key = key
    return Template


def declare(function: Any, signature_for: Callable[..., Any]) -> None:
    infer_global(function, types.Function(template(function, signature_for)))


def _primitive(function: Any, result: Any, wanted: list[Any], emit: Callable[..., Any]) -> None:
    """Compile calls of `function` to `emit(builder, *values)`."""
    is_operator = function.__module__ == "_operator"
    declare(
        function, lambda *given: None if is_operator and LANES not in given else result(*wanted)
    )

    @lower_builtin(function, *wanted)
    def emit_call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = emit(builder, *values)
        return context.get_dummy_value() if result == types.void else value


@lower_cast(types.Number, LANES)
def _widen(context: Any, builder: Any, given: Any, wanted: Any, value: Any) -> Any:
    return _splat(builder, context.cast(builder, value, given, types.float64))


def _splat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_FLOATS(ir.Undefined), value, _I32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_I32, lanes.WIDTH)(None))


def _lanes_at(builder: Any, vector: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(vector, [start]), _FLOATS.as_pointer())


def _llvm_function(name: str) -> Callable[..., Any]:
    def emit(builder: Any, values: Any) -> Any:
        signature = ir.FunctionType(_FLOATS, [_FLOATS])
        full_name = f"llvm.{name}.v{lanes.WIDTH}f64"
        return builder.call(
            cgutils.get_or_insert_function(builder.module, signature, full_name), [values]
        )

    return emit


def _power_of_two(builder: Any, exponents: Any) -> Any:
    # Adding 2^52 leaves the biased exponent in the low bits, from where it is shifted into place.
    integers = ir.VectorType(_I64, lanes.WIDTH)
    biased = builder.fadd(exponents, _FLOATS([2.0**52 + 1023] * lanes.WIDTH))
    shifted = builder.shl(builder.bitcast(biased, integers), integers([52] * lanes.WIDTH))
    return builder.bitcast(shifted, _FLOATS)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, left, right: builder.fcmp_ordered(symbol, left, right)


_VECTOR, _INT = numba_type(Vector), types.int64
_PRIMITIVES: list[tuple[Any, Any, list[Any], Callable[..., Any]]] = [
    (lanes.load, LANES, [_VECTOR, _INT], lambda b, v, i: b.load(_lanes_at(b, v, i), align=8)),
    (
        lanes.store,
        types.void,
        [_VECTOR, _INT, LANES],
        lambda b, v, i, x: b.store(x, _lanes_at(b, v, i), align=8),
    ),
    (lanes.splat, LANES, [LANES], lambda b, x: x),
    (lanes.where, LANES, [MASK, LANES, LANES], ir.IRBuilder.select),
    (lanes.sqrt, LANES, [LANES], _llvm_function("sqrt")),
    (lanes.floor, LANES, [LANES], _llvm_function("floor")),
    (lanes.power_of_two, LANES, [LANES], _power_of_two),
    (lanes.lane, types.float64, [LANES, _INT], ir.IRBuilder.extract_element),
    (operator.add, LANES, [LANES, LANES], ir.IRBuilder.fadd),
    (operator.sub, LANES, [LANES, LANES], ir.IRBuilder.fsub),
    (operator.mul, LANES, [LANES, LANES], ir.IRBuilder.fmul),
    (operator.truediv, LANES, [LANES, LANES], ir.IRBuilder.fdiv),
    (operator.lt, MASK, [LANES, LANES], _comparison("<")),
    (operator.gt, MASK, [LANES, LANES], _comparison(">")),
    (operator.eq, MASK, [LANES, LANES], _comparison("==")),
    (words.wrapping_add, _INT, [_INT, _INT], ir.IRBuilder.add),
    (words.shift_left, _INT, [_INT, _INT], ir.IRBuilder.shl),
    (words.shift_right, _INT, [_INT, _INT], ir.IRBuilder.lshr),
]
for _entry in _PRIMITIVES:
    _primitive(*_entry)
