"""Exp3 picks a learner for each block of rounds, and starts it afresh.

References: Cheung, Simchi-Levi and Zhu 2019. Their arms are window lengths; ours are learners.
"""

import math
from collections.abc import Sequence

from lbandit_cli.common.options import OpenFraction, Rounds, option
from lbandit_cli.kernels import virtual
from lbandit_cli.learners.base import Learner, numbered
from lbandit_cli.learners.combinators.combination import Combination, OverBoundedPartsSpec
from lbandit_cli.learners.on_a_ball.exp3 import Exp3
from lbandit_cli.learners.plan import Context, Plan


class BanditOverBandit(Combination):
    master: Exp3
    bound: float
    block: int
    rounds_played: int
    block_loss: float

    def __init__(
        self, parts: Sequence[Learner], bound: float, block: int, blocks: int, rate: float | None
    ) -> None:
        super().__init__(parts)
        self.bound, self.block, self.blocks, self.stated_rate = bound, block, blocks, rate
        self._start_master()

    def _start_master(self) -> None:
        arms = self.count
        tuned = math.sqrt(arms * math.log(max(arms, 2)) / ((math.e - 1) * self.blocks))
        self.master = Exp3(arms, self.stated_rate or min(1.0, tuned), 0.0, self.shared.rng)
        self.reset()

    def report(self) -> dict[str, float]:
        return numbered("weight", self.master.true_weights())

    def double_horizon(self) -> None:
        """The parts stay tuned to a block, and there are twice as many blocks."""
        self.blocks *= 2
        self._start_master()

    @virtual
    def reset(self) -> None:
        self.master.reset()
        self.reset_parts()
        self.rounds_played = 0

    @virtual
    def act(self) -> None:
        if self.rounds_played == 0:
            self.picked, self.block_loss = self.master.choose(), 0.0
        self.play_picked(False)

    @virtual
    def observe(self, loss: float) -> None:
        self.parts[self.picked].observe(loss)
        self.block_loss += loss - self.centre
        self.rounds_played += 1
        if self.rounds_played == self.block:
            self.master.reward(self.picked, 0.5 - 0.5 * self.block_loss / (self.block * self.bound))
            self.parts[self.picked].reset()
            self.rounds_played = 0


class BanditOverBanditSpec(OverBoundedPartsSpec):
    """Exp3 picks one of its bounded parts for each block of rounds. That part starts afresh."""

    kind = "bandit_over_bandit"
    guarantee = "within O(B G sqrt(N ln(N) H T)) of the best part restarted every H rounds"
    source = "Cheung, Simchi-Levi and Zhu 2019"

    block: Rounds | None = option(None, means="H: rounds in a block (default d^(2/3) sqrt(T))")
    exploration_rate: OpenFraction | None = option(None, means="gamma: the chance of a random part")

    def plan(self, context: Context) -> Plan:
        horizon = context.horizon
        block = min(self.block or int(context.dimension ** (2 / 3) * math.sqrt(horizon)), horizon)
        blocks = math.ceil(horizon / block)
        plan = self.over_bounded_parts(
            context,
            block,
            1 / len(self.of),
            lambda parts, bound: BanditOverBandit(
                parts, bound, block, blocks, self.exploration_rate
            ),
        )
        # With fewer blocks, its weights could never underflow.
        return plan.with_versions(self.corrected()) if blocks > 700 else plan
