"""An instance of a user's class, called so that nothing it does escapes into compiled code."""

import copy
import re
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import JsonValue, PlainValidator

from lbandit_cli.common.errors import UserCodeError
from lbandit_cli.common.options import Options, option, shown
from lbandit_cli.plugins.user_code import UserCode, describe_failure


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


class UserObject:
    """Keeps the first failure, and skips all calls after it."""

    def __init__(self, spec: UserClassOptions, code: UserCode, **arguments: Any) -> None:
        self.name, self.dimension = spec.class_name, arguments["dimension"]
        self.factory, self.options = code.load(spec.class_name), spec.options
        self.arguments = arguments
        self.failure: BaseException | None = None
        self.renew()
        self.raise_failure()

    def renew(self) -> None:
        try:
            self.instance = self.factory(**self.arguments, **copy.deepcopy(self.options))
        except BaseException as error:
            self.fail(f"building it raised {describe_failure(error)}", error)

    def fail(self, message: str, cause: BaseException | None = None) -> None:
        if isinstance(cause, KeyboardInterrupt):
            self.failure = cause
        elif self.failure is None:
            self.failure = UserCodeError(f"{self.name}: {message}")
            self.failure.__cause__ = cause

    def raise_failure(self) -> None:
        if self.failure:
            raise self.failure

    def call(self, method: str, *arguments: Any) -> Any:
        if self.failure is None:
            try:
                return getattr(self.instance, method)(*arguments)
            except BaseException as error:
                self.fail(f"{method}() raised {describe_failure(error)}", error)
        return None

    def fill(self, out: NDArray[np.float64], method: str, *arguments: Any) -> bool:
        """Put the vector that the method returns into `out`, if it is a usable one."""
        returned = self.call(method, *arguments)
        try:
            vector = np.asarray(returned)
        except Exception:
            vector = np.asarray(None)
        if vector.dtype.kind not in "fiu":
            self.fail(f"{method}() returned {shown(returned)}, not a vector of real numbers")
        elif vector.shape != (self.dimension,):
            self.fail(f"{method}() returned shape {vector.shape}, not ({self.dimension},)")
        elif not np.isfinite(vector).all():
            self.fail(f"{method}() returned a NaN or an infinity")
        else:
            out[: self.dimension] = vector
        return self.failure is None
