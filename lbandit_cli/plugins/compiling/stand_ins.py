"""Send a user's calls to our versions of what numba lacks, and to the copies of their helpers."""

import functools
import inspect
from collections.abc import Hashable
from typing import Any

from numba.core import ir
from numba.core.registry import cpu_target
from numba.core.rewrites import register_rewrite
from numba.extending import overload

from lbandit_cli.plugins.compiling.adoption import Rule
from lbandit_cli.plugins.compiling.idioms import present
from lbandit_cli.plugins.compiling.numpy_extras import BIT_FOR_BIT, FUNCTIONS, METHODS


@functools.cache
def _method_call(name: str, count: int, keywords: tuple[str, ...]) -> Any:
    """A function of a receiver and its arguments. Only its type says whose method is meant."""
    values = [f"value{i}" for i in range(count + len(keywords))]
    passed = ", ".join(
        [*values[:count], *(f"{k}={v}" for k, v in zip(keywords, values[count:], strict=True))]
    )
    owner, stand_in = METHODS[name]
    scope = {"owner": owner, "stand_in": stand_in, "present": present}
    head = f"lambda {', '.join(['receiver', *values])}:"
    ours = f"{head} stand_in(present(receiver), {passed})"
    theirs = f"{head} receiver.{name}({passed})"
    is_ours = "isinstance(getattr(receiver, 'type', receiver), owner)"
    function = eval(theirs)
    typed = eval(f"{head} ({ours}) if {is_ours} else ({theirs})", scope)
    overload(function, strict=False)(typed)
    cpu_target.typing_context.refresh()
    return function


@register_rewrite("before-inference")
class _StandIns(Rule):
    def __init__(self, state: Any) -> None:
        super().__init__(state)
        self.dropped: dict[int, Any] = {}  # Look-ups of methods, which a variable may call again.

    def visit(self, step: Any, value: Any) -> None:
        if not isinstance(step, ir.Assign):
            return
        if getattr(value, "op", "") == "call":
            self._call(value)
        elif stand_in := self._stand_in(self._constant(value)):
            self._replace(value, ir.Global(stand_in.__name__, stand_in, step.loc))

    def _constant(self, value: Any) -> Any:
        """What a name such as `np.linalg.norm` stands for, or None."""
        if isinstance(value, ir.Global | ir.FreeVar):
            return value.value
        if getattr(value, "op", "") == "getattr":
            module = self._constant(self.definition(value.value))
            return getattr(module, value.attr, None) if inspect.ismodule(module) else None
        return None

    def _stand_in(self, value: Any) -> Any:
        if callable(value) and isinstance(value, Hashable):
            return self.adoption.helpers.get(value) or FUNCTIONS.get(value)
        return None

    def _call(self, call: Any) -> None:
        callee, keywords = self.definition(call.func), dict(call.kws)
        callee = self.dropped.get(id(callee), callee)
        if (function := self._constant(callee)) is not None:
            if self.adoption.matches_bits and len(call.args) == 1 and not keywords:
                exact = BIT_FOR_BIT.get(self._stand_in(function) or function)
                call.func = self.named(exact) if exact else call.func
        elif getattr(callee, "attr", "") in METHODS and not call.vararg:
            call.func = self.named(_method_call(callee.attr, len(call.args), tuple(keywords)))
            call.args, call.kws = [callee.value, *call.args, *keywords.values()], ()
            if not any(callee is old for old in self.dropped.values()):
                self._replace(callee, nothing := ir.Const(None, call.loc))  # numba lacks some.
                self.dropped[id(nothing)] = callee

    def _replace(self, old: Any, new: Any) -> None:
        for block in self.state.func_ir.blocks.values():
            for step in (step for step in block.find_insts(ir.Assign) if step.value is old):
                step.value, known = new, self.state.func_ir._definitions[step.target.name]
                known[:] = [new if value is old else value for value in known]
