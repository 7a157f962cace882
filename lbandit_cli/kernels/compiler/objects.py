"""Turn a class's virtual methods into one self-contained module of optimised IR. Imports numba."""

import contextlib
import gc
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from lbandit_cli.common.sources import digest_of_sources
from lbandit_cli.kernels.compiler.functions import IrLibrary, compiled
from lbandit_cli.kernels.compiler.lowering import StateType, numba_type
from lbandit_cli.kernels.compiler.target import symbol_name
from lbandit_cli.kernels.language.state import State, Virtual, own_methods

DIGEST = digest_of_sources(Path(__file__).parent)
# All that the code may ask of the process that loads it, which has no numba in it.
_C_LIBRARY = {"sqrt", "exp", "expm1", "log", "log1p", "sin", "cos", "sincos", "memset", "memmove"}


class _ClassLibrary(IrLibrary):
    def __init__(self, owner: type[State]) -> None:
        super().__init__(cpu_target.target_context.codegen(), owner.__name__)
        self.exported = {symbol_name(owner, method.name) for method in own_methods(owner)}

    def _optimize_final_module(self) -> None:
        for value in (*self._final_module.functions, *self._final_module.global_variables):
            if not value.is_declaration and value.name not in self.exported:
                value.linkage = "internal"
        super()._optimize_final_module()


def _add_entry(module: ir.Module, method: Virtual) -> Any:
    """Add the function that C calls, and return the library that holds its body."""
    arguments = (StateType(method.owner), *map(numba_type, method.arguments))
    body = compiled(method.function, arguments, numba_type(method.result))
    context = cpu_target.target_context
    result, *parameters = map(context.get_value_type, (body.signature.return_type, *arguments))
    name = symbol_name(method.owner, method.name)
    entry = ir.Function(module, ir.FunctionType(result, parameters), name)
    entry.attributes.add("nounwind")
    builder = ir.IRBuilder(entry.append_basic_block())
    status, value = context.call_internal_no_propagate(
        builder, body.fndesc, body.signature, entry.args
    )
    with builder.if_then(status.is_error):  # The optimiser must remove this call.
        takes_nothing = ir.FunctionType(ir.VoidType(), [])
        builder.call(cgutils.get_or_insert_function(module, takes_nothing, "raise"), [])
    builder.ret(value)
    return body.library


@contextlib.contextmanager
def numba_settings(**wanted: Any) -> Iterator[None]:
    """For one compilation, whatever NUMBA_ variables the user has set."""
    with global_compiler_lock:
        numba.config.reload_config()  # Or the compilation would, and undo these.
        before = {name: getattr(numba.config, name) for name in wanted}
        vars(numba.config).update(wanted)
        was_collecting = gc.isenabled()
        gc.disable()  # numba makes so many objects that collecting takes a sixth of its time.
        try:
            yield
        finally:
            if was_collecting:
                gc.enable()
            vars(numba.config).update(before)


def optimised_module(owner: type[State]) -> Any:
    usual = {"DEBUGINFO_DEFAULT": 0, "EXTEND_VARIABLE_LIFETIMES": 0, "BOUNDSCHECK": None}
    with numba_settings(OPT=type(numba.config.OPT)(3), **usual):
        library = _ClassLibrary(owner)
        entries = library.create_ir_module(owner.__name__)
        for method in own_methods(owner):
            library.add_linking_library(_add_entry(entries, method))
        library.add_ir_module(entries)
        library.finalize()
    module = library._final_module
    needed = {function.name for function in module.functions if function.is_declaration}
    foreign = sorted(name for name in needed - _C_LIBRARY if not name.startswith("llvm."))
    if foreign:
        raise TypeError(
            f"a kernel of {owner.__name__} needs {foreign}: it may raise or allocate, "
            "or it calls a function that _C_LIBRARY lacks"
        )
    return module
