"""A multi-armed bandit that tracks the best arm; on a ball, the best signed axis.

References: Auer, Cesa-Bianchi, Freund and Schapire 2002, Exp3.S, tuned as in Corollary 8.3.
"""

import math

from lbandit_cli.common.options import Count, Fraction, OpenFraction, option
from lbandit_cli.kernels import virtual
from lbandit_cli.learners.ball import BanditBallSpec
from lbandit_cli.learners.base import Shared, TunedLearner, numbered
from lbandit_cli.learners.on_a_ball.exp3 import Exp3
from lbandit_cli.learners.plan import Context, Plan, Plays


class Exp3S(TunedLearner):
    bandit: Exp3

    def __init__(self, context: Context, shared: Shared, spec: "Exp3sSpec") -> None:
        super().__init__(context.dimension, shared)
        self.spec = spec
        self.start(context.horizon)

    def tune(self) -> None:
        spec, horizon = self.spec, self.horizon
        arms = self.shared.arms.count if self.shared.on_arms else 2 * self.dimension
        complexity = (spec.switches + 1) * math.log(arms * horizon) + math.e
        exploration = min(1.0, math.sqrt(arms * complexity / ((math.e - 1) * horizon)))
        share = 1 / horizon if spec.share is None else spec.share
        self.bandit = Exp3(arms, spec.exploration_rate or exploration, share, self.shared.rng)

    def report(self) -> dict[str, float]:
        return numbered("weight", self.bandit.true_weights())

    @virtual
    def reset(self) -> None:
        self.bandit.reset()

    @virtual
    def act(self) -> None:
        self.action[self.arm >> 1] = 0.0
        self.arm = self.bandit.choose()
        self.action[self.arm >> 1] = 1.0 - 2.0 * (self.arm & 1)

    @virtual
    def observe(self, loss: float) -> None:
        self.bandit.reward(self.arm, 0.5 * (1.0 - loss))


class Exp3SOnArms(Exp3S):
    @virtual
    def act(self) -> None:
        self.arm = self.bandit.choose()

    @virtual
    def observe(self, loss: float) -> None:
        self.bandit.reward(self.arm, self.shared.arms.unit_reward(loss))


class Exp3sSpec(BanditBallSpec):
    """Exp3.S on the game's K arms, or else on the K = 2 d signed axes."""

    kind = "exp3s"
    plays = Plays.VECTORS_OR_FIXED_ARMS
    guarantee = (
        "expected regret at most 4 radius G sqrt((e - 1) K T ((1 + S) ln(K T) + e)) "
        "against signed axes, if told S"
    )
    source = "Auer, Cesa-Bianchi, Freund and Schapire 2002"

    switches: Count = option(0, means="the number of switches that it is tuned for")
    exploration_rate: OpenFraction | None = option(
        None, means="gamma: the chance of a random arm (default: tuned for T and `switches`)"
    )
    share: Fraction | None = option(None, means="alpha: the weight shared out (default 1 / T)")

    def raised_versions(self) -> dict[str, int]:
        """Weights that are not shared could underflow."""
        return self.corrected() if self.share == 0 else super().raised_versions()

    def plan(self, context: Context) -> Plan:
        rule = Exp3SOnArms if context.game.arms else Exp3S
        arms = context.game.arm_count or 2 * context.dimension
        return self.on_its_ball(
            context,
            lambda shared: rule(context, shared, self),
            round_ns=40 + 2 * arms,
            state_bytes=16 * arms,
            needs_loss_range=True,
        )
