"""Write CSV whose floats read back exactly and whose text stays text."""

import contextlib
import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from lbandit_cli.common.safe_text import to_cell

Row = dict[str, Any]


def cell(value: object) -> str:
    """A value that is not defined, such as the standard error of one trial, is left empty."""
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else ""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = to_cell(value)
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text


class CsvWriter:
    def __init__(self, path: Path, columns: Iterable[str]) -> None:
        self.columns, self.rows = list(dict.fromkeys(columns)), 0
        self.file = path.open("w", encoding="utf-8", newline="")
        self.file.write(",".join(map(cell, self.columns)) + "\n")

    def write(self, row: Mapping[str, Any]) -> None:
        self.write_lines([",".join([cell(row.get(column)) for column in self.columns]) + "\n"])

    def write_lines(self, lines: list[str]) -> None:
        self.file.writelines(lines)
        self.rows += len(lines)

    def finish(self) -> int:
        self.file.close()
        return self.rows

    def abandon(self) -> None:
        with contextlib.suppress(OSError):
            self.file.close()
