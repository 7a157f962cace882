"""An instance of a user's class, called so that nothing it does escapes into compiled code."""

import copy
import math
import re
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import JsonValue, PlainValidator

from lbandit_cli.common.errors import UserCodeError
from lbandit_cli.common.limits import ROUNDING
from lbandit_cli.common.options import Options, option, shown, text
from lbandit_cli.kernels import State, Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import assign, zeros
from lbandit_cli.plugins.sources import describe_failure
from lbandit_cli.plugins.user_code import UserCode

FAILED, TOO_LONG = -1, -2


def _class_name(value: object) -> str:
    if not isinstance(value, str) or not re.fullmatch(r"[\w-]+(\.\w+)*:\w+(\.\w+)*", value):
        raise ValueError(f"must be module:Name, as in my_learner:MyLearner, not {shown(value)}")
    return re.sub(r"\.py:", ":", value)


class UserClassOptions(Options):
    kind = "python"

    class_name: Annotated[str, PlainValidator(_class_name)] = option(
        alias="class", means="module:Name; the module is looked up beside the config first"
    )
    options: dict[str, JsonValue] = option(
        default_factory=dict, means="keyword arguments for the class"
    )
    compile: bool | None = option(None, means="true: run it as machine code, through numba")


class Role(NamedTuple):
    """How a class is called."""

    method: str = "act"  # The one that returns a vector.
    argument: str = ""  # What that gets: nothing, a "vector" or the "round".
    observes: str = "number"  # What observe() gets: nothing, a "number" or a "vector".


class Calls(State):
    """What kernels see of a user's object. A call returns 0, or else it has failed."""

    dimension: int
    out: Vector
    given: Vector
    round: int
    data: int  # The address of a compiled object's fields.
    status: int  # Of the call that failed. No other call follows it.

    @virtual
    def renew(self) -> int:
        return 0

    @virtual
    def produce(self) -> int:
        return 0

    @virtual
    def take(self, number: float) -> int:
        """Call observe() with the number, or with `given`."""
        return 0

    def report(self) -> dict[str, float]:
        raise NotImplementedError

    def raise_failure(self, above: str = "") -> None:
        """`above` ends the message about a vector that is too long."""
        raise NotImplementedError

    @inline
    def fill(self, vector: Vector, bound: float) -> bool:
        """Put the object's vector into `vector`, unless it fails or is longer than `bound`."""
        if self.status == 0:
            self.status = self.produce()
        squares = 0.0
        for i in range(self.dimension):
            share = min(abs(self.out[i]), 2.0 * bound) / bound
            squares += share * share if math.isfinite(self.out[i]) else 4.0
        if self.status == 0 and squares > ROUNDING * ROUNDING:
            self.status = TOO_LONG
        if self.status == 0:
            assign(vector, 1.0, self.out, self.dimension)
        return self.status == 0

    @inline
    def feed(self, number: float) -> bool:
        if self.status == 0:
            self.status = self.take(number)
        return self.status == 0


class UserObject(Calls):
    """Calls an instance in Python, and keeps its first failure."""

    def __init__(
        self, spec: UserClassOptions, code: UserCode, role: Role, **arguments: Any
    ) -> None:
        self.name, self.dimension, self.role = spec.class_name, arguments["dimension"], role
        self.factory, self.options = code.load(spec.class_name), spec.options
        self.arguments = arguments
        self.failure: BaseException | None = None
        self._allocate()
        self.renew()
        self.raise_failure()

    def _allocate(self) -> None:
        self.out, self.given = zeros(self.dimension), zeros(self.dimension)
        self._out, self._given = self.out[: self.dimension], self.given[: self.dimension]

    def __setstate__(self, values: dict[str, Any]) -> None:
        super().__setstate__({"role": Role()} | values)  # Released pickles have no role.
        self._allocate()

    def build(self, **changed: Any) -> Any:
        return self.factory(**self.arguments | changed, **copy.deepcopy(self.options))

    def renew(self) -> int:
        try:
            self.instance = self.build()
        except BaseException as error:
            return self.fail(f"building it raised {describe_failure(error)}", error)
        return 0

    def produce(self) -> int:
        method, argument, _ = self.role
        try:
            call = getattr(self.instance, method)
            if argument:
                returned = call(self._given.copy() if argument == "vector" else self.round)
            else:
                returned = call()
        except BaseException as error:
            return self.fail(f"{method}() raised {describe_failure(error)}", error)
        try:
            vector = np.asarray(returned)
        except Exception:
            vector = np.asarray(None)
        if vector.dtype.kind not in "fiu":
            return self.fail(f"{method}() returned {shown(returned)}, not a vector of real numbers")
        if vector.shape != self._out.shape:
            return self.fail(f"{method}() returned shape {vector.shape}, not {self._out.shape}")
        self._out[...] = vector
        return 0

    def take(self, number: float) -> int:
        try:
            self.instance.observe(number if self.role.observes == "number" else self._given.copy())
        except BaseException as error:
            return self.fail(f"observe() raised {describe_failure(error)}", error)
        return 0

    def report(self) -> dict[str, float]:
        try:
            found = self.instance.report() if hasattr(self.instance, "report") else {}
            return {text(name): float(value) for name, value in found.items()}
        except Exception as error:
            raise UserCodeError(
                f"{self.name}: report() must return a dict of numbers by name: "
                f"{describe_failure(error)}"
            ) from error

    def fail(
        self,
        message: str,
        cause: BaseException | None = None,
        kind: type[UserCodeError] = UserCodeError,
    ) -> int:
        if isinstance(cause, KeyboardInterrupt):
            self.failure = cause
        elif self.failure is None:
            self.failure = kind(f"{self.name}: {message}")
            self.failure.__cause__ = cause
        return FAILED

    def raise_failure(self, above: str = "") -> None:
        if self.status == TOO_LONG and not np.isfinite(self.out).all():
            self.fail(f"{self.role.method}() returned a NaN or an infinity")
        elif self.status == TOO_LONG:
            size = math.hypot(*self.out.tolist())
            self.fail(f"{self.role.method}() returned a norm of {size!r}, above {above}")
        if self.failure:
            raise self.failure
