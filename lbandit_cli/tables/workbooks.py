"""One sheet of an xlsx workbook."""

import csv
import dataclasses
import datetime
import decimal
import io
import re
import warnings
import zipfile
from typing import Any

from lbandit_cli.common import limits
from lbandit_cli.common.errors import InputError, listed, suggestion
from lbandit_cli.common.files import too_large
from lbandit_cli.tables.grid import Grid
from lbandit_cli.tables.options import TableOptions
from lbandit_cli.tables.text import text_grid

UNCOMPUTED = "#UNCOMPUTED"  # In the place of a formula whose value was never stored.


def _cell_text(value: Any) -> str:
    if isinstance(value, float) and value % 1 > 0:  # As 1125e-3, which no decimal mark changes.
        sign, digits, exponent = decimal.Decimal(repr(value)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    whole = int(value) if isinstance(value, float) and value % 1 == 0 else value
    return "" if value is None else " ".join(str(whole).splitlines())


def _sheets(content: bytes) -> dict[str, list[tuple[Any, ...]]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.TABLE_BYTES:
            raise too_large(limits.TABLE_BYTES)
        sheets = (name for name in archive.namelist() if "worksheets/" in name)
        asks_to_compute = bool(re.search(rb'fullCalcOnLoad="[1t]', archive.read("xl/workbook.xml")))
        has_formulas = any(re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in sheets)

    def rows_of(**options: bool) -> Any:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, **options)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some programs record too small a range.
        return book.worksheets

    with warnings.catch_warnings(action="ignore"):  # About styles, which do not matter here.
        if not has_formulas:
            return {sheet.title: list(sheet.values) for sheet in rows_of(data_only=True)}
        return {
            stored.title: _values(stored, typed, asks_to_compute)
            for stored, typed in zip(rows_of(data_only=True), rows_of(), strict=True)
        }


def _values(stored: Any, typed: Any, asks_to_compute: bool) -> list[tuple[Any, ...]]:
    """A writer that cannot compute stores nothing, or zeros and a request to compute on opening."""
    rows = [list(zip(*pair, strict=True)) for pair in zip(stored.rows, typed.rows, strict=True)]
    computed = {a.column for row in rows for a, b in row if b.data_type == "f" and a.value}

    def value(kept: Any, written: Any) -> Any:
        if written.data_type != "f" or kept.data_type != "n" or kept.value:
            return kept.value
        is_stand_in = asks_to_compute and kept.column not in computed
        return UNCOMPUTED if kept.value is None or is_stand_in else kept.value

    return [tuple(value(*cell) for cell in row) for row in rows]


def xlsx_grid(content: bytes, options: TableOptions) -> Grid:
    """The sheet goes through tab-separated text, so that its layout is found as any file's is."""
    sheet = options.sheet
    try:
        sheets = _sheets(content)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"is not an xlsx workbook ({error}); unpack or save it again") from None
    if sheet is None:
        cells = ((name, value) for name in sheets for row in sheets[name] for value in row)
        filled = [*{n: None for n, v in cells if isinstance(v, int | float) or v == UNCOMPUTED}]
        filled = filled or [name for name, rows in sheets.items() if rows]
        if len(filled) > 1:
            raise InputError(f"has tables on the sheets {listed(filled)}; choose one with `sheet:`")
        if not filled:
            raise InputError("is empty")
        sheet = filled[0]
    elif sheet not in sheets:
        raise InputError(f"has no sheet {sheet!r}; {suggestion(sheet, sheets)}")
    width = max(map(len, sheets[sheet]), default=0)
    out = io.StringIO()
    csv.writer(out, delimiter="\t", lineterminator="\n").writerows(
        [*map(_cell_text, row), *[""] * (width - len(row))] for row in sheets[sheet]
    )
    grid = text_grid(out.getvalue().encode(), options.model_copy(update={"delimiter": "tab"}))
    return dataclasses.replace(grid, spelling="xlsx")
