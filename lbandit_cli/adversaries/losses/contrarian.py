"""Losses whose noise points along the learner's recent actions."""

from lbandit_cli.adversaries.base import Comparator, Losses
from lbandit_cli.adversaries.losses.gap import GapSpec, Stochastic
from lbandit_cli.adversaries.specs import SeededGame
from lbandit_cli.common.options import Rounds, option
from lbandit_cli.kernels import Matrix, Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import (
    add,
    assign,
    assign_direction,
    clear,
    zero_matrix,
    zeros,
)


class Contrarian(Stochastic):
    """Sums a sliding window without subtracting, since actions span many orders of magnitude.

    Rows of `window` before `position` are this lap's actions, which add up to `fresh`.
    The later rows hold suffix sums of the lap before.
    """

    memory: int
    position: int
    window: Matrix
    fresh: Vector

    def __init__(
        self, game: SeededGame, comparator: Comparator, spec: GapSpec, memory: int
    ) -> None:
        super().__init__(game, comparator, spec, adaptive=True)
        self.memory = min(memory, game.horizon)
        self.window, self.fresh = zero_matrix(self.memory, self.dimension), zeros(self.dimension)

    @inline
    def put_recent_sum(self, out: Vector, latest: Vector) -> None:
        """Take in one more vector, and give the window's sum."""
        dimension, window = self.dimension, self.window
        assign(window[self.position], 1.0, latest, dimension)
        add(self.fresh, 1.0, latest, dimension)
        self.position += 1
        if self.position == self.memory:
            for row in range(self.memory - 2, -1, -1):
                add(window[row], 1.0, window[row + 1], dimension)
            clear(self.fresh, dimension)
            self.position = 0
        assign(out, 1.0, self.fresh, dimension)
        add(out, 1.0, window[self.position], dimension)

    @virtual
    def draw(self) -> None:
        self.put_recent_sum(self.loss, self.last_action)
        assign_direction(self.loss, self.loss, self.dimension)
        assign(self.loss, self.noise, self.loss, self.dimension)
        self.add_signal()


class ContrarianSpec(GapSpec):
    """Adaptive: as stochastic, but the noise leans against recent actions. n is the direction of
    the learner's recent actions."""

    kind = "contrarian"
    depends_on = "the learner and the comparator"

    memory: Rounds = option(1, means="how many past actions are added up")

    def state_bytes(self, dimension: int, horizon: int) -> float:
        return 8 * (dimension + 5) * min(self.memory, horizon)

    def build(self, game: SeededGame, comparator: Comparator) -> Losses:
        return Contrarian(game, comparator, self, self.memory)
