"""Write a file so that a reader finds all of it or none of it."""

import contextlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from lbandit_cli.common.errors import RunError


def partial_path(path: Path) -> Path:
    """Where a file is written until it is whole."""
    return path.with_name(f".{path.name}.partial")


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` unless the block raises."""
    partial = partial_path(path)
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def remove_together(paths: Iterable[Path], *, keep_partials: bool = False) -> None:
    """All of them or none. Windows can neither move nor remove a file that Excel has open."""
    paths, aside = list(dict.fromkeys(paths)), dict[Path, Path]()
    try:
        for path in paths:
            with contextlib.suppress(FileNotFoundError):
                aside[path] = path.replace(path.with_name(f".{path.name}.old"))
    except PermissionError:
        for original, moved in aside.items():
            moved.replace(original)
        raise RunError(f"cannot replace {path}; close the program that has it open") from None
    for path in (*aside.values(), *(() if keep_partials else map(partial_path, paths))):
        path.unlink(missing_ok=True)
