"""How numbers are spelled: signs, currencies, percent, decimal marks and thousands."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

MISSING = frozenset(["", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "?", "."])

_CURRENCIES = ("US$", "R$", "$", "€", "£", "¥", "￥", "₹", "₩", "₽", "₺", "₿")
_REWRITES = [
    ("\N{MINUS SIGN}", "-"),
    *((space, " ") for space in "\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}"),
    ("\N{RIGHT SINGLE QUOTATION MARK}", "'"),
    *((sign, "") for sign in _CURRENCIES),
    ("- ", "-"),
    (" %", "%"),
    ("%", "e-2"),  # Exact, where dividing by 100 would round a second time.
]
_BARE = re.compile(r"[-+.,0-9]*")
_CURRENCY_CODES = re.compile(r"\b(?:USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|kr|zł|Kč)\b")


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{thousands} ']\d{{3}})+|(?:,\d\d)+,\d{{3}})"
    size = rf"(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    return re.compile(rf"[-+]?{size}|\( *{size} *\)", re.ASCII)


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_PYTHON = {".": str.maketrans("(", "-", ", ')"), ",": str.maketrans("(,", "-.", ". ')")}
# Only a leading zero matters to the grammar, so cells fall into few shapes.
_TO_SHAPE = str.maketrans("0123456789", "1" * 10)
_GROUPED_ZERO = re.compile(r"^[-+(]?0\d*[ '.,]\d{3}", re.MULTILINE)


def undecorated(text: bytes) -> bytes:
    """Without currency signs, and with percent as an exponent. Works on a whole file at once."""
    has_unicode = not text.isascii()
    for old, new in _REWRITES:
        # Searching for a single byte is much faster than searching for several.
        if (has_unicode or old.isascii()) and all(byte in text for byte in old.encode()):
            text = text.replace(old.encode(), new.encode())
    return text


def group_separator(sample: bytes, decimal: str) -> str | None:
    """The thousands separator of the first number that has one, among lines that are cells."""
    marks = rb"[%s ']" % (b"," if decimal == "." else b".")
    found = re.search(rb"(?m)^ ?[-+]?\d{1,3}(%s)\d{3}(?!\d)" % marks, undecorated(sample))
    return found[1].decode() if found else None


def ungrouped(text: bytes, separator: str, delimiter: str) -> bytes:
    """Without the separators that plainly group thousands. Any other stays, and is judged later."""
    margin = 4
    padded = np.frombuffer(b"".join((b"\n" * margin, text, b"\n" * margin)), dtype=np.uint8)

    def at(mask: NDArray[Any], offset: int) -> NDArray[Any]:
        return mask[margin + offset : margin + offset + len(text)]

    digit, mark = padded - ord("0") < 10, padded == ord(separator)
    if separator == delimiter:
        mark &= np.logical_xor.accumulate(padded == ord('"'))
    opening = np.logical_or.reduce([padded == ord(c) for c in f'{delimiter}\n" -']) & ~mark
    leading = digit & (padded != ord("0"))
    leading[1:] &= opening[:-1]
    before = at(leading, -1) | at(digit, -1) & (
        at(leading, -2) | at(digit, -2) & (at(leading, -3) | at(digit, -3) & at(mark, -4))
    )
    after = at(digit, 1) & at(digit, 2) & at(digit, 3) & ~at(digit, 4)
    kept: bytes = (at(padded, 0) * ~(at(mark, 0) & before & after)).tobytes()
    return kept.translate(None, b"\0")


def _plain(cells: Sequence[str]) -> list[str]:
    text = undecorated("\0".join(cells).replace("\n", " ").encode()).decode()
    if re.search("[A-DF-Zkz]|EUR", text):
        text = _CURRENCY_CODES.sub("", text)
    return list(map(str.strip, text.split("\0")))


def readings(cell: str) -> set[str]:
    """The decimal marks under which the cell is a number."""
    plain = cell if _BARE.fullmatch(cell) else _plain([cell])[0]
    return {mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(plain)}


def parse_numbers(cells: Sequence[str], decimal: str) -> NDArray[np.float64]:
    """NaN where a cell is not a number."""
    if not cells:
        return np.zeros(0)
    plain = _plain(cells)
    text, grammar = "\n".join(plain), _GRAMMARS[decimal]
    shapes = set(text.translate(_TO_SHAPE).split("\n"))
    if not all(map(grammar.fullmatch, shapes)) or _GROUPED_ZERO.search(text):
        text = "\n".join(cell if grammar.fullmatch(cell) else "nan" for cell in plain)
    return np.array(text.translate(_TO_PYTHON[decimal]).split("\n"), dtype=np.float64)


def decimal_evidence(cells: Sequence[str]) -> tuple[str | None, int | None]:
    """The mark that most cells allow alone; or else the first, like 1,234, that allows both."""
    votes, ambiguous = {".": 0, ",": 0}, None
    for index, cell in enumerate(cells):
        if "." in cell or "," in cell:
            marks = readings(cell)
            if len(marks) == 1:
                votes[marks.pop()] += 1
                if max(votes.values()) == 100:
                    break
            elif marks and ambiguous is None:
                ambiguous = index
    if any(votes.values()):
        return max(votes, key=votes.__getitem__), None
    return None, ambiguous
