"""Between DataFrames and plain rows."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]
# Both keys of a config and columns of trials.csv.
SIZES = {"horizon": int, "dimension": int, "loss_bound": float}


def rows_of(frame: "pd.DataFrame") -> list[Row]:
    """In Python's own types, with None for an empty number."""
    records = frame.to_dict("records")
    return [{str(k): value if value == value else None for k, value in r.items()} for r in records]


def groups_of(frame: "pd.DataFrame", keys: Sequence[str]) -> dict[tuple[Any, ...], "pd.DataFrame"]:
    """In the order of their first rows. With no keys, all rows are one group."""
    if not keys:
        return {(): frame} if len(frame) else {}
    return dict(iter(frame.groupby(list(keys), sort=False)))
