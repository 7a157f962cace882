"""Losses read from a table, one row a round."""

import numpy as np

from lbandit_cli.adversaries.base import Arena, Comparator, Losses, LossesSpec
from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.tables.options import TableOptions


class Replay(Losses):
    cells: Vector
    position: int

    def __init__(self, arena: Arena, comparator: Comparator) -> None:
        super().__init__(arena, comparator)
        self.cells = np.ascontiguousarray(arena.table, dtype=np.float64).reshape(-1)

    @virtual
    def draw(self) -> None:
        for i in range(self.dimension):
            self.loss[i] = self.cells[self.position + i]
        self.position += self.dimension


class ReplaySpec(TableOptions, LossesSpec):
    """The rows of a table, from a file or as `data`. docs/tables.md says how it is read."""

    kind = "replay"
    depends_on = ""

    def build(self, arena: Arena, comparator: Comparator) -> Losses:
        # Compiled code checks no bounds.
        assert arena.table is not None
        assert arena.table[: arena.horizon].shape == (arena.horizon, arena.dimension)
        return Replay(arena, comparator)
