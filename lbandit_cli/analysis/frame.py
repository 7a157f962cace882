"""A table as columns of arrays. It spares the commands the import of pandas."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Row = dict[str, Any]


@dataclasses.dataclass(frozen=True)
class Frame:
    columns: dict[str, NDArray[Any]]  # Text as objects. An empty cell among numbers is NaN.

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def select(self, rows: Any) -> "Frame":
        return Frame({name: column[rows] for name, column in self.columns.items()})

    def groups(self, keys: Sequence[str]) -> dict[tuple[Any, ...], "Frame"]:
        """In the order of their first rows. Quick where a group's rows stand together."""
        starts = np.arange(len(self)) == 0
        for key in keys:
            starts[1:] |= self[key][1:] != self[key][:-1]
        runs: dict[tuple[Any, ...], list[NDArray[np.intp]]] = {}
        for run in np.split(np.arange(len(self)), np.flatnonzero(starts))[1:]:
            runs.setdefault(tuple(self[key].item(run[0]) for key in keys), []).append(run)
        return {values: self.select(np.concatenate(found)) for values, found in runs.items()}

    def rows(self) -> list[Row]:
        """With None for an empty number."""
        lists = (column.tolist() for column in self.columns.values())
        return [
            {
                name: None if isinstance(value, float) and math.isnan(value) else value
                for name, value in zip(self.columns, values, strict=True)
            }
            for values in zip(*lists, strict=True)
        ]
