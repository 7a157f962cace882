"""Write and read CSV whose floats read back exactly and whose text stays text."""

import contextlib
import csv
import io
import math
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from lbandit_cli.common.safe_text import escape_formula, unescape_formula

if TYPE_CHECKING:
    import pandas as pd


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


def _typed(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """Of numbers or of flags, among which an empty cell is False."""
    if column.dtype.kind == "f" and np.isinf(column).any():
        raise ValueError("it holds an infinity")
    if column.dtype.kind in "fib":
        return column
    if not column.dropna().isin([True, False]).all():
        raise ValueError(f"its column {column.name} holds text")
    return column.eq(True) if len(column) else column.astype(np.int64)


def read_csv(content: bytes, texts: Collection[str]) -> "pd.DataFrame":
    """What `CsvWriter` wrote, exactly; or a ValueError."""
    import pandas as pd

    from lbandit_cli.tables.cells import EXACTLY

    if not content.endswith(b"\n"):
        raise ValueError("it is cut short")
    header = next(csv.reader(io.TextIOWrapper(io.BytesIO(content), "utf-8-sig", newline="")), [])
    names = [unescape_formula(name) for name in header]
    frame: pd.DataFrame = pd.read_csv(
        io.BytesIO(content),
        header=0,
        names=names,
        dtype={name: str for name in names if name in texts},
        keep_default_na=False,
        na_values={name: [""] for name in names if name not in texts},
        low_memory=False,
        **EXACTLY,
    )
    if not isinstance(frame.index, pd.RangeIndex):
        raise ValueError("its rows are longer than its header")
    for name in names:
        if name not in texts:
            frame[name] = _typed(frame[name])
        elif escaped := {cell: unescape_formula(cell) for cell in frame[name].unique()}:
            frame[name] = frame[name].map(escaped)
    return frame
