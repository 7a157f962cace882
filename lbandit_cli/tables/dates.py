"""Recognise dates, and tell in which order they run."""

import collections
import enum
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

# Beginnings of the months' names in English, German, French, Spanish and Italian.
_MONTHS = (
    *("jan|jän|ene|gen", "feb|fév", "mar|mär|mrz", "apr|avr|abr", "may|mai|mag", "jun|juin|giu"),
    *("jul|juil|lug", "aug|aoû|ago", "sep|set", "oct|okt|ott", "nov", "dec|dez|déc|dic"),
)
_NAME = rf"(?P<name>(?:{'|'.join(_MONTHS)})[a-zéû]*)\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>0000|00)"
_CLOCK = (
    r"(?P<hour>00?):(?P<minute>00)(?::(?P<second>00)(?:[.,](?P<fraction>0{1,9})0*)?)?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|gmt|[a-z]{2,3}t)?"
    r"(?: ?(?P<side>[-+])(?P<zone>00):?(?P<zone_minute>00)?)?"
)
_DAYS = (
    r"(?P<year>0000) ?[-/.年] ?(?P<month>00?) ?[-/.月] ?(?P<day>00?)[日.]?",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)(?=[ t]0)",
    r"(?P<first>00?)[-/.] ?(?P<middle>00?)[-/.] ?" + _YEAR,
    rf"{_DAY}[-/ ]?{_NAME}[-/ ,]*{_YEAR}",
    rf"{_NAME}[-/ ]{_DAY}[-/ ,]+{_YEAR}",
    rf"(?P<year>0000)[-/ ]{_NAME}(?:[-/ ]{_DAY})?",
    rf"{_NAME}[-/ ]{_YEAR}",
    r"(?P<year>0000)(?:[-/m年]|[- ]?[qw])(?P<period>00?)月?",
    r"(?:q|(?=00?[-/]))(?P<period>00?)[-/ ](?P<year>0000)",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
# These match a cell's shape: its lower-case text with every digit turned into 0.
_FORMS = [re.compile(rf"{_WEEKDAY}{day}(?:(?:t|,? +){_CLOCK})?") for day in _DAYS]
_FORMS.append(re.compile(_CLOCK))
_TO_SHAPE = str.maketrans("123456789", "0" * 9)

Fields = dict[str, NDArray[np.float64]]


class Order(enum.StrEnum):
    OLDEST_FIRST = "run oldest first"
    NEWEST_FIRST = "run newest first"
    MIXED = "are not in order"
    MOSTLY_NEWEST_FIRST = "run mostly newest first, but not throughout"
    AMBIGUOUS = "run one way if the day comes first, and the other way if the month does"


class NotADateError(ValueError):
    def __init__(self, row: int) -> None:
        self.row = row


def _form(shape: str) -> re.Match[str] | None:
    indent = len(shape) - len(shape.lstrip())
    matches = (form.fullmatch(shape, indent, len(shape.rstrip())) for form in _FORMS)
    return next(filter(None, matches), None)


def is_date(cell: str) -> bool:
    return _form(cell.lower().translate(_TO_SHAPE)) is not None


def are_whole(values: NDArray[np.float64]) -> bool:
    return bool(np.isfinite(values).all() and (values == np.floor(values)).all())


def are_years(values: NDArray[np.float64]) -> bool:
    return are_whole(values) and bool(1700 <= values.min() < values.max() <= 2100)


def _are_days(values: NDArray[np.float64]) -> bool:
    month, day = values // 100 % 100, values % 100
    return bool(((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all())


def _are_months(year: NDArray[np.float64], month: NDArray[np.float64]) -> bool:
    return bool(((year >= 1700) & (year <= 2100) & (month >= 1) & (month <= 12)).all())


def _is_steady(keys: NDArray[np.float64], longest_step: float) -> bool:
    steps = np.diff(keys)
    return len(keys) > 3 and any(((s > 0) & (s <= longest_step)).all() for s in (steps, -steps))


def numeric_dates(values: NDArray[np.float64]) -> NDArray[np.float64] | None:
    """Keys that sort them, if all are like 20240131, 202401, 012024, 240131, 2024 or Unix time."""
    if not (values[0] >= 1700 and len(values) > 1 and are_whole(values[:9]) and are_whole(values)):
        return None
    low, high = values.min(), values.max()
    if high <= 2100:
        return values if _is_steady(values, 1) else None
    if high < 1e6:
        if low < high and _are_months(values // 100, values % 100):
            return values
        month, year = np.divmod(values, 10_000)
        if _are_months(year, month) and _is_steady(months := 12 * year + month, 12):
            return months if np.ptp(month) else None
        days = 10_000 * _with_century(month) + year
        are_days = _are_days(values) and np.ptp(year // 100) and _is_steady(days, 8900)
        return days if are_days else None
    if high < 21000101:
        return values if low >= 17000101 and _are_days(values) else None
    seconds = values / 1000.0 ** (np.log10(values[0]) // 3 - 3).clip(0)
    in_range = seconds.min() > 6e8 and seconds.max() < 4e9
    return values if in_range and len(values) > 2 and is_monotone(values) else None


def is_monotone(keys: NDArray[np.float64]) -> bool:
    steps = np.diff(keys)
    return bool((steps > 0).all() or (steps < 0).all())


def _with_century(years: NDArray[np.float64]) -> NDArray[np.float64]:
    """Two-digit years run from 1969, unless some would then lie far ahead."""
    present = np.unique(years)
    if len(present) == 100:
        return np.unwrap(years, period=100) + 1900
    first = 69.0
    if ((present >= 45) & (present < 69)).any():  # They begin after the longest gap.
        first = present[np.argmax(np.diff(present, prepend=present[-1] - 100))]
    return np.where(years < first, years + 2000, years + 1900)


def _fields(cells: Sequence[str]) -> Fields:
    """Cells of one shape have their digits in the same places, so each shape is read at once."""
    text = "\0".join(cells).lower()
    characters = np.frombuffer(text.encode("ascii", "replace") + b"\0", dtype=np.uint8)
    starts = np.append(0, np.flatnonzero(characters == 0)[:-1] + 1)
    shapes = text.translate(_TO_SHAPE)
    first = shapes.partition("\0")[0]
    if shapes + "\0" == (first + "\0") * len(cells):
        codes, distinct = np.zeros(len(cells), dtype=np.intp), [first]
    else:
        codes, uniques = pd.factorize(np.array(shapes.split("\0"), dtype=object))
        distinct = list(uniques)

    fields: Fields = {}
    for code, shape in enumerate(distinct):
        rows = np.flatnonzero(codes == code)
        if (form := _form(shape)) is None:
            raise NotADateError(int(rows[0]))
        row_starts = starts[rows]
        for name, spelled in form.groupdict().items():
            if spelled:
                digits = (characters[row_starts + i] for i in range(*form.span(name)))
                value = _field_value(name, spelled, digits)
                fields.setdefault(name, np.zeros(len(cells)))[rows] = value
    if "year" in fields and (short := fields["year"] < 100).any():
        fields["year"][short] = _with_century(fields["year"][short])
    return fields


def _field_value(name: str, spelled: str, digits: Iterable[NDArray[np.uint8]]) -> Any:
    if name == "name":
        return next(i for i, month in enumerate(_MONTHS, 1) if re.match(month, spelled))
    if name in ("half", "side"):
        return -1 if spelled in ("am", "-") else 1
    value: Any = 0
    for digit in digits:
        value = 10 * value + (digit - ord("0")).astype(np.int32)
    return value / 10 ** len(spelled) if name == "fraction" else value


def order_of_numbers(keys: NDArray[np.float64]) -> Order:
    steps = np.diff(keys)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if not falls or not rises:
        return Order.NEWEST_FIRST if falls else Order.OLDEST_FIRST
    return Order.MOSTLY_NEWEST_FIRST if falls > 2 * rises else Order.MIXED


def date_keys(cells: Sequence[str]) -> list[NDArray[np.float64]]:
    """Numbers that sort the dates: one array for each way to read the day and the month."""
    field: dict[str, Any] = collections.defaultdict(float, _fields(cells))
    hour = np.where(field["half"], field["hour"] % 12 + 6 * (field["half"] + 1), field["hour"])
    zone = field["side"] * (60 * field["zone"] + field["zone_minute"])
    seconds = 60 * (60 * hour + field["minute"] - zone) + field["second"] + field["fraction"]

    readings = []
    first, middle = field["first"], field["middle"]
    for month, day in [(middle, first), (first, middle)] if np.any(first) else [(0, 0)]:
        if np.max(month) <= 12:
            months = month + field["month"] + field["name"] + field["period"] / 5
            days = 31 * (12 * (field["year"] - 2000) + months) + day + field["day"]
            readings.append(86400 * days + seconds)
    return readings


def order_of_keys(readings: list[NDArray[np.float64]]) -> Order:
    orders = set(map(order_of_numbers, readings))
    in_order = orders & {Order.OLDEST_FIRST, Order.NEWEST_FIRST}
    if len(in_order) == 2:
        return Order.AMBIGUOUS
    return max(in_order or orders, default=Order.MIXED)
