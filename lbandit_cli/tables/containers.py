"""Unpack gzip, xlsx and npy. The kind of a file is told by its content, not its name."""

import csv
import datetime
import gzip
import io
import warnings
import zipfile
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.common import limits
from lbandit_cli.common.errors import InputError, listed, suggestion
from lbandit_cli.common.files import too_large

_UNREADABLE = {b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file", b"PAR1": "a Parquet file"}


def decompressed(content: bytes) -> bytes:
    for magic, kind in _UNREADABLE.items():
        if content.startswith(magic):
            raise InputError(f"is {kind}; save it as CSV or xlsx")
    if not content.startswith(b"\x1f\x8b"):
        return content
    out = io.BytesIO()
    try:
        with gzip.open(io.BytesIO(content)) as file:
            while block := file.read(2**24):
                out.write(block)
                if out.tell() > limits.TABLE_BYTES:
                    raise too_large(limits.TABLE_BYTES)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"is a damaged gzip file ({error}); copy it again") from None
    return out.getvalue()


def is_npy(content: bytes) -> bool:
    return content.startswith(b"\x93NUMPY")


def is_xlsx(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def read_npy(content: bytes) -> NDArray[np.float64]:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError, SyntaxError) as error:
        raise InputError(f"is not a plain npy array of numbers ({error})") from None
    if array.dtype.kind not in "fiub" or array.ndim not in (1, 2) or not array.size:
        raise InputError(
            f"holds {array.dtype} of shape {array.shape}; save real numbers, rounds by coordinates"
        )
    return np.asarray(array.reshape(len(array), -1), dtype=np.float64)


def _cell_text(value: Any) -> str:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "" if value is None else " ".join(str(value).splitlines())


def _has_numbers(rows: list[tuple[Any, ...]]) -> bool:
    return any(isinstance(value, int | float) for row in rows for value in row)


def _sheets(content: bytes) -> dict[str, list[tuple[Any, ...]]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.TABLE_BYTES:
            raise too_large(limits.TABLE_BYTES)
    with warnings.catch_warnings(action="ignore"):  # About styles, which do not matter here.
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some programs record too small a range.
        return {sheet.title: list(sheet.values) for sheet in book.worksheets}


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
