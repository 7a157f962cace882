"""Keep compiled classes on disk, and load them without importing numba."""

import contextlib
import functools
import hashlib
import importlib.util
import inspect
import os
import re
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import platformdirs

from lbandit_cli.common.locks import has_locks
from lbandit_cli.common.notes import tell
from lbandit_cli.kernels.compiler.target import host, symbol_name, target_machine
from lbandit_cli.kernels.language.state import State

_PACKAGE = Path(__file__).parents[2]
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_NOTICE = "Compiling for this machine. This takes a few seconds, once."
_MARKS_KERNEL = re.compile(rb"@virtual|@inline")
_IMPORT = re.compile(r"from (lbandit_cli[\w.]*) import (\([^)]*|.*)")
_LOCK_SECONDS = 15.0  # Several times what any class takes to compile.
_lock = threading.RLock()
_waits_for_others = True
_loaded: dict[type, dict[str, int]] = {}


def _sources_digest() -> str:
    """Of the modules that hold kernels, and of all that those import: constants are compiled in."""
    sources = {
        ".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts): (
            path.read_bytes().replace(b"\r\n", b"\n")  # As git checks them out on Windows.
        )
        for path in _PACKAGE.rglob("*.py")
    }
    waiting = [name for name, text in sources.items() if _MARKS_KERNEL.search(text)]
    compiled = set()
    while waiting:
        if (name := waiting.pop()) in sources and name not in compiled:
            compiled.add(name)
            for module, names in _IMPORT.findall(sources[name].decode()):
                inside = ["__init__", *re.findall(r"\w+", names)]
                waiting += [module, *(f"{module}.{part}" for part in inside)]
    return hashlib.sha256(b"".join(sources[name] for name in sorted(compiled))).hexdigest()


# Read at import, so that it describes the code in memory even if the files change later.
SOURCES_DIGEST = _sources_digest()

announce: Callable[[str], None] = tell


@functools.cache
def _engine() -> Any:
    import llvmlite.binding as llvm

    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())


@functools.cache
def _build_name() -> str:
    """Differs whenever the sources, the compiler or the processor do."""
    import llvmlite

    numba = importlib.util.find_spec("numba")
    version_file = Path(numba.origin or "").with_name("_version.py") if numba else Path()
    numba_version = version_file.read_text("utf-8") if version_file.is_file() else ""
    described = repr((SOURCES_DIGEST, numba_version, llvmlite.__version__, host()))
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


def _read(path: Path) -> bytes | None:
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    return code if hashlib.sha256(code).digest() == checksum else None


def _compile(owner: type[State]) -> bytes:
    if "lbandit_cli.kernels.compiler.objects" not in sys.modules:
        announce(_NOTICE)
    from lbandit_cli.kernels.compiler.objects import object_code

    return object_code(owner)


def _object_code(owner: type[State]) -> bytes:
    global _waits_for_others
    folder = _folder()
    # The digest does not cover classes from outside the package.
    if folder is None or _PACKAGE not in Path(inspect.getfile(owner)).parents:
        return _compile(owner)
    path = folder / symbol_name(owner, "o")
    if code := _read(path):
        return code

    from filelock import FileLock

    with contextlib.ExitStack() as held:
        # Whoever comes second waits for the first, then finds the file.
        try:
            if _waits_for_others and has_locks(folder):
                held.enter_context(FileLock(path.with_suffix(".lock"), timeout=_LOCK_SECONDS))
        except OSError:  # Also a timeout: the holder may have died on another node.
            _waits_for_others = False
        if code := _read(path):
            return code
        code = _compile(owner)
        with contextlib.suppress(OSError):  # A torn file fails its checksum and is made again.
            path.write_bytes(hashlib.sha256(code).digest() + code)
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
                name: engine.get_function_address(symbol_name(owner, name))
                for name, method in owner.methods.items()
                if method.owner is owner
            }
        return _loaded[owner]
