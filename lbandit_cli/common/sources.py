"""Digests of lbandit's own source files."""

import hashlib
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def digest_of_sources(folder: Path) -> str:
    """The same in a checkout and in a wheel, on any platform."""
    paths = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*.py")}
    texts = (paths[name].read_bytes() for name in sorted(paths) if not name.startswith("examples/"))
    return hashlib.sha256(b"".join(texts).replace(b"\r\n", b"\n")).hexdigest()


# Read at import, so that they describe the code in memory even if the files change later.
SOURCES_DIGEST = digest_of_sources(PACKAGE)
COMPILER_DIGEST = digest_of_sources(PACKAGE / "kernels" / "compiler")
