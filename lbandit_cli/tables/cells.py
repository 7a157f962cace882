"""Split the body of a text table into cells with pandas, in pieces and on all cores."""

import io
import re
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lbandit_cli.common.errors import InputError
from lbandit_cli.common.limits import usable_cores
from lbandit_cli.tables.dates import is_date
from lbandit_cli.tables.layout import Layout
from lbandit_cli.tables.options import DELIMITERS
from lbandit_cli.tables.spelling import group_separator, undecorated, ungrouped

_PIECE_BYTES, _PIECE_BYTES_PER_COLUMN = 2**22, 20_000
# Before 3.1, pandas' own parser may miss a float by a unit in the last place.
_IS_EXACT = tuple(map(int, re.findall(r"\d+", pd.__version__)[:2])) >= (3, 1)
EXACTLY: dict[str, Any] = {} if _IS_EXACT else {"float_precision": "round_trip"}


class RaggedRowError(InputError):
    def __init__(self, line: int, cells: int, width: int) -> None:
        super().__init__(f"row {line + 1} has {cells} cells, not {width}; mend it")
        self.line = line


class Cells(NamedTuple):
    numbers: NDArray[np.float64]  # NaN where pandas read no number.
    texts: dict[int, NDArray[np.object_]]  # The columns in which it found text.


def _spans(content: bytes, start: int, size: int) -> list[tuple[int, int]]:
    """Whole lines, never cut inside quotes."""
    spans, quoted = [], content.find(b'"', start) >= 0
    while start < len(content):
        end = content.find(b"\n", start + size) + 1 or len(content)
        if quoted and content.count(b'"', start, end) % 2:
            end = len(content)
        spans.append((start, end))
        start = end
    return spans


class CellReader:
    def __init__(self, content: bytes, layout: Layout, decimal: str, as_text: bool) -> None:
        self.content, self.layout, self.decimal = content, layout, decimal
        self.delimiter = DELIMITERS[layout.delimiter]
        self.width = max(len(layout.names or []), *(len(row.cells) for row in layout.sample))
        self.as_text = as_text or self.delimiter == decimal
        self.dates = {i: object for i, cell in enumerate(layout.sample[0].cells) if is_date(cell)}
        # What the top of the file shows is taken out beforehand, so that pandas can read the rest.
        sample = "\n".join(cell for row in layout.sample for cell in row.cells).encode()
        may_rewrite = not self.as_text and layout.delimiter != "space"
        self.decorated = may_rewrite and undecorated(sample) != sample
        self.separator = group_separator(sample, decimal) if may_rewrite else None

    def read(self) -> Cells:
        size = max(_PIECE_BYTES, _PIECE_BYTES_PER_COLUMN * self.width)
        with ThreadPoolExecutor(min(usable_cores(), 8)) as pool:
            pieces = list(pool.map(self._piece, _spans(self.content, self.layout.first_byte, size)))
            ends = np.cumsum([len(piece.numbers) for piece in pieces])
            numbers = np.empty((ends[-1], self.width))
            list(pool.map(np.copyto, np.split(numbers, ends[:-1]), (p.numbers for p in pieces)))
        worded = sorted({position for piece in pieces for position in piece.texts})
        texts = {i: np.concatenate([_texts(piece, i) for piece in pieces]) for i in worded}
        return Cells(numbers, texts)

    def _piece(self, span: tuple[int, int]) -> Cells:
        frame = self._frame(*span)
        worded = [i for i, dtype in enumerate(frame.dtypes) if dtype.kind not in "fiu"]
        texts = {i: frame[i].to_numpy(dtype=object, na_value="")[1:] for i in worded}
        if worded:
            frame[worded] = np.nan
        numbers = frame.to_numpy(dtype=np.float64)[1:]
        # Whole numbers too long for 64 bits come as Python's own.
        for i, cells in texts.items():
            if pd.api.types.infer_dtype(cells) != "string":
                texts[i] = np.array([str(cell) for cell in cells], dtype=object)
        return Cells(numbers, texts)

    def _frame(self, start: int, end: int) -> pd.DataFrame:
        # A full first row of zeros, since pandas would cut short a first row that is too long.
        zeros = self.delimiter.join("0" * self.width).encode() + b"\n"
        text = b"".join((zeros, memoryview(self.content)[start:end]))
        if self.decorated:
            text = undecorated(text)
        if self.separator:
            text = ungrouped(text, self.separator, self.delimiter)
        try:
            frame: pd.DataFrame = pd.read_csv(
                io.BytesIO(text),
                sep=r"\s+" if self.delimiter == " " else self.delimiter,
                header=None,
                decimal="." if self.as_text else self.decimal,
                dtype=object if self.as_text else self.dates or None,
                keep_default_na=False,
                na_values=[""],
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
                **EXACTLY,
            )
        except pd.errors.ParserError as error:
            if found := re.search(r"line (\d+), saw (\d+)", str(error)):
                above = self.content.count(b"\n", self.layout.first_byte, start)
                row = self.layout.first_line + above + int(found[1]) - 1
                raise RaggedRowError(row - 1, int(found[2]), self.width) from None
            raise InputError(f"cannot be split into cells ({error}); check its quotes") from None
        return frame


def _texts(piece: Cells, position: int) -> NDArray[np.object_]:
    if position in piece.texts:
        return piece.texts[position]
    numbers = piece.numbers[:, position].tolist()
    return np.array([f"{x:.15g}" if x == x else "" for x in numbers], dtype=object)
