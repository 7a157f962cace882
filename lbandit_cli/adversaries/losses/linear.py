"""Losses on arms, whose mean reward is the arm's product with theta."""

from lbandit_cli.adversaries.base import Comparator, Losses
from lbandit_cli.adversaries.specs import LossesSpec, SeededGame
from lbandit_cli.kernels import virtual
from lbandit_cli.kernels.language.random import Random, Stream
from lbandit_cli.kernels.language.vectors import assign


class Linear(Losses):
    @virtual
    def draw(self) -> None:
        assign(self.loss, -1.0, self.comparator.vector, self.dimension)


class Bernoulli(Linear):
    """One uniform draw a round serves whichever arm is played, so learners meet the same luck."""

    rng: Random

    def __init__(self, game: SeededGame, comparator: Comparator) -> None:
        super().__init__(comparator, game.loss_bound)
        self.rng = Random(game.seed, Stream.LOSSES)

    @virtual
    def realise(self, mean: float) -> float:
        return -1.0 if self.rng.uniform() < -mean else 0.0


class LinearSpec(LossesSpec):
    """On arms: arm x pays <x, theta> plus the game's noise, and its loss is minus that."""

    kind = "linear"
    depends_on = "theta"
    follows_theta = True

    def mean_fault(self, arm: int, mean_reward: float, loss_bound: float) -> str:
        """What to say of an arm whose mean is out of range."""
        return (
            f"arm {arm} (counted from 0) has a mean reward of {mean_reward:.12g}, beyond the "
            f"loss_bound of {loss_bound:g}; raise loss_bound, or shorten theta or the arms"
        )

    def build(self, game: SeededGame, comparator: Comparator) -> Losses:
        return Linear(comparator, game.loss_bound)


class BernoulliSpec(LinearSpec):
    """On arms: arm x pays 1 with probability <x, theta>, and its loss is minus that."""

    kind = "bernoulli"
    range_on_arms = (-1.0, 0.0)

    def mean_fault(self, arm: int, mean_reward: float, loss_bound: float) -> str:
        return (
            f"arm {arm} (counted from 0) has a mean of {mean_reward:.12g}, but a Bernoulli mean "
            "must lie in [0, 1]; change theta, or use `losses: linear`"
        )

    def build(self, game: SeededGame, comparator: Comparator) -> Losses:
        return Bernoulli(game, comparator)
