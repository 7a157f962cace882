"""Find the figures that `plot` has put into a result folder."""

from pathlib import Path

from lbandit_cli.common.safe_text import file_name
from lbandit_cli.storage.manifest import Manifest

SUFFIXES = (".png", ".svg", ".pdf")


def marked_figures(folder: Path, manifest: Manifest) -> list[str]:
    """Under any name: their metadata says that they show this folder."""
    mark = manifest.figure_mark().encode()
    figures = (p for p in folder.iterdir() if p.suffix.lower() in SUFFIXES and p.is_file())
    return [path.name for path in figures if mark in path.read_bytes()]


def named_figures(manifest: Manifest) -> list[str]:
    """The default names of version 0.1, whose figures carry no mark."""
    ends = [key.split(".", i)[-1] for key in manifest.swept_keys for i in range(key.count(".") + 1)]
    stems = [f"regret-vs-{file_name(end)}" for end in ends]
    return [
        *(f"{stem}.png" for stem in stems),
        *(f"{stem}-selection.png" for stem in (*stems, manifest.results)),
    ]
