"""Read a user's file, and bring its text to UTF-8."""

import codecs
import os
from collections.abc import Sequence
from pathlib import Path

from lbandit_cli.common.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949", "cp950")


def too_large(limit: int) -> InputError:
    return InputError(f"is larger than the limit of {limit // 2**20:,} MiB; use a smaller file")


def system_path(given: str | os.PathLike[str]) -> Path:
    """A user's path with `~` expanded, also where the locale cannot encode it."""
    text = os.fspath(given)
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        text = os.fsdecode(text.encode())
    return Path(os.path.expanduser(text))


def read_bytes(path: Path, limit: int, if_missing: str = "check the path") -> bytes:
    try:
        if path.is_dir():
            raise InputError("is a folder, not a file; name a file in it")
        if path.stat().st_size > limit:
            raise too_large(limit)
        with path.open("rb") as file:
            content = file.read() if path.is_file() else file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"no such file; {if_missing}") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(content) > limit:
        raise too_large(limit)
    return content


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > min(len(content), 2000) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(content: bytes, names: Sequence[str]) -> str:
    """The first Windows code page in which the names that the user asked for appear."""
    readable = []
    for encoding in _CODE_PAGES:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if all(name.isascii() or name in text for name in names):
            return encoding
        readable.append(encoding)
    return readable[0] if readable else "latin-1"


def as_utf8(
    content: bytes, encoding: str | None = None, names: Sequence[str] = ()
) -> tuple[bytes, str | None]:
    """The text with no byte-order mark, and the code page if one had to be assumed."""
    assumed = None
    encoding = encoding or _marked_encoding(content)
    if encoding is None and not content.isascii():
        try:
            content.decode()
        except UnicodeDecodeError:
            encoding = assumed = _code_page(content, names)
    if encoding:
        try:
            content = content.decode(encoding).encode().removeprefix(codecs.BOM_UTF8)
        except UnicodeError as error:
            raise InputError(f"is not valid {encoding} ({error}); save it as UTF-8") from None
    if b"\0" in content:
        raise InputError("is not a text file, or is damaged: it holds zero bytes")
    return content, assumed
