"""Users' text in a file name, a CSV cell or a terminal, where it must stay text."""

import hashlib
import re

from lbandit_cli.common.options import spelled_number

_LONGEST_NAME = 120  # In bytes.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def file_name(text: str, *, make_unique: bool = False) -> str:
    """One path component. Different texts give different names."""

    def escape(match: re.Match[str]) -> str:
        return "".join(f"%{byte:02X}" for byte in match[0].encode())

    name = re.sub(r"[^\w. +-]|^[-. ]|[. ]$", escape, text)
    if make_unique or len(name.encode()) > _LONGEST_NAME or _DEVICES.fullmatch(name):
        start = name.encode()[:_LONGEST_NAME].decode(errors="ignore")
        return f"{start}~{hashlib.sha256(text.encode()).hexdigest()[:8]}"
    return name


def escape_formula(text: str) -> str:
    """With a leading apostrophe where a spreadsheet would see a formula."""
    is_formula = text.startswith(_FORMULA_STARTS) or text.lstrip().startswith("=")
    return f"'{text}" if is_formula and spelled_number(text) is None else text


def unescape_formula(cell: str) -> str:
    return cell.removeprefix("'")


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
