"""One sheet of an xlsx workbook, as text."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from typing import Any

from lbandit_cli.common import limits
from lbandit_cli.common.errors import InputError, listed, suggestion
from lbandit_cli.common.files import too_large

UNCOMPUTED = "#UNCOMPUTED"  # In the place of a formula whose value was never stored.


def _cell_text(value: Any) -> str:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "" if value is None else " ".join(str(value).splitlines())


def _has_numbers(rows: list[tuple[Any, ...]]) -> bool:
    return any(
        isinstance(value, int | float) or value == UNCOMPUTED for row in rows for value in row
    )


def _sheets(content: bytes) -> dict[str, list[tuple[Any, ...]]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.TABLE_BYTES:
            raise too_large(limits.TABLE_BYTES)
        sheets = (name for name in archive.namelist() if "worksheets/" in name)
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
            stored.title: [
                tuple(map(_value, *rows)) for rows in zip(stored.rows, typed.rows, strict=True)
            ]
            for stored, typed in zip(rows_of(data_only=True), rows_of(), strict=True)
        }


def _value(stored: Any, typed: Any) -> Any:
    # A formula that gave empty text is stored as text, and is an empty cell.
    is_uncomputed = typed.data_type == "f" and stored.value is None and stored.data_type == "n"
    return UNCOMPUTED if is_uncomputed else stored.value


def xlsx_as_text(content: bytes, sheet: str | None) -> bytes:
    """One sheet as tab-separated text, a line per row, to be read as any text is."""
    try:
        sheets = _sheets(content)
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"is not an xlsx workbook ({error}); unpack it, or save it again"
        ) from None
    if sheet is None:
        filled = [name for name, rows in sheets.items() if _has_numbers(rows)]
        filled = filled or [name for name, rows in sheets.items() if rows]
        if len(filled) > 1:
            raise InputError(f"has tables on the sheets {listed(filled)}; choose one with `sheet:`")
        if not filled:
            return b""
        sheet = filled[0]
    elif sheet not in sheets:
        raise InputError(f"has no sheet {sheet!r}; {suggestion(sheet, sheets)}")
    width = max(map(len, sheets[sheet]), default=0)
    out = io.StringIO()
    csv.writer(out, delimiter="\t", lineterminator="\n").writerows(
        [*map(_cell_text, row), *[""] * (width - len(row))] for row in sheets[sheet]
    )
    return out.getvalue().encode()
