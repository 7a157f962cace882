"""Write and read CSV whose floats read back exactly and whose text stays text."""

import contextlib
import csv
import io
import itertools
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.analysis.frame import Frame
from lbandit_cli.common.safe_text import escape_formula, unescape_formula

_CHUNK_ROWS = 20_000


def csv_field(value: object) -> str:
    """A value that is not defined, such as the standard error of one trial, is left empty."""
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else ""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = escape_formula(value)
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text


class CsvWriter:
    def __init__(self, path: Path, columns: Iterable[str]) -> None:
        self.columns, self.rows = list(dict.fromkeys(columns)), 0
        self.file = path.open("w", encoding="utf-8", newline="")
        self.file.write(",".join(map(csv_field, self.columns)) + "\n")

    def write(self, row: Mapping[str, Any]) -> None:
        self.write_lines([",".join([csv_field(row.get(column)) for column in self.columns]) + "\n"])

    def write_lines(self, lines: list[str]) -> None:
        self.file.writelines(lines)
        self.rows += len(lines)

    def finish(self) -> int:
        self.file.close()
        return self.rows

    def abandon(self) -> None:
        with contextlib.suppress(OSError):
            self.file.close()


def _column(cells: Sequence[str], is_text: bool) -> NDArray[Any]:
    if is_text:
        texts = {cell: unescape_formula(cell) for cell in set(cells)}
        return np.array([texts[cell] for cell in cells], dtype=object)
    if next(filter(None, cells), "") in ("True", "False"):
        return np.array([cell == "True" for cell in cells])
    try:
        return np.array(cells, dtype=np.int64)
    except (ValueError, OverflowError):
        numbers = np.array([cell or "nan" for cell in cells], dtype=np.float64)
    if np.isinf(numbers).any():
        raise ValueError("it holds an infinity")
    return numbers


def read_csv(content: bytes, texts: Collection[str]) -> Frame:
    """What `CsvWriter` wrote, exactly; or a ValueError."""
    if not content.endswith(b"\n"):
        raise ValueError("it is cut short")
    lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8-sig", newline="")
    rows = filter(None, csv.reader(lines))
    try:
        names = [unescape_formula(name) for name in next(rows, [])]
        pieces = []
        while chunk := list(itertools.islice(rows, _CHUNK_ROWS)):
            columns = zip(names, zip(*chunk, strict=True), strict=True)
            pieces.append([_column(cells, name in texts) for name, cells in columns])
    except csv.Error as error:
        raise ValueError(error) from None
    pieces = pieces or [[_column((), name in texts) for name in names]]
    return Frame({name: np.concatenate([p[i] for p in pieces]) for i, name in enumerate(names)})
