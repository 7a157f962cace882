"""Which columns of a table of prices are no prices."""

import re

import numpy as np

from lbandit_cli.tables.grid import Column

_QUOTE = re.compile(r"((.*[\W_])?(open|high|low)|.*close?)(ing)?[\W_]*(price|last|\(.*\))?")
_ABOUT_QUOTE = re.compile(r".*(open|high|low|close).*")
_VOLUME = re.compile(r"(.*[\W_])?[vw]olum.*")
_TICKERS = {"LOW", "OPEN"}  # Both are listed companies.
WILD_MOVE = 0.1  # No asset moves this much in a typical row, beside others that are calm.


def no_prices(columns: list[Column]) -> list[Column]:
    """Beside an open, a high, a low or a close, only those are prices."""
    quotes = [c for c in columns if c.is_called(_QUOTE) and np.isfinite(c.numbers).any()]
    if {quote.name for quote in quotes} <= _TICKERS:
        return [column for column in columns if column.is_called(_VOLUME)]
    level, others = quotes[0].numbers, [c for c in columns if not c.is_called(_QUOTE)]
    near = [c for c in others if np.mean(np.abs(c.numbers - level) < 0.2 * level) > 0.5]
    return [c for c in others if not (c in near and c.is_called(_ABOUT_QUOTE))]


def restless(columns: list[Column], factor: float) -> dict[Column, float]:
    """Those whose typical move passes that of all the others by this factor, with that move."""
    moves = {}
    for column in columns:
        prices = column.numbers[:1000]
        if (steps := np.abs(np.diff(np.log(prices[prices > 0])))).any():
            moves[column] = float(np.median(steps[steps > 0]))
    sizes = sorted(moves.values())
    above_gaps = (high for low, high in zip(sizes, sizes[1:], strict=False) if high > factor * low)
    least = max(above_gaps, default=np.inf)
    return {column: move for column, move in moves.items() if move >= least}
