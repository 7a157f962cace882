"""Losses that punish a learner once it plays large actions."""

from lbandit_cli.adversaries.base import Comparator, Losses
from lbandit_cli.adversaries.losses.gap import GapSpec, Stochastic
from lbandit_cli.adversaries.specs import SeededGame
from lbandit_cli.common.options import NormOrZero, option
from lbandit_cli.kernels import virtual
from lbandit_cli.kernels.language.vectors import assign, norm


class Trap(Stochastic):
    threshold: float

    def __init__(
        self, game: SeededGame, comparator: Comparator, spec: GapSpec, threshold: float
    ) -> None:
        super().__init__(game, comparator, spec, adaptive=True)
        self.threshold = threshold

    @virtual
    def draw(self) -> None:
        self.draw_stochastic()  # Also while sprung, so that all learners meet the same noise.
        size = norm(self.last_action, self.dimension)
        if size > self.threshold:
            assign(self.loss, self.loss_bound / size, self.last_action, self.dimension)


class TrapSpec(GapSpec):
    """Adaptive: as stochastic, but it punishes long actions. Whenever the last action was too long,
    the full loss lies along it."""

    kind = "trap"
    depends_on = "the learner and the comparator"

    threshold: NormOrZero = option(10.0, means="the action norm above which the trap springs")

    def build(self, game: SeededGame, comparator: Comparator) -> Losses:
        return Trap(game, comparator, self, self.threshold)
