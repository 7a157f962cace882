"""Play the arm with the largest index. A subclass is its index, and nothing else."""

import math

from lbandit_cli.common.options import Noise, Width, option
from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import zeros
from lbandit_cli.learners.base import Learner, Shared, numbered
from lbandit_cli.learners.forgetting import ForgettingSpec
from lbandit_cli.learners.on_arms.counts import Counts
from lbandit_cli.learners.on_arms.spec import OnArmsSpec
from lbandit_cli.learners.plan import Context, Plan


class IndexLearner(Learner):
    """Rewards are `Arms.unit_reward`. `sigma` is their standard deviation, in Gaussian forms."""

    counts: Counts
    indices: Vector
    restart_every: int
    sigma: float
    width: float

    def __init__(self, context: Context, shared: Shared, spec: "IndexSpec") -> None:
        super().__init__(context.dimension, shared)
        self.counts = Counts(
            shared.arms.count, spec.discount or 1.0, spec.window or 0, spec.first_capacity(context)
        )
        self.indices, self.restart_every = zeros(shared.arms.count), spec.restart or 0
        sigma = spec.sigma_in(context)
        self.sigma, self.width = 1.0 if sigma is None else sigma, spec.width

    def report(self) -> dict[str, float]:
        return numbered("pulls", self.counts.pulls[: self.counts.arm_count])

    def attend(self, *, more_rounds: bool = True) -> None:
        self.counts.make_room()

    @virtual
    def fill_indices(self) -> None:
        """Put each arm's index into `indices`."""

    @inline
    def level(self) -> float:
        """ln t, where t counts the rounds that it remembers; times the width squared."""
        return self.width * self.width * math.log(max(self.counts.remembered, 1.0))

    @inline
    def restart_if_due(self) -> None:
        if 0 < self.restart_every <= self.counts.rounds:
            self.counts.restart()
            self.shared.restarts += 1

    @inline
    def play_largest_index(self) -> None:
        self.fill_indices()
        self.arm = self.shared.rng.argmax(self.indices, self.counts.arm_count)

    @inline
    def count_round(self, arm: int, loss: float) -> None:
        self.counts.count_pull(arm, self.shared.arms.unit_reward(loss))
        self.shared.needs_python |= self.counts.is_full()

    @virtual
    def reset(self) -> None:
        self.counts.restart()

    @virtual
    def act(self) -> None:
        self.restart_if_due()
        self.play_largest_index()

    @virtual
    def observe(self, loss: float) -> None:
        self.count_round(self.arm, loss)

    @virtual
    def observe_forced(self, arm: int, loss: float) -> None:
        self.restart_if_due()
        self.count_round(arm, loss)

    @virtual
    def forget_arm(self, arm: int) -> None:
        self.counts.drop_arm(arm)

    @virtual
    def optimistic_reward(self) -> float:
        self.fill_indices()
        return float(self.indices[self.arm])


class IndexSpec(ForgettingSpec, OnArmsSpec):
    reads_spread = True
    under_noise = "it takes its Gaussian form, as it does on linear losses"

    width: Width = option(1.0, means="a factor on how far it explores; 0 is greedy play")
    noise: Noise | None = option(
        None, means="take the Gaussian form, with this standard deviation (default: the game's)"
    )

    def sigma_in(self, context: Context) -> float | None:
        """In the units of `Arms.unit_reward`. None for the form that is made for [0, 1]."""
        if self.noise is None:
            return context.reward_noise
        low, high = context.game.loss_range
        return min(self.noise / context.game.feedback_unit / (high - low), 1e50)

    def plan_of(
        self, rule: type[IndexLearner], context: Context, arm_ns: float, is_optimistic: bool
    ) -> Plan:
        self.check_forgetting()
        arms = context.game.arm_count
        return self.on_arms(
            lambda shared: rule(context, shared, self),
            round_ns=30 + arm_ns * arms,
            state_bytes=48 * arms + 16 * self.first_capacity(context),
            needs_horizon=False,
            needs_loss_range=self.sigma_in(context) is None,
            forgets_one_arm=True,
            is_optimistic=is_optimistic,
        )
