"""Unpack gzip, bz2, xz and zip, npz included. A file is known by its content, not its name."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Collection
from pathlib import PurePosixPath
from typing import Any

from lbandit_cli.common import limits
from lbandit_cli.common.errors import InputError, listed, suggestion
from lbandit_cli.common.files import too_large

_STREAMS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip),
    "bz2": (rb"BZh\d(1AY&SY|\x17rE8P)", bz2),
    "xz": (rb"\xfd7zXZ\x00", lzma),
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError)
_NO_TABLE = re.compile(r"(.*/)?(__MACOSX/.*|\.[^/]*|(readme|licen[cs]e)[^/]*|)", re.IGNORECASE)
_DEEPEST = 3


def is_zip(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def chosen(names: Collection[str], sheet: str | None, what: str) -> str:
    """The only table in a file, or the one that `sheet:` names."""
    found = [name for name in names if sheet in (name, PurePosixPath(name).stem, None)]
    if not names:
        raise InputError(f"holds no {what}")
    if not found:
        raise InputError(f"has no {what} {sheet!r}; {suggestion(sheet, names)}")
    if len(found) > 1:
        raise InputError(f"holds the {what}s {listed(found)}; choose one with `sheet:`")
    return found[0]


def _read_within_limit(file: Any) -> bytes:
    out = io.BytesIO()
    with file:
        while block := file.read(2**24):
            out.write(block)
            if out.tell() > limits.TABLE_BYTES:
                raise too_large(limits.TABLE_BYTES)
    return out.getvalue()


def _member(content: bytes, sheet: str | None) -> bytes | None:
    """None for a workbook, which is a zip file too."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "[Content_Types].xml" in (names := archive.namelist()):
            return None
        if "mimetype" in names:
            raise InputError("is an OpenDocument file; save it as CSV or xlsx")
        names = [name for name in names if not _NO_TABLE.fullmatch(name)]
        # With one file inside, `sheet` is left for that file.
        name = chosen(names, sheet if len(names) != 1 else None, "table")
        return _read_within_limit(archive.open(name))


def unpacked(content: bytes, sheet: str | None) -> bytes:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or encrypted Excel file; save it as CSV or xlsx")
    if re.match(rb"\x80[\x02-\x05]", content):
        raise InputError("is a pickle, which could run code; save it as CSV or Parquet")
    for _ in range(_DEEPEST):
        kind = next((k for k, (magic, _) in _STREAMS.items() if re.match(magic, content)), "zip")
        try:
            if kind in _STREAMS:
                content = _read_within_limit(_STREAMS[kind][1].open(io.BytesIO(content)))
            elif is_zip(content) and (inner := _member(content, sheet)) is not None:
                content = inner
            else:
                break
        except _DAMAGE as error:
            raise InputError(f"is a damaged {kind} file ({error}); copy it again") from None
    return content
