"""From a file to one loss vector per round."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.common import limits
from lbandit_cli.common.errors import InputError, listed
from lbandit_cli.common.files import read_bytes
from lbandit_cli.tables.columns import assign_roles, label_signs, put_oldest_first
from lbandit_cli.tables.grid import Column, Grid, read_grid
from lbandit_cli.tables.options import TableOptions
from lbandit_cli.tables.table import Table

Floats = NDArray[np.float64]
_WAYS_OUT = "mend the cell, or set `missing:` to drop, zero or previous"


def read_table(path: Path, options: TableOptions) -> Table:
    """Raise an InputError that names the row and the column, but not the file."""
    example = path.name in ("sp500_dataset.csv.gz", "shuttle.csv.gz")
    mend = "run `make data` in lbandit's checkout" if example else "paths start at the config"
    content = read_bytes(path, limits.TABLE_BYTES, mend)
    with ThreadPoolExecutor(1) as pool:
        digest = pool.submit(lambda: hashlib.sha256(content).hexdigest())
        grid = read_grid(content, options)
    if not len(grid.rows):
        raise InputError("has no rows")
    roles = assign_roles(grid, options)
    names = [column.name for column in roles.coordinates]
    if len(names) > limits.DIMENSION:
        raise InputError(f"has {len(names):,} columns, above the limit of {limits.DIMENSION:,}")
    put_oldest_first(grid, roles.dates, options)
    description = [f"{len(grid.rows):,} rows ({grid.spelling})", f"columns used: {listed(names)}"]
    description.append(f"left out: {listed(roles.left_out) or 'none'}")

    columns = list(roles.coordinates)
    if roles.label:
        signs, classes = label_signs(roles.label, options.positive)
        roles.label.numbers[:] = signs
        columns.append(roles.label)
        description.append(f"label: {roles.label.name} ({classes})")
    values, rows = _without_gaps(grid, columns, grid.numbers_of(columns), options)
    if options.values == "prices":
        with np.errstate(over="ignore"):
            values, rows = 1 - values[1:] / values[:-1], rows[1:]
    elif options.values == "labelled":
        values = 0.0 - values[:, -1:] * values[:, :-1]
    elif options.values == "returns":
        np.subtract(0.0, values, out=values)
    if not len(values):
        raise InputError(f"leaves no round to play as {options.values}; it needs more full rows")
    return Table(values, _row_norms(values), rows, names, digest.result(), description, grid.notes)


def _row_norms(values: Floats) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        norms = np.sqrt(np.einsum("ij,ij->i", values, values))
        if not 1e-100 < norms.max() < 1e100:  # The squares may have left float64's range.
            norms = np.hypot.reduce(np.abs(values), axis=1)
    return np.asarray(norms)


def _complaint(grid: Grid, column: Column, index: int) -> str:
    cell, place = column.cell(index), grid.place(index, column)
    if grid.has_header and not column.is_named:
        filled = int(np.isfinite(column.numbers).argmax())
        return f"row {grid.rows[filled]} has more cells than the header has names; mend it"
    if np.isfinite(column.numbers[index]):
        return f"{place}: a price must be above zero, not {cell}; {_WAYS_OUT}"
    fault = f"{cell!r} is not a finite number" if cell else "the cell is empty"
    if not np.isfinite(column.numbers).any():
        return (
            f"{place}: {fault}, and the column has no number at all; list the others in `columns:`"
        )
    if index == 0 and cell and not grid.has_header:
        return f"{place}: {fault}; set `header: true` if that row holds names, or {_WAYS_OUT}"
    return f"{place}: {fault}; {_WAYS_OUT}"


def _without_gaps(
    grid: Grid, columns: list[Column], values: Floats, options: TableOptions
) -> tuple[Floats, NDArray[np.intp]]:
    usable = np.isfinite(values)
    if options.values == "prices":
        usable &= values > 0
    if usable.all():
        return values, grid.rows
    useless = ~usable.any(axis=0)
    row, position = (0, useless.argmax()) if useless.any() else np.argwhere(~usable)[0]
    if options.missing == "error" or useless.any():
        raise InputError(_complaint(grid, columns[position], int(row)))
    grid.notes.append(
        f"`missing: {options.missing}` applied to {np.count_nonzero(~usable)} cell(s), "
        f"the first in {grid.place(int(row), columns[position])}"
    )
    if options.missing == "drop":
        kept = usable.all(axis=1)
        return values[kept], grid.rows[kept]
    if options.missing == "zero" and options.values != "prices":
        return np.where(usable, values, 0.0), grid.rows
    # A price that stays the same is a loss of zero, also before its first quote.
    source = np.maximum.accumulate(np.where(usable, np.arange(len(values))[:, None], -1), axis=0)
    filled = np.take_along_axis(values, np.maximum(source, usable.argmax(axis=0)), axis=0)
    return (filled if options.values == "prices" else np.where(source < 0, 0.0, filled)), grid.rows
