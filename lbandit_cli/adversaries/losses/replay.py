"""Losses read from a table, one row a round."""

from typing import Annotated

import numpy as np
from pydantic import AfterValidator, PlainValidator

from lbandit_cli.adversaries.base import Comparator, Losses
from lbandit_cli.adversaries.specs import LossesSpec, SeededGame
from lbandit_cli.common.limits import LOSS_BOUND
from lbandit_cli.common.options import number, option
from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.tables.options import TableOptions


class Replay(Losses):
    cells: Vector
    position: int

    def __init__(self, game: SeededGame, comparator: Comparator) -> None:
        super().__init__(comparator, game.loss_bound)
        self.cells = np.ascontiguousarray(game.table, dtype=np.float64).reshape(-1)

    @virtual
    def draw(self) -> None:
        for i in range(self.dimension):
            self.loss[i] = self.cells[self.position + i]
        self.position += self.dimension


def _two_ends(ends: list[float]) -> list[float]:
    if len(ends) != 2 or not ends[1] - ends[0] >= LOSS_BOUND[0]:
        raise ValueError("must be [low, high] with low below high, as in [0, 1]")
    return ends


_Reward = Annotated[float, PlainValidator(number(-LOSS_BOUND[1], LOSS_BOUND[1]))]


class ReplaySpec(TableOptions, LossesSpec):
    """The rows of a table, from a file or as `data`. docs/tables.md says how it is read."""

    kind = "replay"
    depends_on = ""

    reward_range: Annotated[list[_Reward], AfterValidator(_two_ends)] | None = option(
        None,
        means="on arms: [low, high], where every reward lies (default: from 0 or -G, to 0 or G)",
    )

    def stated_range(self) -> tuple[float, float] | None:
        return (self.reward_range[0], self.reward_range[1]) if self.reward_range else None

    def build(self, game: SeededGame, comparator: Comparator) -> Losses:
        # Compiled code checks no bounds.
        assert game.table is not None
        assert game.table[: game.horizon].shape == (game.horizon, game.dimension)
        return Replay(game, comparator)
