"""Find the delimiter, the title, the header and the first row, from the top of a text table."""

import collections
import csv
import dataclasses
import functools
import re
from typing import NamedTuple

from lbandit_cli.common import limits
from lbandit_cli.common.errors import InputError
from lbandit_cli.tables.dates import is_date
from lbandit_cli.tables.options import DELIMITERS, TableOptions
from lbandit_cli.tables.spelling import MISSING, readings

_SAMPLE_LINES, _SAMPLE_BYTES, _SAMPLE_COLUMNS = 200, 200_000, 40
_LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_NUMBER, _DATE, _EMPTY, _TEXT = "number", "date", "empty", "text"


class Row(NamedTuple):
    line: int  # Where it begins, from 0.
    cells: list[str]

    def kinds(self) -> list[str]:
        return [_kind(cell) for cell in self.cells[:_SAMPLE_COLUMNS]]


@dataclasses.dataclass(frozen=True)
class Layout:
    delimiter: str
    names: list[str] | None
    title_lines: int
    first_line: int  # Of the data, from 0.
    first_byte: int
    sample: list[Row]  # The first rows of the data.


@functools.lru_cache(maxsize=50_000)
def _kind(cell: str) -> str:
    if cell.lower() in MISSING:
        return _EMPTY
    return _NUMBER if readings(cell) else _DATE if is_date(cell) else _TEXT


def _top_lines(content: bytes, skip: int) -> list[bytes]:
    lines, size, filled = [], 0, 0
    for index, match in enumerate(_LINE.finditer(content)):
        lines.append(match[0])
        if index >= skip and match[0].strip():
            size, filled = size + len(match[0]), filled + 1
        if filled >= _SAMPLE_LINES or (size > _SAMPLE_BYTES and filled >= 8):
            break
    return lines


def _split(lines: list[str], delimiter: str, skip: int) -> list[Row]:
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


def _body(rows: list[Row]) -> list[Row]:
    """Rows that are surely data: the later ones of the usual width, of those with a value."""
    valued = [row for row in rows if {_NUMBER, _DATE} & set(row.kinds())]
    later = valued[len(valued) // 2 :] if len(valued) > 6 else valued[::-1]
    widths = collections.Counter(len(row.cells) for row in later)
    return [row for row in later if len(row.cells) == widths.most_common(1)[0][0]]


def _is_all_text(row: Row) -> bool:
    return _TEXT in row.kinds() and not {_NUMBER, _DATE} & set(row.kinds())


def _choose_delimiter(lines: list[str], options: TableOptions) -> str:
    explained, with_header = {}, []
    for delimiter in DELIMITERS:
        rows = _split(lines, delimiter, options.skip_rows)
        body = _body(rows)
        if not body or (len(body[0].cells) == 1) != (delimiter == "none"):
            continue
        if delimiter in ("tab", "semicolon", "pipe"):  # No number or date holds one of these.
            return delimiter
        cells = (pair for row in rows for pair in zip(row.cells, row.kinds(), strict=False))
        explained[delimiter] = sum(len(c) + 1 for c, kind in cells if kind in (_NUMBER, _DATE))
        above = (row for row in rows if row.line < min(r.line for r in body) and _is_all_text(row))
        if any(len(r.cells) == len(body[0].cells) and "," not in r.cells[0] for r in above):
            with_header.append(delimiter)
    # Of the delimiters under which most of the text reads as values, one that fits a header.
    close = [name for name in explained if explained[name] >= 0.8 * max(explained.values())]
    if options.decimal == "comma" and "none" in close and "comma" not in with_header:
        return "none"
    best = next(iter([name for name in close if name in with_header] or close), "comma")
    could_be_one = all("," in readings(line) for line in lines[options.skip_rows :] if line.strip())
    if best == "comma" and could_be_one and not options.decimal and "." not in "".join(lines):
        raise InputError(
            f"a line like {lines[-1].strip()!r} could be two columns, or one with a decimal "
            "comma; set `delimiter: comma` or `decimal: comma`"
        )
    return best


def _has_numbered_names(row: Row, usual: list[str], later: list[Row]) -> bool:
    """Whether a row with numbers in it is a header, as pandas writes for unnamed columns."""
    kinds = row.kinds()
    if any(k == _DATE and kinds[i] == _TEXT for i, k in enumerate(usual[: len(kinds)])):
        return True
    names = row.cells[1:] if row.cells[0] == "" else row.cells
    if names != [str(i) for i in range(len(names))]:
        return False
    if row.cells[0] == "":
        return True
    whole = (re.fullmatch(r"[-+]?\d+", cell) for other in later for cell in other.cells)
    if len(names) > 1 and later and not any(whole):
        return True
    if len(names) > 1 or (later and not any(whole)):
        raise InputError(
            f"row {row.line + 1}, {', '.join(names[:4])}, could be column names or data; "
            "set `header: true` or `header: false`"
        )
    return False


def _find_start(rows: list[Row], header: bool | None) -> tuple[Row | None, int]:
    """The header, and the index of the first row of data."""
    body = _body(rows)
    if not body:
        raise InputError("holds no numbers; check the file, or set `delimiter:`")
    width = len(body[0].cells)
    usual = [
        collections.Counter(k for k in column if k != _EMPTY).most_common(1)
        for column in zip(*(row.kinds() for row in body), strict=True)
    ]
    kinds = [common[0][0] if common else _EMPTY for common in usual]
    valued = [i for i, kind in enumerate(kinds) if kind in (_NUMBER, _DATE)]
    filled = [i for i, kind in enumerate(kinds) if kind != _EMPTY]

    def matches(row: Row) -> int:
        found = row.kinds()
        return sum(i < len(found) and found[i] == kinds[i] for i in valued)

    def names_the_columns(row: Row) -> bool:
        if len(row.cells) == width - 1 and width > 2:  # The index has no name, as R writes it.
            return _is_all_text(row) and all(row.cells)
        named = [i for i in filled if i < len(row.cells) and row.cells[i]]
        enough = 2 * len(named) > len(filled) or named == filled[1:] != []
        fits = not any(row.cells[width:]) or len(row.cells) <= max(len(r.cells) for r in rows[1:])
        return enough and fits and _TEXT in row.kinds() and not matches(row)

    full = (i for i, r in enumerate(rows) if 2 * matches(r) > len(valued) and len(r.cells) >= width)
    start = next(full, 0)
    if header is not False:
        for index in reversed(range(start)):
            if names_the_columns(rows[index]):
                return rows[index], index + 1
    while start and matches(rows[start - 1]) and len(rows[start - 1].cells) > width / 2:
        start -= 1  # A first row with gaps is still a row.
    if header or (header is None and _has_numbered_names(rows[start], kinds, rows[start + 1 :])):
        return rows[start], start + 1
    if header is None and start and sum(map(bool, rows[start - 1].cells)) > 1 and width > 1:
        above = rows[start - 1]
        if len(above.cells) != width and not any(" " in cell for cell in above.cells):
            raise InputError(
                f"row {above.line + 1} names {len(above.cells)} columns, but the rows below have "
                f"{width} cells; quote numbers that hold commas, or set `header: false`"
            )
    return None, start


def find_layout(content: bytes, options: TableOptions) -> Layout:
    raw_lines = _top_lines(content, options.skip_rows)
    lines = [line.decode() for line in raw_lines]
    if not any(line.strip() for line in lines[options.skip_rows :]):
        raise InputError("is empty" + (" after `skip_rows`" if options.skip_rows else ""))
    delimiter = options.delimiter or _choose_delimiter(lines, options)
    rows = _split(lines, delimiter, options.skip_rows)
    if rows and len(rows[-1].cells) > 2 * limits.DIMENSION:
        raise InputError(f"has more columns than the limit of {limits.DIMENSION:,}")
    if options.skip_rows and options.header is not None and rows:
        header, start = (rows[0], 1) if options.header else (None, 0)
    else:
        header, start = _find_start(rows, options.header)
    if start == len(rows):
        raise InputError("has a header but no rows")
    first = rows[start]
    names = header.cells if header else None
    if names and len(names) == len(first.cells) - 1 and first.cells[-1]:
        index = [row.cells[0] for row in rows[start:]]
        if index == [str(i + 1) for i in range(len(index))] or _kind(index[0]) != _NUMBER:
            names = ["", *names]
    return Layout(
        delimiter=delimiter,
        names=names,
        title_lines=rows.index(header or first),
        first_line=first.line,
        first_byte=sum(map(len, raw_lines[: first.line])),
        sample=rows[start:],
    )
