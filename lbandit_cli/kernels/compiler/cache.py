"""Keep compiled classes on disk, and load them without importing numba."""

import contextlib
import functools
import hashlib
import importlib.util
import inspect
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import platformdirs

from lbandit_cli.common.locks import has_locks
from lbandit_cli.common.notes import tell
from lbandit_cli.common.sources import COMPILER_DIGEST, PACKAGE, SOURCES_DIGEST
from lbandit_cli.kernels.compiler import sealed
from lbandit_cli.kernels.compiler.dependencies import Dependencies, dependencies
from lbandit_cli.kernels.compiler.prebuilt import IR_FOLDER, read_bitcode
from lbandit_cli.kernels.compiler.target import host, symbol_name, target_machine
from lbandit_cli.kernels.language.lanes import WIDTH
from lbandit_cli.kernels.language.state import State, own_methods

_NOTICE = "Compiling for this machine. Later runs reuse it."
_COMPILER = "lbandit_cli.kernels.compiler.objects"
_LOCK_SECONDS = 15.0  # Several times what any class takes to compile.
_lock = threading.RLock()
_waits_for_others = True
_loaded: dict[type, dict[str, int]] = {}
_dependencies: Callable[[Any], Dependencies] = functools.cache(dependencies)

announce: Callable[[str], None] = tell


@functools.cache
def _engine() -> Any:
    import llvmlite.binding as llvm

    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())


@functools.cache
def _build_name() -> str:
    """Differs whenever the compiler or the processor does."""
    import llvmlite

    numba = importlib.util.find_spec("numba")
    version_file = Path(numba.origin or "").with_name("_version.py") if numba else Path()
    numba_version = version_file.read_text("utf-8") if version_file.is_file() else ""
    versions = (COMPILER_DIGEST, WIDTH, sys.version, numba_version, llvmlite.__version__)
    # Code from a wheel's IR follows its files, and not the objects that name it in the cache.
    described = repr((versions, host(), IR_FOLDER.is_dir() and SOURCES_DIGEST))
    return hashlib.sha256(described.encode()).hexdigest()[:24]


@functools.cache
def _folder() -> Path | None:
    """The first place that can be written to and that no other user controls."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    roots = [os.environ.get("LBANDIT_CACHE_DIR"), platformdirs.user_cache_dir("lbandit")]
    with contextlib.suppress(OSError):
        roots.append(os.path.join(tempfile.gettempdir(), f"lbandit-{user}"))
    for root in (Path(os.path.expanduser(root)) for root in roots if root):
        with contextlib.suppress(OSError):
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            if root.lstat().st_uid == root.stat().st_uid == user:
                folder = root / _build_name()
                folder.mkdir(mode=0o700, exist_ok=True)
                if os.access(folder, os.W_OK):
                    return folder
    return None


def _path(owner: type[State]) -> Path | None:
    """Where its machine code is kept, if anywhere. Only our own classes are."""
    folder = _folder()
    if folder is None or PACKAGE not in Path(inspect.getfile(owner)).parents:
        return None
    return folder / f"{owner.__name__}-{_dependencies(owner).digest}.o"


def lacking(owners: Iterable[type[State]]) -> dict[type[State], int]:
    """The classes that the cache could hold and does not, with their sizes, the largest first."""
    paths = {owner: _path(owner) for owner in owners}
    missing = [owner for owner, path in paths.items() if path and not sealed.read(path)]
    sizes = {owner: _dependencies(owner).size for owner in missing}
    return {owner: sizes[owner] for owner in sorted(missing, key=lambda owner: -sizes[owner])}


def _compile(owner: type[State]) -> bytes:
    import llvmlite.binding as llvm

    if bitcode := read_bitcode(owner):
        return bytes(target_machine().emit_object(llvm.parse_bitcode(bitcode)))
    if _COMPILER not in sys.modules:
        announce(_NOTICE)
    from lbandit_cli.kernels.compiler.objects import optimised_module

    return bytes(target_machine().emit_object(optimised_module(owner)))


def _object_code(owner: type[State]) -> bytes:
    global _waits_for_others
    if (path := _path(owner)) is None:
        return _compile(owner)
    if code := sealed.read(path):
        return code

    from filelock import FileLock

    with contextlib.ExitStack() as held:
        # Whoever comes second waits for the first, then finds the file.
        try:
            if _waits_for_others and has_locks(path.parent):
                held.enter_context(FileLock(path.with_suffix(".lock"), timeout=_LOCK_SECONDS))
        except OSError:  # Also a timeout: the holder may have died on another node.
            _waits_for_others = False
        if code := sealed.read(path):
            return code
        code = _compile(owner)
        # The compiler is imported late, by when its files may have been edited.
        if getattr(sys.modules.get(_COMPILER), "DIGEST", COMPILER_DIGEST) == COMPILER_DIGEST:
            with contextlib.suppress(OSError):  # A torn file fails its checksum and is made again.
                sealed.write(path, code)
        return code


def machine_code(owner: type[State]) -> dict[str, int]:
    """The address of each virtual method that the class itself defines."""
    import llvmlite.binding as llvm

    with _lock:
        if owner not in _loaded:
            engine = _engine()
            engine.add_object_file(llvm.ObjectFileRef.from_data(_object_code(owner)))
            engine.finalize_object()
            _loaded[owner] = {
                method.name: engine.get_function_address(symbol_name(owner, method.name))
                for method in own_methods(owner)
            }
        return _loaded[owner]
