"""An arm's chance to pay 1 is the logistic function of its product with theta."""

import math

from lbandit_cli.adversaries.base import Arms, Comparator, Losses
from lbandit_cli.adversaries.reward_law import CoinRewards, RewardLawSpec
from lbandit_cli.adversaries.specs import SeededGame
from lbandit_cli.kernels import inline, virtual


@inline
def logistic(product: float) -> float:
    tail = math.exp(-abs(product))  # It cannot overflow.
    return (1.0 if product >= 0.0 else tail) / (1.0 + tail)


class LogisticRewards(CoinRewards):
    @virtual
    def put_means(self, arms: Arms) -> None:
        self.put_linear_means(arms)
        for k in range(arms.count):
            arms.mean_losses[k] = -logistic(-arms.mean_losses[k])


class LogisticSpec(RewardLawSpec):
    """On arms: arm x pays 1 with probability 1 / (1 + exp(-<x, theta>)). Its loss is minus that."""

    kind = "logistic"
    range_on_arms = (-1.0, 0.0)
    fixed_bound = 1.0

    def link(self, product: float) -> float:
        return logistic(product)

    def build(self, game: SeededGame, comparator: Comparator) -> Losses:
        return LogisticRewards(game, comparator)


LAW = LogisticSpec
