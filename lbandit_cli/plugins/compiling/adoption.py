"""Private copies of a user's functions. Our rules rewrite these, and no other numba code."""

import dataclasses
import inspect
import types
from typing import Any

from numba.core import ir
from numba.core.ir_utils import get_definition, guard
from numba.core.rewrites import Rewrite
from numba.extending import register_jitable

from lbandit_cli.plugins.compiling.source_code import helpers_of, names_in

_MARK = "__lbandit_adoption__"  # In a copy's globals, which the lambdas inside it share.


@dataclasses.dataclass
class Adoption:
    """The copies for one class, and what typing them has shown."""

    functions: list[Any]
    stores: set[tuple[Any, str, Any]] = dataclasses.field(default_factory=set)  # Owner, name, type.
    problems: dict[str, None] = dataclasses.field(default_factory=dict)

    def __post_init__(self) -> None:
        # A draw through an SVD with equal singular values follows the last bit of its matrix.
        self.matches_bits = any("multivariate_normal" in names_in(f) for f in self.functions)
        helpers = {helper for function in self.functions for helper in helpers_of(function)}
        self.helpers = {helper: register_jitable(self.copy_of(helper)) for helper in helpers}

    def copy_of(self, member: Any) -> Any:
        """Of a function, a static method or a property."""
        if isinstance(member, staticmethod):
            return staticmethod(self.copy_of(member.__func__))
        if isinstance(member, property):
            return property(self.copy_of(member.fget), self.copy_of(member.fset), member.fdel)
        if not inspect.isfunction(member):
            return member
        scope = member.__globals__ | {_MARK: self}
        copy = types.FunctionType(
            member.__code__, scope, member.__name__, member.__defaults__, member.__closure__
        )
        copy.__kwdefaults__ = member.__kwdefaults__
        vars(copy).update(vars(member))
        return copy


class Rule(Rewrite):
    """Visits each statement of an adopted function once. numba offers it every function."""

    def __init__(self, state: Any) -> None:
        self.state, self.seen = state, set[int]()
        # A piece that is about to be inlined has no func_id, and is visited in its caller.
        self.function: Any = getattr(state.get("func_id"), "func", None)
        self.adoption: Any = getattr(self.function, "__globals__", {}).get(_MARK)

    def match(self, function_ir: Any, block: Any, typemap: Any, calltypes: Any) -> bool:
        self.block = block
        return self.adoption is not None and id(block) not in self.seen

    def apply(self) -> Any:
        self.seen.add(id(self.block))
        for step in list(self.block.body):
            self.step = step
            self.visit(step, getattr(step, "value", None))
        return self.block

    def visit(self, step: Any, value: Any) -> None:
        raise NotImplementedError

    def define(self, value: Any, kind: Any = None) -> Any:
        """A new variable, set just before the present statement."""
        variable = self.block.scope.redefine("$lbandit", self.step.loc)
        position = next(i for i, step in enumerate(self.block.body) if step is self.step)
        self.block.body.insert(position, ir.Assign(value, variable, self.step.loc))
        self.state.func_ir._definitions[variable.name].append(value)
        if kind is not None:
            self.state.typemap[variable.name] = kind
        return variable

    def named(self, function: Any, kind: Any = None) -> Any:
        return self.define(ir.Global(function.__name__, function, self.step.loc), kind)

    def through(self, function: Any, *arguments: Any) -> Any:
        """A new variable that holds the function's result."""
        return self.define(ir.Expr.call(self.named(function), list(arguments), (), self.step.loc))

    def definition(self, variable: Any) -> Any:
        return guard(get_definition, self.state.func_ir, variable)
