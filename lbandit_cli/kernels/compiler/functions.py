"""Compile one function of a kernel to LLVM's IR, with its calls to others.

This goes beneath numba's `jit` and `overload`. Those wrap every helper, optimise it in full and
generate its machine code. That takes as long as all the rest, and is of no use once it is inlined.
"""

import functools
import inspect
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import compiler, typing
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import lower_builtin

from lbandit_cli.kernels.compiler.lowering import (
    StateType,
    call_through_slot,
    declare,
    numba_type,
    template,
)
from lbandit_cli.kernels.language.state import INLINED, Virtual

_OPTIONS = {"nopython": True, "forceinline": True, "error_model": "numpy"}
# Passes for what kernels lack: `with`, `raise`, closures, and code that depends on literals.
_IDLE_PASSES = {
    "WithLifting",
    "InlineClosureLikes",
    "RewriteSemanticConstants",
    "DeadBranchPrune",
    "RewriteDynamicRaises",
    "MakeFunctionToJitFunction",
    "InlineInlinables",
    "FindLiterallyCalls",
    "LiteralUnroll",
    "LiteralPropagationSubPipelinePass",
    "NopythonRewrites",
}


class _ShortPipeline(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [step for step in pipeline.passes if step[0].__name__ not in _IDLE_PASSES]
        pipeline.finalize()
        return [pipeline]


class IrLibrary(JITCodeLibrary):
    """Optimised as a whole, with all that it calls, and not turned into machine code."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _FunctionLibrary(IrLibrary):
    def _optimize_final_module(self) -> None:
        """It is tidied as it is added, and optimised in full inside its callers."""


@functools.cache
def compiled(function: Callable[..., Any], arguments: tuple[Any, ...], result: Any = None) -> Any:
    """numba's result for these types, which holds its IR."""
    for helper in INLINED:
        if "." not in helper.__qualname__:
            _declare_function(helper)
    flags = compiler.Flags()
    cpu_target.options.parse_as_flags(flags, _OPTIONS)
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    target = cpu_target.target_context
    return compiler.compile_extra(
        *(cpu_target.typing_context, target, function, arguments, result, flags, {}),
        library=_FunctionLibrary(target.codegen(), function.__name__),
        pipeline_class=_ShortPipeline,
    )


def _call_inlined(
    context: Any, builder: Any, signature: Any, values: Any, function: Callable[..., Any]
) -> Any:
    callee = compiled(function, tuple(signature.args))
    context.add_linking_libs([callee.library])
    return context.call_internal(builder, callee.fndesc, callee.signature, values)


@functools.cache
def _declare_function(function: Callable[..., Any]) -> None:
    declare(function, lambda *given: compiled(function, given).signature)
    emit = functools.partial(_call_inlined, function=function)
    lower_builtin(function, types.VarArg(types.Any))(emit)


@functools.cache
def _bound_method(owner: StateType, member: Any) -> Any:
    def signature_for(*given: Any) -> Any:
        if not isinstance(member, Virtual):
            result = compiled(member, (owner, *given)).signature.return_type
            return typing.signature(result, *given, recvr=owner)
        wanted = map(numba_type, member.arguments)
        return typing.signature(numba_type(member.result), *wanted, recvr=owner)

    if isinstance(member, Virtual):
        emit = functools.partial(call_through_slot, method=member)
    else:
        emit = functools.partial(_call_inlined, function=member)
    key = (owner, member)
    cpu_target.target_context.insert_func_defn([(emit, key, (types.VarArg(types.Any),))])
    return types.BoundFunction(template(key, signature_for), owner)


@infer_getattr
class _Methods(AttributeTemplate):
    key = StateType

    def generic_resolve(self, owner: StateType, name: str) -> Any:
        member = inspect.getattr_static(owner.python_class, name, None)
        is_kernel = isinstance(member, Virtual) or member in INLINED
        return _bound_method(owner, member) if is_kernel else None
