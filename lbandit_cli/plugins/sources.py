"""Find the source of users' modules, and tell their code from that of installed packages."""

import ast
import contextlib
import dis
import hashlib
import importlib.util
import sys
import sysconfig
import traceback
import types
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from lbandit_cli.common.errors import InputError
from lbandit_cli.common.sources import PACKAGE

_OURS = ("lbandit", "lbandit_cli")
_INSTALLED = [Path(sysconfig.get_path("stdlib")), *(PACKAGE.with_name(name) for name in _OURS)]
# lbandit's own packages. An upgrade of these replays no trial.
_RECORDED_ELSEWHERE = {*_OURS, "numpy", "scipy", "numba", "pandas", "matplotlib"}


class Source(NamedTuple):
    path: str
    content: bytes
    is_package: bool


def is_installed_file(name: str) -> bool:
    path = Path(name)
    return bool({"site-packages", "dist-packages"} & set(path.parts)) or any(
        path.is_relative_to(folder) for folder in _INSTALLED
    )


def is_installed(module_name: str) -> bool:
    """Whether an imported module came with Python or a package, and so is not being edited."""
    module = sys.modules.get(module_name)
    if module is None or module_name == "__main__":
        return False
    file = getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", ())), None)
    if file is None:
        top = module_name.partition(".")[0]
        return top in sys.stdlib_module_names or (top != module_name and is_installed(top))
    return is_installed_file(file)


def describe_failure(error: BaseException) -> str:
    """The exception, and the innermost line of the user's that led to it."""
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not is_installed_file(frame.filename)
        and (not frame.filename.startswith("<") or frame.filename.startswith("<ipython"))
    ]
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


def _imported_names(module: str, source: Source) -> Iterator[str]:
    package = module if source.is_package else module.rpartition(".")[0]
    with contextlib.suppress(SyntaxError, ValueError, ImportError):  # Importing will report it.
        for node in ast.walk(ast.parse(source.content)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{base}.{alias.name}" for alias in node.names)


def _find(module: str, folders: Sequence[Path]) -> Source | None:
    for folder in folders:
        stem = folder.joinpath(*module.split("."))
        for path in (stem / "__init__.py", stem.with_suffix(".py")):
            if path.is_file():
                return Source(str(path), path.read_bytes(), path.name == "__init__.py")
    return None


def _with_parents(module: str) -> list[str]:
    parts = module.split(".")
    return [".".join(parts[: depth + 1]) for depth in range(len(parts))]


def gather(module: str, folders: Sequence[Path]) -> dict[str, Source]:
    """The module and all that it imports from these folders, directly or not."""
    found: dict[str, Source] = {}
    waiting = [module]
    while waiting:
        lineage = _with_parents(waiting.pop())
        for depth, name in enumerate(lineage):
            if name not in found and lineage[0] not in _OURS and (source := _find(name, folders)):
                found[name] = source
                waiting += _imported_names(name, source)
                for namespace in lineage[:depth]:
                    found.setdefault(namespace, Source("", b"", True))
    return found


def digest(sources: dict[str, Source]) -> str:
    contents = sorted((name, source.content) for name, source in sources.items())
    return hashlib.sha256(repr(contents).encode()).hexdigest()


def package_identity(module: str) -> str:
    """Changes with an installed package's code, also where it has no `__version__`."""
    top = module.partition(".")[0]
    if top in _RECORDED_ELSEWHERE or top in sys.stdlib_module_names:
        return str(getattr(sys.modules.get(top), "__version__", ""))
    spec = importlib.util.find_spec(top)
    folders = map(Path, spec.submodule_search_locations or []) if spec else ()
    files = sorted(file for folder in folders for file in folder.rglob("*.py"))
    found = hashlib.sha256()
    for file in files or ([Path(spec.origin)] if spec and spec.origin else []):
        with contextlib.suppress(OSError):
            found.update(file.read_bytes())
    return found.hexdigest()


def outside_imports(sources: dict[str, Source]) -> list[str]:
    """The names that these sources import, but for their own and Python's."""
    names = {name for module, own in sources.items() for name in _imported_names(module, own)}
    known = {*sources, *_RECORDED_ELSEWHERE, *sys.stdlib_module_names, "__main__"}
    return sorted(name for name in names if name.partition(".")[0] not in known)


def home_of(module: str) -> Path | None:
    """The folder on Python's path in which the module's package lies."""
    top = module.partition(".")[0]
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        return None
    if spec is None:
        return None
    return Path(next(iter(spec.submodule_search_locations or []), spec.origin or "")).parent


def sources_on_path(module: str, folders: Sequence[Path] = ()) -> dict[str, Source]:
    """The sources of a module on Python's own path, as far as they lie in its own package."""
    top = module.partition(".")[0]
    if (home := home_of(module)) is None:
        places = ", ".join(map(str, folders))
        raise InputError(f"found no module {module!r} in {places} or on Python's path")
    sources = gather(module, [home])
    if is_installed_file(str(home)):
        return {name: source for name, source in sources.items() if name.split(".")[0] == top}
    return sources


def instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    """With those of the functions that it defines."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from instructions(constant)
