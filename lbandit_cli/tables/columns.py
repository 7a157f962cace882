"""Which columns are coordinates, which holds the label, and which orders the rows."""

import dataclasses
import re
import unicodedata

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.common.errors import InputError, listed, suggestion
from lbandit_cli.tables.dates import (
    NotADateError,
    Order,
    are_numeric_dates,
    are_whole,
    order_of_dates,
    order_of_numbers,
)
from lbandit_cli.tables.grid import Column, Grid
from lbandit_cli.tables.options import TableOptions
from lbandit_cli.tables.spelling import MISSING

_DATE_NAME = re.compile(r"(.*[ _])?(dates?|datetime|timestamp|datum|fecha|日期|дата)([ _].*)?")
_CALENDAR = ("year", "quarter", "month", "week", "day", "hour", "minute")
_TIME_NAME = re.compile("|".join(("t", "time", "period", "round", "step", "epoch", *_CALENDAR)))
_INDEX_NAME = re.compile(r"index|idx|id|row|no\.?|nr\.?|#|level_0")


@dataclasses.dataclass
class Roles:
    coordinates: list[Column]
    label: Column | None
    dates: Column | None
    left_out: list[str]


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _named(grid: Grid, name: str, key: str) -> Column:
    found = [column for column in grid.columns if column.name == name]
    found = found or [column for column in grid.columns if _folded(column.name) == _folded(name)]
    if len(found) > 1:
        raise InputError(f"`{key}` names {name!r}, as {len(found)} columns are called; rename them")
    if not found:
        mend = suggestion(name, (column.name for column in grid.columns))
        raise InputError(f"`{key}` names {name!r}, but there is no such column; {mend}")
    return found[0]


def _is_empty(column: Column) -> bool:
    every_row = np.arange(len(column.numbers))
    return not column.cell(0) and len(column.empty_cells(every_row)) == len(every_row)


def _guess_from_name(grid: Grid, column: Column) -> str | None:
    """A name such as `time` or `index` may also be a coordinate's, so the values must agree."""
    name, numbers = _folded(column.name), column.numbers
    if _INDEX_NAME.fullmatch(name):
        return "index" if column.texts is not None or are_whole(numbers) else None
    if not _TIME_NAME.fullmatch(name):
        return None
    has_year = any(_folded(c.name) == "year" and 1000 < c.numbers[0] < 3000 for c in grid.columns)
    in_order = order_of_numbers(numbers) in (Order.OLDEST_FIRST, Order.NEWEST_FIRST)
    runs = in_order and abs(numbers[0] - numbers[-1]) > 0
    return "dates" if runs or (has_year and name in _CALENDAR) else None


def _fineness(column: Column) -> int:
    """Whole dates come first, then the parts of one from the year down, then times of day."""
    name = _folded(column.name)
    if name in _CALENDAR and not column.holds_dates:
        return 1 + _CALENDAR.index(name)
    return (
        99
        if re.match(r"\d\d?:", column.cell(0))
        or _TIME_NAME.fullmatch(name)
        and not column.holds_dates
        else 0
    )


def _why_left_out(grid: Grid, column: Column, is_first: bool) -> str | None:
    name, numbers = _folded(column.name), column.numbers
    if grid.spelling == "npy":
        return None
    if _is_empty(column):
        return "empty"
    if column.holds_dates or _DATE_NAME.fullmatch(name) or are_numeric_dates(numbers):
        return "dates"
    if len(grid.columns) == 1:
        return None
    if name.startswith("unnamed: ") or (is_first and grid.has_header and not column.is_named):
        return "index"
    if guess := _guess_from_name(grid, column):
        grid.notes.append(f"column {column.name!r} was left out as {guess}; `columns:` can keep it")
        return guess
    may_be_index = is_first and not grid.has_header
    if may_be_index and len(numbers) > 3 and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all():
        raise InputError(
            f"column {column.name!r} counts the rows, and there is no header to say whether "
            "it is an index; list the coordinates in `columns:`"
        )
    return None


def assign_roles(grid: Grid, options: TableOptions) -> Roles:
    label = _named(grid, options.label, "label") if options.label else None
    chosen = [_named(grid, name, "columns") for name in options.columns or []]
    if len({id(column) for column in chosen}) < len(chosen):
        raise InputError("`columns` names a column twice; list each once")
    roles = Roles([c for c in chosen if c is not label], label, None, [])
    taken, is_first = {id(column) for column in (*chosen, label)}, True
    dated: list[Column] = []
    for column in grid.columns:
        reason = None
        if id(column) not in taken:
            reason = _why_left_out(grid, column, is_first and not chosen)
            reason = reason or ("not in `columns`" if chosen else None)
            if reason is None:
                roles.coordinates.append(column)
            elif column.is_named or reason != "empty":
                roles.left_out.append(f"{column.name} ({reason})")
        if reason == "dates":
            dated.append(column)
        if reason == "empty" and column.is_named and not chosen:
            grid.notes.append(f"column {column.name!r} is empty, and was left out")
        is_first &= reason == "empty"
    # Within one day, for one, it is the time of day that gives the order.
    changing = [column for column in dated if column.cell(0) != column.cell(-1)]
    roles.dates = min(changing or dated, key=_fineness, default=None)
    if not roles.coordinates:
        raise InputError(f"has no column of numbers; left out: {listed(roles.left_out) or 'none'}")
    return roles


def put_oldest_first(grid: Grid, dates: Column | None, options: TableOptions) -> None:
    if options.order == "reversed":
        grid.keep_rows(slice(None, None, -1))
    if options.order or dates is None:
        return
    mend = "or set `order: file` or `order: reversed`"
    try:
        if dates.texts is not None:
            order = order_of_dates(dates.texts.tolist())
        elif np.isnan(dates.numbers).any():
            raise NotADateError(int(np.isnan(dates.numbers).argmax()))
        else:
            order = order_of_numbers(dates.numbers)
    except NotADateError as error:
        place, cell = grid.place(error.row, dates), dates.cell(error.row)
        raise InputError(f"{place}: {cell!r} is not a date; mend that row, {mend}") from None
    found = f"the dates in column {dates.name!r} {order}"
    if order == Order.NEWEST_FIRST:
        grid.keep_rows(slice(None, None, -1))
        grid.notes.append(f"{found}; the rows are played oldest first")
    elif order == Order.MIXED and options.values != "prices":
        grid.notes.append(f"{found}; the rows are played as they stand")
    elif order != Order.OLDEST_FIRST:
        raise InputError(f"{found}; sort the rows by ISO dates, {mend}")


def label_signs(label: Column, positive: str | None) -> tuple[NDArray[np.float64], str]:
    """-1, +1 or NaN for each row, and a description of the choice."""
    names = label.numbers if label.texts is None else label.texts.astype(str)
    _, first_rows, codes = np.unique(names, return_index=True, return_inverse=True)
    keys = [
        float(number) if np.isfinite(number := label.numbers[row]) else _folded(label.cell(row))
        for row in first_rows
    ]
    classes = sorted(set(keys) - (MISSING - {"none", "-"}), key=lambda key: (str(type(key)), key))
    spelled = {key: key if isinstance(key, str) else f"{key:g}" for key in classes}
    if len(classes) > 2:
        raise InputError(
            f"column {label.name!r} has {len(classes)} classes, and labelled data needs two: "
            f"{listed(spelled.values())}; merge or filter them"
        )
    if positive is not None:
        wanted = _folded(positive).removeprefix("+").removesuffix(".0")
        matching = [key for key in classes if spelled[key].removeprefix("+") == wanted]
        if not matching and len(classes) == 2:
            mend = suggestion(positive, spelled.values())
            raise InputError(f"`positive` is {positive!r}, which is not a class; {mend}")
    elif len(classes) == 2 or set(classes) <= {0.0, 1.0, -1.0}:
        matching = [key for key in classes[-1:] if len(classes) == 2 or key == 1]
    else:
        raise InputError(f"column {label.name!r} has one class; say with `positive:` which is +1")
    signs = {key: 1.0 if key in matching else -1.0 for key in classes}
    described = ", ".join(f"{spelled[key]} = {sign:+g}" for key, sign in signs.items())
    return np.array([signs.get(key, np.nan) for key in keys])[codes], described
