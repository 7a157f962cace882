"""An arm's product with theta is its chance to pay 1."""

from lbandit_cli.adversaries.base import Comparator, Losses
from lbandit_cli.adversaries.reward_law import CoinRewards, RewardLawSpec
from lbandit_cli.adversaries.specs import SeededGame


class BernoulliSpec(RewardLawSpec):
    """On arms: arm x pays 1 with probability <x, theta>. Its loss is minus that."""

    kind = "bernoulli"
    range_on_arms = (-1.0, 0.0)
    fixed_bound = 1.0
    directions = "unit_cube"

    def mean_fault(self, mean_reward: float, loss_bound: float) -> str:
        return (
            f"has a mean of {mean_reward:.12g}, but a Bernoulli mean must lie in [0, 1]; change "
            "theta, or use `losses: linear`"
        )

    def build(self, game: SeededGame, comparator: Comparator) -> Losses:
        return CoinRewards(game, comparator)


LAW = BernoulliSpec
