"""Import users' modules: from memory for trials, and in the usual way for `make_learner`."""

import atexit
import contextlib
import functools
import importlib
import importlib.abc
import importlib.machinery
import importlib.util
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from lbandit_cli.common.errors import InputError, suggestion
from lbandit_cli.plugins.sources import Source, describe_failure

_lock = threading.RLock()


def import_class(class_name: str) -> Any:
    module_name, _, name = class_name.partition(":")
    try:
        module = importlib.import_module(module_name)
    except (Exception, SystemExit) as error:
        raise InputError(f"importing {module_name} failed: {describe_failure(error)}") from error
    try:
        return functools.reduce(getattr, name.split("."), module)
    except AttributeError:
        classes = [key for key, value in vars(module).items() if isinstance(value, type)]
        mend = suggestion(name, classes)
        if module_name == "__main__":
            mend = "a class from a notebook or script runs only there, unless you move it to a file"
        raise InputError(f"module {module_name} has no class {name!r}; {mend}") from None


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


@contextlib.contextmanager
def serving(sources: dict[str, Source]) -> Iterator[None]:
    """Within the block, imports find these sources. Afterwards the process's own are back."""
    tops = {name.partition(".")[0] for name in sources}

    def take_out() -> dict[str, ModuleType]:
        names = [name for name in list(sys.modules) if name.partition(".")[0] in tops]
        return {name: sys.modules.pop(name) for name in names}

    with _lock:
        importer, own = _MemoryImporter(sources), take_out()
        sys.meta_path.insert(0, importer)
    try:
        yield
    finally:
        with _lock:
            sys.meta_path.remove(importer)
            take_out()
            sys.modules.update(own)


_served: dict[str, Source] = {}
_service = contextlib.ExitStack()
atexit.register(_service.close)


def import_served(class_name: str, sources: dict[str, Source]) -> Any:
    """In a worker. The sources stay, for imports inside methods, until others take their place."""
    global _served
    with _lock:
        is_served = class_name.partition(":")[0] in _served
        if (sources or is_served) and sources != _served:
            _service.close()
            _service.enter_context(serving(sources))
            _served = sources
        return import_class(class_name)


class _FolderFinder(importlib.abc.MetaPathFinder):
    """Remembers where modules were found, which importlib.reload asks again."""

    def __init__(self) -> None:
        self.folders: dict[str, str] = {}

    def find_spec(self, name: str, *_: Any, **__: Any) -> importlib.machinery.ModuleSpec | None:
        if name not in self.folders:
            return None
        return importlib.machinery.PathFinder.find_spec(name, [self.folders[name]])


_finder = _FolderFinder()


def import_from(class_name: str, folder: Path) -> Any:
    """As `import` would if the folder came first on Python's path."""
    with _lock:
        before, bytecode = set(sys.modules), sys.dont_write_bytecode
        sys.path.insert(0, str(folder))
        # Cached bytecode would hide an edit of the same size within the same second.
        sys.dont_write_bytecode = True
        importlib.invalidate_caches()
        try:
            return import_class(class_name)
        finally:
            sys.path.remove(str(folder))
            sys.dont_write_bytecode = bytecode
            for name in set(sys.modules) - before:
                if (folder / name).is_dir() or (folder / f"{name}.py").is_file():
                    _finder.folders[name] = str(folder)
            if _finder.folders and _finder not in sys.meta_path:
                sys.meta_path.append(_finder)
