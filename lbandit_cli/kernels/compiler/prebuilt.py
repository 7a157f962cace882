"""The optimised IR that a wheel carries, which leaves a first run only the last, quick step."""

import hashlib
from pathlib import Path

from lbandit_cli.common.sources import SOURCES_DIGEST
from lbandit_cli.kernels.compiler import sealed
from lbandit_cli.kernels.compiler.target import host, symbol_name
from lbandit_cli.kernels.language.state import State

IR_FOLDER = Path(__file__).with_name("ir")


def _path(owner: type[State]) -> Path:
    """Under other sources, another llvmlite or another platform, no file has this name."""
    import llvmlite

    triple, _, _ = host()
    fit = repr((SOURCES_DIGEST, llvmlite.__version__, triple, symbol_name(owner, "")))
    return IR_FOLDER / f"{hashlib.sha256(fit.encode()).hexdigest()[:24]}.bc"


def read_bitcode(owner: type[State]) -> bytes | None:
    return sealed.read(_path(owner))


def write_bitcode(owner: type[State]) -> None:
    """Into the package itself, so this is for a copy from which a wheel is built."""
    from lbandit_cli.kernels.compiler.objects import optimised_module

    module = optimised_module(owner)
    if any(f.name.startswith(("llvm.x86.", "llvm.aarch64.")) for f in module.functions):
        raise TypeError(f"the IR of {owner.__name__} needs instructions of this very processor")
    IR_FOLDER.mkdir(exist_ok=True)
    sealed.write(_path(owner), module.as_bitcode())
