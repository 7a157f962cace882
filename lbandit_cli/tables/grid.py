"""A file as named columns of numbers, with the text of whatever is not a number."""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.common.errors import InputError
from lbandit_cli.common.files import as_utf8
from lbandit_cli.tables import containers
from lbandit_cli.tables.cells import CellReader, Cells
from lbandit_cli.tables.dates import is_date
from lbandit_cli.tables.layout import Layout, find_layout
from lbandit_cli.tables.options import DECIMALS, TableOptions
from lbandit_cli.tables.spelling import decimal_evidence, parse_numbers


@dataclasses.dataclass
class Column:
    name: str
    position: int
    is_named: bool
    numbers: NDArray[np.float64]  # A view of the grid's. NaN where a cell is not a number.
    texts: NDArray[np.object_] | None = None  # The cells, unless all are numbers or empty.
    holds_dates: bool = False

    def cell(self, index: int) -> str:
        if self.texts is not None:
            return str(self.texts[index]).strip()
        return "" if np.isnan(number := self.numbers[index]) else f"{number:.15g}"

    def empty_cells(self, among: NDArray[np.intp]) -> NDArray[np.intp]:
        empty = among[np.isnan(self.numbers[among])]
        return empty if self.texts is None else empty[[not self.cell(i) for i in empty]]


@dataclasses.dataclass
class Grid:
    numbers: NDArray[np.float64]
    columns: list[Column]
    rows: NDArray[np.intp]  # Each row's number in the file, from 1.
    has_header: bool = False
    spelling: str = "npy"
    notes: list[str] = dataclasses.field(default_factory=list)

    def place(self, index: int, column: Column) -> str:
        return f"row {self.rows[index]}, column {column.name!r}"

    def numbers_of(self, columns: list[Column]) -> NDArray[np.float64]:
        positions = [column.position for column in columns]
        if positions == list(range(positions[0], positions[-1] + 1)):
            return np.ascontiguousarray(self.numbers[:, positions[0] : positions[-1] + 1])
        return self.numbers.take(positions, axis=1)

    def keep_rows(self, kept: Any) -> None:
        self.rows, self.numbers = self.rows[kept], self.numbers[kept]
        for column in self.columns:
            column.numbers = self.numbers[:, column.position]
            column.texts = None if column.texts is None else column.texts[kept]


def read_grid(content: bytes, options: TableOptions) -> Grid:
    content = containers.decompressed(content)
    if containers.is_npy(content):
        array = containers.read_npy(content)
        columns = [_column("", i, Cells(array, {})) for i in range(array.shape[1])]
        return Grid(array, columns, np.arange(1, len(array) + 1))
    is_xlsx, code_page = containers.is_xlsx(content), None
    if is_xlsx:
        content = containers.xlsx_as_text(content, options.sheet)
        options = options.model_copy(update={"delimiter": "tab"})
    else:
        names = [*(options.columns or []), options.label or ""]
        content, code_page = as_utf8(content, options.encoding, names)

    layout = find_layout(content, options)
    grid = _read_text(content, layout, DECIMALS.get(options.decimal or ""))
    grid.spelling = "xlsx" if is_xlsx else f"delimiter: {layout.delimiter}, {grid.spelling}"
    if code_page:
        grid.notes.append(f"it is not UTF-8, so it was read as {code_page} (see `encoding:`)")
    if layout.title_lines:
        grid.notes.append(f"{layout.title_lines} line(s) above the table were taken as a title")
    _drop_empty_rows(grid)
    return grid


def _column(name: str, position: int, cells: Cells) -> Column:
    texts = cells.texts.get(position)
    sample = [] if texts is None else [cell for cell in texts[:200] if cell.strip()]
    holds_dates = 2 * sum(map(is_date, sample)) > len(sample)
    numbers = cells.numbers[:, position]
    return Column(name or f"c{position + 1}", position, bool(name), numbers, texts, holds_dates)


def _read_text(content: bytes, layout: Layout, decimal: str | None) -> Grid:
    sample = [cell for row in layout.sample for cell in row.cells]
    ambiguous = None
    if decimal is None:
        decimal, ambiguous = decimal_evidence(sample)
    # Where 1.234 can only be a decimal, the fast parser may have it.
    points_are_decimal = layout.delimiter != "semicolon" and not any("," in c for c in sample)
    as_text = ambiguous is not None and not points_are_decimal
    cells = CellReader(content, layout, decimal or ".", as_text).read()

    names = [" ".join(name.split()) for name in layout.names or []]
    names += [""] * (cells.numbers.shape[1] - len(names))
    columns = [_column(name, i, cells) for i, name in enumerate(names)]
    rows = layout.first_line + 1 + np.arange(len(cells.numbers))
    spelling = f"decimal: {'comma' if decimal == ',' else 'point'}"
    grid = Grid(cells.numbers, columns, rows, layout.names is not None, spelling)
    worded = [(c, c.texts) for c in columns if c.texts is not None and not c.holds_dates]
    if decimal is None and (settled := _settle_decimal(grid, worded)):
        return _read_text(content, layout, settled)
    for column, texts in worded:
        unread = np.isnan(column.numbers)
        column.numbers[unread] = parse_numbers(texts[unread].tolist(), decimal or ".")
    return grid


def _settle_decimal(grid: Grid, worded: list[tuple[Column, NDArray[np.object_]]]) -> str | None:
    """The top of the file left the decimal mark open: look at all of it."""
    doubt = None
    for column, texts in worded:
        decimal, ambiguous = decimal_evidence(texts.tolist())
        if decimal:
            return decimal
        if ambiguous is not None and not doubt:
            doubt = f"{grid.place(ambiguous, column)}: in {column.cell(ambiguous)!r}"
    if doubt:
        raise InputError(
            f"{doubt} the mark could be a decimal or a thousands separator; "
            "set `decimal: point` or `decimal: comma`"
        )
    return None


def _drop_empty_rows(grid: Grid) -> None:
    empty = np.arange(len(grid.rows))
    for column in sorted(grid.columns, key=lambda column: column.texts is not None):
        empty = column.empty_cells(empty)
    if len(empty):
        kept = np.delete(np.arange(len(grid.rows)), empty)
        if len(kept) and (between := np.count_nonzero(empty < kept[-1])):
            grid.notes.append(f"{between} empty row(s) were passed over")
        grid.keep_rows(kept)
