"""On arms every row needs every arm's reward. A log holds only that of the arm that was played."""

import re

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.common.errors import InputError
from lbandit_cli.tables.grid import Column, Grid

NO_LOGS = (
    "lbandit does not replay logs: it needs a column for each arm, with its reward in every row"
)
_ACTION = re.compile(
    r"(chosen[ _]?)?(action|arm|choice|group|item|treatment|variant)([ _]?(id|index))?"
    r"|(ad|article|movie|product)[ _]?id"
)
_REWARD = re.compile(
    r"(.*[ _])?(reward|click(ed)?|conver(sion|ted)|outcome|payoff|rating|loss|cost)"
)


def refuse_log(grid: Grid) -> None:
    """Whichever `columns` are chosen, since no choice of them makes a log a table of arms."""
    actions, rewards = ([c for c in grid.columns if c.is_called(n)] for n in (_ACTION, _REWARD))
    if len(actions) == 1 and rewards:
        raise InputError(
            f"looks like a log, with one {actions[0].name!r} and its {rewards[0].name!r} in each "
            f"row. {NO_LOGS}. If these two are arms, rename them"
        )


def doubts_about_log(columns: list[Column], values: NDArray[np.float64]) -> list[str]:
    """Whatever the names: one column numbers the arms, and another holds only 0 and 1."""
    if not (values % 1 == 0).all(axis=0).any():
        return []
    levels = [np.unique(own) for own in values.T]
    numbering = [
        column
        for column, own in zip(columns, levels, strict=True)
        if len(own) > 2 and own[0] in (0, 1) and (np.diff(own) == 1).all()
    ]
    if len(numbering) != 1 or not any(own.tolist() == [0, 1] for own in levels):
        return []
    return [
        f"it looks like a log, in which column {numbering[0].name!r} numbers the arm that was "
        f"played. If so, these regrets mean nothing. {NO_LOGS}"
    ]


def refuse_dropping_most(kept: int, rows: int) -> None:
    if 2 * kept < rows:
        raise InputError(
            f"`missing: drop` would leave {kept:,} of its {rows:,} rows, since the others lack "
            f"some arm's reward. If a row holds only the arms that were shown, it is a log. "
            f"{NO_LOGS}. Otherwise leave out the sparse `columns`, or remove those rows"
        )


def doubts_about_filling(values: NDArray[np.float64]) -> list[str]:
    """Of a table in which `missing` fills the cells that are NaN."""
    if np.isfinite(values).mean() > 0.5:
        return []
    return [
        "half of its cells or more are empty. If a row holds only the arms that were shown, it is "
        f"a log, and these regrets mean nothing. {NO_LOGS}"
    ]
