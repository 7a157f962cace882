"""The copy of users' code that a result folder keeps, so that its config runs anywhere."""

import contextlib
import inspect
import linecache
import sys
from pathlib import Path

from lbandit_cli.common.safe_text import file_name
from lbandit_cli.plugins.sources import Source, gather, is_installed, sources_on_path

FOLDER = "code"


def pickle_name(class_name: str) -> str:
    """Such a pickle holds bytecode, which only this version of Python reads."""
    return f"{file_name(class_name.replace(':', '.'))}.{sys.implementation.cache_tag}.pickle"


def files_of(sources: dict[str, Source]) -> dict[str, bytes]:
    return {
        name.replace(".", "/") + ("/__init__.py" if source.is_package else ".py"): source.content
        for name, source in sources.items()
        if source.path
    }


def files_behind(owner: type, modules: set[str]) -> dict[str, bytes]:
    """The source of a class that was passed itself: its modules, and its cells or its script."""
    files: dict[str, bytes] = {}
    for name in sorted(modules & sys.modules.keys() - {"__main__"}):
        with contextlib.suppress(Exception):
            files |= {} if is_installed(name) else files_of(sources_on_path(name))
    bases = (base for base in reversed(owner.__mro__) if base.__module__ == "__main__")
    methods = (m for base in bases for m in vars(base).values() if inspect.isfunction(m))
    cells = dict.fromkeys("".join(linecache.getlines(m.__code__.co_filename)) for m in methods)
    if any(cells):
        files[f"source of {file_name(owner.__name__)}.txt"] = "\n".join(cells).encode()
    return files


def has_changed(module: str, kept: Path, original: Path) -> bool | None:
    """Whether the original differs from the kept copy. None if it, or a helper of it, is gone."""
    copies, sources = gather(module, [kept]), gather(module, [original])
    originals = files_of(sources)
    if any(originals.get(name, code) != code for name, code in files_of(copies).items()):
        return True
    return None if copies.keys() - sources.keys() else False
