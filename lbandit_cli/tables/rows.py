"""Lines of a text table as rows of cells; and the row at which a table ends."""

import csv
import functools
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lbandit_cli.tables.dates import is_date
from lbandit_cli.tables.options import DELIMITERS
from lbandit_cli.tables.spelling import MISSING, readings

_SAMPLE_COLUMNS = 40
LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
NUMBER, DATE, EMPTY, TEXT = "number", "date", "empty", "text"
_SPOILED = re.compile(r"#.*|[-+]?inf(inity)?|err(or|:.*)?", re.IGNORECASE)  # A number gone wrong.


class Row(NamedTuple):
    line: int  # Where it begins, from 0.
    cells: list[str]

    def kinds(self) -> list[str]:
        return [kind_of(cell) for cell in self.cells[:_SAMPLE_COLUMNS]]

    def values(self) -> int:
        return sum(kind in (NUMBER, DATE) for kind in self.kinds())

    def words(self) -> dict[int, str]:
        """By column."""
        texts = (i for i, kind in enumerate(self.kinds()) if kind == TEXT)
        return {i: self.cells[i] for i in texts if not _SPOILED.fullmatch(self.cells[i])}


@functools.lru_cache(maxsize=50_000)
def kind_of(cell: str) -> str:
    if cell.lower() in MISSING:
        return EMPTY
    return NUMBER if readings(cell) else DATE if is_date(cell) else TEXT


def split(lines: list[str], delimiter: str, skip: int) -> list[Row]:
    """The rows that are not empty."""
    lines = [line.removeprefix("#") for line in lines[skip:]]  # As numpy.savetxt marks its header.
    if delimiter == "space":
        lines = [line.replace("\t", " ").strip(" \r\n") for line in lines]
    reader = csv.reader(lines, delimiter=DELIMITERS[delimiter], skipinitialspace=True)
    rows, line = [], skip
    try:
        for cells in reader:
            if any(stripped := [cell.strip() for cell in cells]):
                rows.append(Row(line, stripped))
            line = skip + reader.line_num
    except csv.Error:  # A field too long for any table: this is not the delimiter.
        return []
    return rows


def text_columns(data: Sequence[Row]) -> set[int]:
    kinds = zip(*(row.kinds() for row in data[:20]), strict=False)
    return {i for i, column in enumerate(kinds) if 2 * column.count(TEXT) > len(column)}


def first_break(
    lines: Sequence[bytes],
    suspects: Iterable[int],
    delimiter: str,
    data: Sequence[Row],
    names: Sequence[Sequence[str]] | None = None,
) -> int | None:
    """The first suspect that is a title or a header, and not a row whose cells are spoiled."""

    def row_at(line: int) -> Row | None:
        texts = [text.decode() for text in lines[line : line + 1]]
        return next(iter(split(texts, delimiter, 0)), None)

    own_text, width = text_columns(data), len(data[0].cells)
    for line in suspects:
        row, following = row_at(line), row_at(line + 1)
        if not row or row.values() or not (words := row.words()) or lines[line].startswith(b"#"):
            continue
        is_like_data = set(words) <= own_text and len(row.cells) == width
        if row_at(line - 1) is None and not is_like_data:
            return line
        if width == 1:
            is_break = bool(names and row.cells[0] in names[0])
        elif is_like_data:
            is_break = False
        elif list(words) == [0]:
            is_title = len(row.cells) == 1 or " " in words[0]
            is_break = is_title or not (following and following.values())
        else:
            spelled = set(words.values())
            is_break = len(spelled) > 1 or any(spelled <= set(n) for n in names or ())
        if is_break:
            return line
    return None
