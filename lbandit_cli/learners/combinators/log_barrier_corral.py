"""A master with log-barrier mirror descent and rising rates, over bandit learners.

References: Agarwal, Luo, Neyshabur and Schapire 2017, Algorithms 1 and 2, with the restarts
of its Theorem 15.
"""

import dataclasses
import math
from collections.abc import Sequence

from lbandit_cli.common.options import Rate, option
from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import zeros
from lbandit_cli.learners.base import Learner, numbered
from lbandit_cli.learners.combinators.combination import Combination, OverBoundedPartsSpec
from lbandit_cli.learners.plan import Context, Plan


class LogBarrierCorral(Combination):
    """`weights` is the paper's p, `smoothed` its p-bar, `ranges` its rho and `growth` its beta."""

    bound: float
    horizon: int
    first_rate: float
    growth: float
    weights: Vector
    smoothed: Vector
    rates: Vector
    ranges: Vector

    def __init__(
        self, parts: Sequence[Learner], bound: float, horizon: int, rate: float | None
    ) -> None:
        super().__init__(parts)
        self.bound, self.stated_rate = bound, rate
        self.weights, self.smoothed, self.rates, self.ranges = (zeros(self.count) for _ in range(4))
        self._start(horizon)

    def _start(self, horizon: int) -> None:
        self.horizon = horizon
        self.first_rate = self.stated_rate or math.sqrt(self.count / horizon)
        self.growth = math.exp(1 / math.log(max(horizon, 2)))
        self.reset()

    def report(self) -> dict[str, float]:
        return numbered("weight", self.weights[: self.count])

    def double_horizon(self) -> None:
        super().double_horizon()
        self._start(2 * self.horizon)

    @virtual
    def reset(self) -> None:
        self.reset_parts()
        for i in range(self.count):
            self.weights[i] = self.smoothed[i] = 1.0 / self.count
            self.rates[i], self.ranges[i] = self.first_rate, 2.0 * self.count

    @virtual
    def act(self) -> None:
        self.picked = self.shared.rng.pick(self.smoothed, self.count, 1.0)
        self.play_picked(True)

    @virtual
    def observe(self, loss: float) -> None:
        picked, count = self.picked, self.count
        chance = self.smoothed[picked]
        for i in range(count):
            # The importance-weighted loss, over the range that the part was last started with.
            self.parts[i].observe(loss / (chance * self.ranges[i]) if i == picked else 0.0)
        self._descend(max(0.5 + 0.5 * (loss - self.centre) / self.bound, 0.0) / chance)
        mixing = 1.0 / self.horizon
        for i in range(count):
            self.smoothed[i] = (1.0 - mixing) * self.weights[i] + mixing / count
            if self.smoothed[i] * self.ranges[i] < 1.0:
                self.ranges[i] = 2.0 / self.smoothed[i]
                self.rates[i] *= self.growth
                self.parts[i].reset()

    @inline
    def _descend(self, cost: float) -> None:
        """Set 1 / p_i += eta_i (cost_i - shift), with the shift that makes p sum to one."""
        inverses, rates = self.weights, self.rates
        shift = cost
        for i in range(self.count):
            inverses[i] = 1.0 / inverses[i] + (rates[i] * cost if i == self.picked else 0.0)
            shift = min(shift, (inverses[i] - 1.0) / rates[i])
        # The sum is convex in the shift and at least one here, so Newton's steps never overshoot.
        mass = 1.0
        for _ in range(100):
            mass = slope = 0.0
            for i in range(self.count):
                weight = 1.0 / (inverses[i] - rates[i] * shift)
                mass += weight
                slope += rates[i] * weight * weight
            if mass - 1.0 < 1e-12:
                break
            shift -= (mass - 1.0) * mass / slope
        for i in range(self.count):
            self.weights[i] = 1.0 / ((inverses[i] - rates[i] * shift) * mass)


class LogBarrierCorralSpec(OverBoundedPartsSpec):
    """CORRAL: samples one of its bounded parts in each round. It learns by log-barrier mirror
    descent."""

    kind = "log_barrier_corral"
    guarantee = "expected regret O~(N / rate + T rate + R^2 rate) if a part has stable regret R"
    source = "Agarwal, Luo, Neyshabur and Schapire 2017"

    rate: Rate | None = option(None, means="eta: the master's first rate (default sqrt(N / T))")

    def plan(self, context: Context) -> Plan:
        return self.over_bounded_parts(
            dataclasses.replace(context, is_fed_zeros=context.is_fed_zeros or len(self.of) > 1),
            context.horizon,
            1.0,
            lambda parts, bound: LogBarrierCorral(parts, bound, context.horizon, self.rate),
        )
