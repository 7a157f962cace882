"""One row a round, oldest first: put the rows in order, and pivot a long table."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lbandit_cli.common.errors import InputError, listed
from lbandit_cli.tables.columns import Roles, fineness, named
from lbandit_cli.tables.dates import (
    NotADateError,
    Order,
    are_whole,
    date_keys,
    is_monotone,
    numeric_dates,
    order_of_keys,
)
from lbandit_cli.tables.grid import Column, Grid
from lbandit_cli.tables.options import TableOptions
from lbandit_cli.tables.typed_formats import refuse_oversize

Codes = NDArray[np.intp]
Keys = NDArray[np.float64]
_STATE_ORDER = "write ISO dates, or set `order: file` if the oldest is first, or `order: reversed`"
_RARE = 0.05  # A share of repeated dates that a clock change or a busy second explains.


def _readings(grid: Grid, dates: Column, options: TableOptions) -> list[Keys]:
    """Empty if they cannot be read, but the order is stated."""
    try:
        if dates.texts is not None and (dates.holds_dates or np.isnan(dates.numbers).any()):
            return date_keys(dates.texts.tolist())
        if np.isnan(dates.numbers).any():
            raise NotADateError(int(np.isnan(dates.numbers).argmax()))
    except NotADateError as error:
        if options.order:
            return []
        place, cell = grid.place(error.row, dates), dates.cell(error.row)
        raise InputError(
            f"{place}: {cell!r} is not a date; remove that row if it is no round, or mend it; "
            "for dates in a form that is not known, state `order:`"
        ) from None
    keys = numeric_dates(dates.numbers)
    return [dates.numbers if keys is None else keys]


def _codes(*columns: Column) -> Codes:
    """Equal for equal rows, and numbered as they first appear."""
    codes: Any = 0
    for column in columns:
        own, values = pd.factorize(column.cells, use_na_sentinel=False)
        codes = pd.factorize(codes * len(values) + own)[0]
    return np.asarray(codes)


def _distinct_pairs(left: Codes, right: Codes) -> int:
    return len(np.unique(left * (right.max() + 1) + right))


def _separator(grid: Grid, roles: Roles, moments: Codes, options: TableOptions) -> Column | None:
    if options.pivot:
        column = named(grid, options.pivot, "pivot")[0]
        if _distinct_pairs(moments, _codes(column)) < len(moments):
            raise InputError(f"`pivot`: {column.name!r} repeats within a date; remove such rows")
        return column
    taken = {id(c) for c in (*roles.dated, *(roles.coordinates if options.columns else ()))}
    words, numbers = dict[bytes, Column](), dict[bytes, Column]()
    for column in (c for c in grid.columns if id(c) not in taken):
        is_text = column.has_no_number()
        leaves_values = len(roles.coordinates) > (not options.columns)
        if is_text or (leaves_values and are_whole(column.numbers)):
            codes = _codes(column)
            filled = len(codes) / ((moments.max() + 1) * (codes.max() + 1))
            recurs = codes.max() + 1 < len(codes) and filled > (0 if is_text else 0.6)
            if recurs and _distinct_pairs(moments, codes) == len(codes):
                (words if is_text else numbers).setdefault(codes.tobytes(), column)
    if len(found := list((words or numbers).values())) > 1:
        raise InputError(
            f"its dates repeat, and each of {listed(c.name for c in found)} tells their rows "
            "apart; set `pivot:` to the one that names the coordinates"
        )
    return found[0] if found else None


def _sorted_moments(
    moments: Codes, names: Codes, readings: list[Keys], options: TableOptions
) -> Codes:
    """The first row of each moment, oldest first."""
    firsts = np.unique(moments, return_index=True)[1]
    if options.order:
        return firsts[:: -1 if options.order == "reversed" else 1]
    by_name = np.argsort(names, kind="stable")
    same = np.diff(names[by_name]) == 0
    steps = [np.diff(keys[by_name])[same] for keys in readings]
    steady = [k for k, s in zip(readings, steps, strict=True) if (s >= 0).all() or (s <= 0).all()]
    orders = [firsts[np.argsort(keys[firsts], kind="stable")] for keys in steady or readings]
    if not orders or not np.array_equal(orders[0], orders[-1]):
        raise InputError(f"the order of its dates is unclear; {_STATE_ORDER}")
    return orders[0]


def _pivot(grid: Grid, roles: Roles, by: Column, moments: Codes, firsts: Codes) -> None:
    names = _codes(by)
    heads = np.unique(names, return_index=True)[1]
    # A company's name beside its ticker says nothing more.
    worded = (column for column in roles.coordinates if column.has_no_number())
    twins = [column for column in worded if _distinct_pairs(names, _codes(column)) == len(heads)]
    values = [column for column in roles.coordinates if column not in (by, *twins)]
    if not values:
        raise InputError(f"has no column of numbers beside {by.name!r}")
    refuse_oversize(len(firsts), len(heads) * len(values))
    # In the order of the names, so that the order of the rows changes nothing.
    ranked = np.lexsort((np.array([*map(by.cell, heads)]), np.nan_to_num(by.numbers[heads])))
    source = np.full((len(firsts), len(heads)), -1)
    source[moments, names] = np.arange(len(names))
    source = source[moments[firsts]][:, ranked]
    numbers = np.hstack([np.where(source < 0, np.nan, column.numbers[source]) for column in values])
    columns: list[Column] = []
    for column in values:
        for rows, head in zip(source.T, heads[ranked], strict=True):
            parts = (*column.parts[: len(values) > 1], by.cell(head))
            texts = None if column.texts is None else np.where(rows < 0, "", column.texts[rows])
            at, in_file = len(columns), grid.rows[np.where(rows < 0, firsts, rows)]
            columns.append(Column(" ".join(parts), at, parts, numbers[:, at], texts, rows=in_file))
    roles.left_out |= {c.position: f"{c.name} (names)" for c in (*twins, by)}
    for column in roles.dated:
        column.numbers = column.numbers[firsts]
        column.texts = None if column.texts is None else column.texts[firsts]
    grid.numbers, grid.rows, grid.has_header = numbers, grid.rows[firsts], True
    roles.coordinates = grid.columns = columns
    grid.notes.append(
        f"its dates repeat, so it was pivoted by {by.name!r}, to a row for each date; "
        "`pivot: none` plays each row as a round"
    )


def _allow_repeats(grid: Grid, roles: Roles, moments: Codes, options: TableOptions) -> None:
    dates, share = roles.dated[0], 1 - (moments.max() + 1) / len(moments)
    row = int(pd.Series(moments).duplicated().argmax())
    found = f"{grid.place(row, dates)}: {dates.cell(row)!r} comes again"
    is_harmless = options.values != "prices" and (share < _RARE or fineness(dates) > 0)
    if not (is_harmless or options.order):
        raise InputError(
            f"{found}, and no column tells its rows apart; remove a row that is there twice, add a "
            "column of names, or set `pivot: none` if each row is a round of the same coordinates"
        )
    grid.notes.append(f"{found}; each row is played as a round")


def put_in_order(grid: Grid, roles: Roles, options: TableOptions) -> None:
    is_declined = (options.pivot or "").lower() == "none" or roles.label
    as_stated = slice(None, None, -1 if options.order == "reversed" else 1)
    if not roles.dated:
        if options.pivot and not is_declined:
            raise InputError("`pivot` needs a column of dates; call it `date`")
        return grid.keep_rows(as_stated)
    dates = roles.dated[0]
    readings = _readings(grid, dates, options)
    if not is_declined and (options.pivot or not any(map(is_monotone, readings))):
        moments = _codes(*roles.dated)
        if options.pivot or moments.max() + 1 < len(moments):
            if by := _separator(grid, roles, moments, options):
                ranks = _finer(grid, roles, readings, options)
                firsts = _sorted_moments(moments, _codes(by), ranks, options)
                return _pivot(grid, roles, by, moments, firsts)
            _allow_repeats(grid, roles, moments, options)
    if options.order:
        return grid.keep_rows(as_stated)
    order = order_of_keys(readings)
    found = f"the dates in column {dates.name!r} {order}"
    if order == Order.NEWEST_FIRST:
        grid.keep_rows(slice(None, None, -1))
        grid.notes.append(f"{found}; the rows are played oldest first")
    elif order == Order.MIXED and options.values != "prices":
        grid.notes.append(f"{found}; the rows are played as they stand")
    elif order == Order.AMBIGUOUS:
        raise InputError(f"{found}; {_STATE_ORDER}")
    elif order != Order.OLDEST_FIRST:
        raise InputError(f"{found}; sort the rows, or set `order: file` if the oldest is first")
    return None


def _finer(grid: Grid, roles: Roles, readings: list[Keys], options: TableOptions) -> list[Keys]:
    """Ranks by all the columns that a date is spread over."""
    others = [_readings(grid, column, options) for column in roles.dated[1:]]
    finer = [own[0] for own in others if own]
    ranks = (np.unique(np.column_stack([k, *finer]), axis=0, return_inverse=True) for k in readings)
    return [inverse.ravel().astype(float) for _, inverse in ranks]
