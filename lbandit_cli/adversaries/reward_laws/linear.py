"""An arm pays its product with theta."""

from lbandit_cli.adversaries.base import Comparator, Losses
from lbandit_cli.adversaries.reward_law import RewardLawSpec, Rewards
from lbandit_cli.adversaries.specs import SeededGame


class LinearSpec(RewardLawSpec):
    """On arms: arm x pays <x, theta> plus the game's noise. Its loss is minus that."""

    kind = "linear"
    pays_its_mean = True

    def build(self, game: SeededGame, comparator: Comparator) -> Losses:
        return Rewards(comparator, game.loss_bound)


LAW = LinearSpec
