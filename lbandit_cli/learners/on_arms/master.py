"""Run fresh copies of an optimistic learner on a random schedule, and restart if two tests fail.

References: Wei and Luo 2021, Procedure 1 and Algorithms 2 and 3, with rho as in their (34), or
(36) around a linear learner.
"""

import math
from collections.abc import Sequence

from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.options import Rate, Rounds, option
from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import vector_of, zeros
from lbandit_cli.learners.base import Learner
from lbandit_cli.learners.combinators.combination import Combination
from lbandit_cli.learners.on_arms.spec import OnArmsSpec
from lbandit_cli.learners.plan import Context, Feedback, Plan, Stack, plan_part


class Master(Combination):
    """Part m plays the intervals of 2^m rounds that are scheduled. A block has 2^`order` rounds.

    Each interval's coin is drawn as it begins, and the shortest scheduled one plays.
    """

    first_order: int
    order: int
    is_linear: bool
    complexity: float  # K ln(T / delta), or d ln(T / delta) if it is linear.
    inflation: float  # rho-hat over rho
    rhos: Vector
    is_scheduled: Vector
    rewards_before: Vector  # The block's rewards before the interval of each order began.
    elapsed: int
    rewards: float
    optimism: float
    least_optimism: float
    shortfall: float

    def __init__(
        self, parts: Sequence[Learner], horizon: int, spec: "MasterSpec", is_linear: bool
    ) -> None:
        super().__init__(parts)
        log_odds = 2 * math.log(max(horizon, 2))  # With delta = 1 / T.
        self.is_linear = is_linear
        self.complexity = (self.dimension if is_linear else self.shared.arms.count) * log_odds
        self.inflation = spec.threshold * 6 * (math.log2(horizon) + 1) * log_odds
        self.rhos = vector_of([self._rho(2.0**m) for m in range(self.count)])
        self.is_scheduled, self.rewards_before = zeros(self.count), zeros(self.count)
        self.first_order = self.order = min((spec.first_block - 1).bit_length(), self.count - 1)

    def children(self) -> dict[str, Learner]:
        return {f"of.order_{m}": part for m, part in enumerate(self.parts)}

    def report(self) -> dict[str, float]:
        return {"block_order": self.order, "playing_order": self.picked}

    @inline
    def _rho(self, rounds: float) -> float:
        if self.is_linear:
            return 4.0 * self.complexity / math.sqrt(rounds)
        return math.sqrt(self.complexity / rounds) + self.complexity / rounds

    @virtual
    def reset(self) -> None:
        self.order, self.elapsed = self.first_order, 0

    @virtual
    def act(self) -> None:
        if self.elapsed == 0:
            self.rewards, self.shortfall, self.least_optimism = 0.0, 0.0, 1.0
        for m in range(self.order + 1):
            if self.elapsed & ((1 << m) - 1):
                break
            chance = self.rhos[self.order] / self.rhos[m]
            self.is_scheduled[m] = 1.0 if self.shared.rng.uniform() < chance else 0.0
            if self.is_scheduled[m] > 0.0:
                self.parts[m].reset()
                self.rewards_before[m] = self.rewards
        self.picked = 0
        while self.is_scheduled[self.picked] == 0.0:
            self.picked += 1
        self.play_picked(False)
        self.optimism = min(max(self.parts[self.picked].optimistic_reward(), 0.0), 1.0)

    @virtual
    def observe(self, loss: float) -> None:
        self.parts[self.picked].observe(loss)
        reward = self.shared.arms.unit_reward(loss)
        self.elapsed += 1
        self.rewards += reward
        self.shortfall += self.optimism - reward
        self.least_optimism = min(self.least_optimism, self.optimism)
        if self._fails_a_test():
            self.order, self.elapsed = self.first_order, 0
            self.shared.restarts += 1
        elif self.elapsed == 1 << self.order:
            self.order, self.elapsed = min(self.order + 1, self.count - 1), 0

    @inline
    def _fails_a_test(self) -> bool:
        for m in range(self.order + 1):
            if self.elapsed & ((1 << m) - 1):
                break
            mean = (self.rewards - self.rewards_before[m]) / (1 << m)
            bar = self.least_optimism + 9.0 * self.inflation * self.rhos[m]
            if self.is_scheduled[m] > 0.0 and mean >= bar:
                return True
        return self.shortfall / self.elapsed >= 3.0 * self.inflation * self._rho(
            float(self.elapsed)
        )


class MasterSpec(OnArmsSpec):
    """MASTER: runs copies of its learner on a random schedule, and tests them. With its paper's
    thresholds no test fires below T = 8e7."""

    kind = "master"
    under_noise = "its thresholds do not allow for it"
    guarantee = "regret O~(sqrt(K (1 + S) T)), or O~(d sqrt((1 + S) T)) around lin_ucb, not told S"
    source = "Wei and Luo 2021"

    of: Stack = option(means="an optimistic learner: ucb, kl_ucb, lin_ucb or glm_ucb")
    first_block: Rounds = option(1, means="its length, which is rounded up to a power of two")
    threshold: Rate = option(1.0, means="a factor on both tests; below 1 the guarantee is lost")

    def plan(self, context: Context) -> Plan:
        inner = plan_part(("of",), self.of, context.inner(), Feedback.BANDIT)
        if not inner.is_optimistic:
            mend = "use ucb, kl_ucb, lin_ucb or glm_ucb"
            raise ConfigError.at("of", f"{self.of.kind} gives no upper confidence bound; {mend}")
        orders = 1 + (context.horizon - 1).bit_length()
        return self.on_arms(
            lambda shared: Master(
                [inner.build(shared) for _ in range(orders)], context.horizon, self, inner.is_linear
            ),
            [inner],
            stack=self.written(of=inner.stack),
            round_ns=60 + 2 * inner.round_ns,
            state_bytes=orders * inner.state_bytes,
        ).with_versions(self.corrected() if inner.is_linear else {})
