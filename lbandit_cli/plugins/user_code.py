"""The source of users' classes: found once, hashed, and run from memory wherever trials run."""

import ast
import contextlib
import dataclasses
import functools
import hashlib
import importlib
import importlib.abc
import importlib.machinery
import importlib.util
import sys
import sysconfig
import threading
import traceback
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from lbandit_cli.common.errors import InputError, suggestion

_OURS = __name__.partition(".")[0]
_lock = threading.RLock()
_INSTALLED = [Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")]


class Source(NamedTuple):
    path: str
    content: bytes
    is_package: bool


def describe_failure(error: BaseException) -> str:
    """The exception, and the innermost line of the user's that led to it."""
    ours = [*_INSTALLED, Path(__file__).parents[1]]
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith("<")
        and not any(Path(frame.filename).is_relative_to(folder) for folder in ours)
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


def _gather(module: str, folders: Sequence[Path]) -> dict[str, Source]:
    """The module and all that it imports from these folders, directly or not."""
    found: dict[str, Source] = {}
    waiting = [module]
    while waiting:
        lineage = _with_parents(waiting.pop())
        for depth, name in enumerate(lineage):
            if name not in found and lineage[0] != _OURS and (source := _find(name, folders)):
                found[name] = source
                waiting += _imported_names(name, source)
                for namespace in lineage[:depth]:
                    found.setdefault(namespace, Source("", b"", True))
    return found


def _digest(sources: dict[str, Source]) -> str:
    contents = sorted((name, source.content) for name, source in sources.items())
    return hashlib.sha256(repr(contents).encode()).hexdigest()


class _MemoryImporter(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def __init__(self, sources: dict[str, Source]) -> None:
        self.sources = sources

    def find_spec(self, name: str, *_: Any, **__: Any) -> importlib.machinery.ModuleSpec | None:
        if name not in self.sources:
            return None
        return importlib.util.spec_from_loader(name, self, is_package=self.sources[name].is_package)

    def exec_module(self, module: ModuleType) -> None:
        source = self.sources[module.__name__]
        module.__file__ = source.path
        if source.is_package and source.path:
            module.__path__ = [str(Path(source.path).parent)]
        exec(compile(source.content, source.path, "exec"), vars(module))


_importer = _MemoryImporter({})


@dataclasses.dataclass
class UserCode:
    """Modules from beside a config. Any other module is imported in the usual way."""

    sources: dict[str, Source] = dataclasses.field(default_factory=dict)
    digests: dict[str, str] = dataclasses.field(default_factory=dict)

    def add(self, class_name: str, folders: Sequence[Path]) -> None:
        """Find `module:Name`, and record a digest of its source under that name."""
        if class_name in self.digests:
            return
        module = class_name.partition(":")[0]
        sources = _gather(module, folders)
        if module in sources:
            for name, source in sources.items():
                _refuse_clash(name, source)
            self.sources = self.sources | sources
        else:
            sources = _installed_sources(module, folders)
        self.load(class_name)
        self.digests[class_name] = _digest(sources)

    def load(self, class_name: str) -> Any:
        module_name, _, name = class_name.partition(":")
        with _lock:
            self._activate()
            try:
                module = importlib.import_module(module_name)
            except (Exception, SystemExit) as error:
                message = f"importing {module_name} failed: {describe_failure(error)}"
                raise InputError(message) from error
        try:
            return functools.reduce(getattr, name.split("."), module)
        except AttributeError:
            classes = [key for key, value in vars(module).items() if isinstance(value, type)]
            message = f"module {module_name} has no class {name!r}; {suggestion(name, classes)}"
            raise InputError(message) from None

    def _activate(self) -> None:
        """Serve these sources, and forget modules that were run from any others."""
        if not self.sources or _importer.sources == self.sources:
            return
        for name in _importer.sources:
            if getattr(sys.modules.get(name), "__loader__", None) is _importer:
                del sys.modules[name]
        _importer.sources = self.sources
        if _importer not in sys.meta_path:
            sys.meta_path.insert(0, _importer)


def _refuse_clash(name: str, source: Source) -> None:
    loaded = sys.modules.get(name)
    if loaded is None or loaded.__loader__ is _importer or not source.path:
        return
    if Path(getattr(loaded, "__file__", None) or "").resolve() != Path(source.path).resolve():
        raise InputError(f"{source.path} has the name of a module that lbandit uses; rename it")


def _installed_sources(module: str, folders: Sequence[Path]) -> dict[str, Source]:
    """The sources of a module on Python's own path, as far as they lie in its own package."""
    top = module.partition(".")[0]
    try:
        spec = importlib.util.find_spec(top)
    except ValueError:  # A module made at run time, such as __main__, has no spec.
        return {}
    if spec is None:
        places = ", ".join(map(str, folders))
        raise InputError(f"found no module {module!r} in {places} or on Python's path")
    home = next(iter(spec.submodule_search_locations or []), spec.origin or "")
    root = Path(home).parent
    sources = _gather(module, [root])
    if any(root.is_relative_to(folder) for folder in _INSTALLED):
        return {name: source for name, source in sources.items() if name.split(".")[0] == top}
    return sources
