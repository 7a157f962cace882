"""Objects that Python and compiled code both read and write."""

import contextlib
import contextvars
import ctypes
import functools
import inspect
import os
from collections.abc import Callable, Iterator
from typing import Annotated, Any, ClassVar, Self, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

# Compiled code sees these as bare pointers: no length, no slices, and `matrix[row][column]`.
Vector: TypeAlias = Annotated[NDArray[np.float64], "vector"]
Integers: TypeAlias = Annotated[NDArray[np.int64], "integers"]
Matrix: TypeAlias = Annotated[NDArray[np.float64], "matrix"]

Function = TypeVar("Function", bound=Callable[..., Any])

# With numba's own switch, every kernel runs as plain Python with NumPy's bounds checks.
INTERPRETED = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")
INLINED: list[Callable[..., Any]] = []
_SKETCHED = contextvars.ContextVar["set[type[State]] | None"]("sketched", default=None)

_C_TYPES: dict[Any, Any] = {
    float: ctypes.c_double,
    int: ctypes.c_int64,
    bool: ctypes.c_bool,
    None: None,
}


def inline(function: Function) -> Function:
    """Let compiled code call this function or method. It cannot be overridden."""
    INLINED.append(function)
    return function


def virtual(method: Function) -> Function:
    """Compile this method, and call it through the object so that subclasses can replace it."""
    return cast(Function, Virtual(method))


@contextlib.contextmanager
def sketching() -> Iterator[set[type["State"]]]:
    """Build states whose virtual methods do nothing, and collect the classes they would compile.

    Their numbers mean nothing, so code that keeps a result for later must ask `is_sketching`.
    """
    owners = set[type[State]]()
    token = _SKETCHED.set(owners)
    try:
        yield owners
    finally:
        _SKETCHED.reset(token)


def is_sketching() -> bool:
    return _SKETCHED.get() is not None


def _address(array: NDArray[Any]) -> int:
    return int(array.ctypes.data)


class Virtual:
    """A compiled method. Read from an instance, it calls the machine code."""

    # The addresses of a class's methods. `kernels/__init__.py` plugs the compiler in here.
    machine_code: ClassVar[Callable[[type["State"]], dict[str, int]]]

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.name = function.__name__
        signature = inspect.signature(function)
        self.arguments = [p.annotation for p in signature.parameters.values()][1:]
        self.result = signature.return_annotation
        self.c_arguments = [_C_TYPES.get(kind, ctypes.c_void_p) for kind in self.arguments]
        self.prototype = ctypes.CFUNCTYPE(_C_TYPES[self.result], ctypes.c_void_p, *self.c_arguments)

    def __set_name__(self, owner: type["State"], name: str) -> None:
        self.owner = owner

    @functools.cached_property
    def address(self) -> int:
        return Virtual.machine_code(self.owner)[self.name]

    @functools.cached_property
    def _compiled(self) -> Callable[..., Any]:
        return self.prototype(self.address)

    def __get__(self, state: "State | None", owner: type) -> Any:
        if state is None:
            return self
        if not state._is_linked:
            return (lambda *_: 0) if is_sketching() else functools.partial(self.function, state)
        call = functools.partial(self._compiled, state._address)
        vars(call)["state"] = state  # The address is good only while the object lives.
        if Vector not in self.arguments:
            return call
        return lambda *values: call(
            *(_address(v) if isinstance(v, np.ndarray) else v for v in values)
        )


class _Number:
    def __init__(self, slot: int, kind: type) -> None:
        self.slot, self.kind = slot, kind

    def __get__(self, state: "State", owner: type) -> Any:
        if self.kind is float:
            return state._floats[self.slot]
        return self.kind(state._words[self.slot])

    def __set__(self, state: "State", value: Any) -> None:
        if self.kind is float:
            state._floats[self.slot] = value
        else:
            state._words[self.slot] = int(value)


class _Reference:
    """A pointer field. It has no `__get__`, so Python reads the value from `__dict__`."""

    def __init__(self, slot: int, name: str, kind: Any) -> None:
        self.slot, self.name, self.kind = slot, name, kind

    def __set__(self, state: "State", value: Any) -> None:
        state.__dict__[self.name] = value
        if isinstance(value, State):
            state._words[self.slot] = value._address
            return
        if isinstance(value, tuple):
            value = np.array([part._address for part in value], dtype=np.int64)
        elif not value.flags.c_contiguous or value.dtype != (
            np.int64 if self.kind is Integers else np.float64
        ):
            raise TypeError(f"{self.name} needs a contiguous 64-bit array")
        elif self.kind is Matrix:
            value = _address(value) + value.strides[0] * np.arange(len(value), dtype=np.int64)
        state._pointer_tables[self.name] = value
        state._words[self.slot] = _address(value)


class State:
    """Each annotated field and each virtual method of a subclass takes one 8-byte slot.

    A field is a float, int, bool, Vector, Integers, Matrix, State or `tuple[State, ...]`.
    A subclass may override a virtual method of at most one argument with a plain one; compiled
    code then calls back into Python, where the method must let no exception escape.
    """

    slots: ClassVar[dict[str, int]] = {}
    fields: ClassVar[dict[str, Any]] = {}
    methods: ClassVar[dict[str, Virtual]] = {}

    _words: memoryview
    _floats: "memoryview[float]"
    _address: int
    _pointer_tables: dict[str, Any]
    _is_linked: bool

    def __init_subclass__(cls) -> None:
        cls.slots, cls.fields, cls.methods = dict(cls.slots), dict(cls.fields), dict(cls.methods)
        for name, kind in inspect.get_annotations(cls).items():
            slot = cls.slots.setdefault(name, len(cls.slots))
            cls.fields[name] = kind
            is_number = kind in (float, int, bool)
            setattr(cls, name, _Number(slot, kind) if is_number else _Reference(slot, name, kind))
        for name, member in vars(cls).items():
            if isinstance(member, Virtual):
                cls.slots.setdefault(name, len(cls.slots))
                cls.methods[name] = member

    def __new__(cls, *arguments: Any, **options: Any) -> Self:
        self = super().__new__(cls)
        block = bytearray(8 * len(cls.slots))
        self._words = memoryview(block).cast("q")
        self._floats = memoryview(block).cast("d")
        self._address = ctypes.addressof(ctypes.c_char.from_buffer(block))
        self._pointer_tables = {}
        sketched = _SKETCHED.get()
        self._is_linked = not INTERPRETED and sketched is None
        if sketched is not None and not INTERPRETED:
            members = (getattr(cls, name) for name in cls.methods)
            sketched.update(member.owner for member in members if isinstance(member, Virtual))
        if self._is_linked:
            for name, method in cls.methods.items():
                self._words[cls.slots[name]] = self._link(method)
        return self

    def _link(self, method: Virtual) -> int:
        member = getattr(type(self), method.name)
        if isinstance(member, Virtual):
            return member.address
        if method.arguments:
            callback = method.prototype(lambda _, value: member(self, value))
        else:
            callback = method.prototype(lambda _: member(self))
        self._pointer_tables[method.name] = callback
        return cast(int, ctypes.cast(callback, ctypes.c_void_p).value)

    def __getstate__(self) -> dict[str, Any]:
        numbers = {n: getattr(self, n) for n, k in self.fields.items() if k in (float, int, bool)}
        return numbers | {n: v for n, v in vars(self).items() if n not in State.__annotations__}

    def __setstate__(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            setattr(self, name, value)


def own_methods(owner: type[State]) -> list[Virtual]:
    """The virtual methods that the class itself defines, which are compiled together."""
    return [method for method in owner.methods.values() if method.owner is owner]
