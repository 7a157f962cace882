"""A scale learner that tracks a switching comparator: weights over lengths and rates.

References: Luo, Zhang, Zhao and Zhou 2022, Algorithm 4, in one dimension and cut off at the cap.
"""

import math

import numpy as np

from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.options import Moderate, option
from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.lanes import (
    WIDTH,
    exp,
    load,
    maximum,
    minimum,
    smallest,
    splat,
    store,
    total,
    where,
)
from lbandit_cli.kernels.language.vectors import assign, padded, vector_of, zeros
from lbandit_cli.learners.base import Shared, TunedLearner
from lbandit_cli.learners.full_information.interval_betting import IntervalBetting
from lbandit_cli.learners.plan import Context, Feedback, Plan, UnboundedSpec

_NO_WEIGHT = -1e4  # The log weight of the lanes that hold no expert.
_TOLERANCE = 1e-11


def _lengths(horizon: int, cap: float) -> list[float]:
    """The paper's c_i = 2^(i-1) / T, up to the first that reaches the cap, which is cut to it."""
    count = 1 + max(math.ceil(math.log2(cap * horizon)), 0)
    return [min(2.0**i / horizon, cap) for i in range(count)]


def _rate_count(horizon: int) -> int:
    return max((horizon - 1).bit_length(), 1)


class Multiscale(TunedLearner):
    """Expert (i, r) plays c_i z, with one z for all, and has the stiffness k = eta_r / c_i.

    The weights are kept as logarithms.
    """

    base: IntervalBetting
    count: int
    correction: float
    lengths: Vector
    rates: Vector
    stiffness: Vector
    log_priors: Vector
    log_floors: Vector
    log_weights: Vector
    mean_length: float

    def __init__(self, shared: Shared, horizon: int, cap: float, rate_factor: float) -> None:
        super().__init__(1, shared)
        self.cap, self.rate_factor, self.correction = cap, rate_factor, 32 / rate_factor
        self.base = IntervalBetting()
        self.start(horizon)

    def tune(self) -> None:
        lengths, rate_count = _lengths(self.horizon, self.cap), _rate_count(self.horizon)
        i, r = np.indices((len(lengths), rate_count)).reshape(2, -1) + 1
        self.count, rates = len(i), self.rate_factor / (32 * 2.0**r)
        self.lengths, self.rates = vector_of(np.take(lengths, i - 1)), vector_of(rates)
        self.stiffness = vector_of(rates / self.lengths[: self.count])
        log_priors = 2 * np.log(self.stiffness[: self.count])
        self.log_priors = vector_of(log_priors - np.logaddexp.reduce(log_priors))
        self.log_floors = vector_of(-i * math.log(4) - 2 * math.log(self.horizon))
        self.log_priors[self.count :] = self.log_floors[self.count :] = _NO_WEIGHT
        self.stiffness[self.count :] = self.stiffness[0]
        self.log_weights = zeros(self.count)

    def report(self) -> dict[str, float]:
        return {"mean_length": self.mean_length, "point": self.base.point}

    @virtual
    def reset(self) -> None:
        self.base.reset()
        assign(self.log_weights, 1.0, self.log_priors, padded(self.count))
        self.action[0], self.mean_length = 0.0, 0.0

    @virtual
    def learn(self, gradient: Vector) -> None:
        unit_loss = gradient[0] * self.base.point  # Expert (i, r) has lost c_i times this.
        room = splat(math.inf)
        for j in range(0, self.count, WIDTH):
            step = load(self.rates, j) * unit_loss
            stepped = load(self.log_weights, j) - step - self.correction * step * step
            store(self.log_weights, j, stepped)
            room = minimum(room, (0.0 - stepped) / load(self.stiffness, j))
        self._project(-smallest(room))
        self.base.learn(gradient[0])
        self.action[0] = self.mean_length * self.base.point

    @inline
    def _project(self, least_shift: float) -> None:
        """Newton's method on the logarithm of the weights' sum, which is convex in the shift.

        Below `least_shift` some weight would pass 1.
        """
        shift = max(least_shift, 0.0)
        for _ in range(100):
            mass, slope, length = splat(0.0), splat(0.0), splat(0.0)
            for j in range(0, self.count, WIDTH):
                stiffness, floor = load(self.stiffness, j), load(self.log_floors, j)
                free = load(self.log_weights, j) - shift * stiffness
                weight = exp(maximum(free, floor))
                mass = mass + weight
                slope = slope + where(free < floor, 0.0, weight * stiffness)
                length = length + weight * load(self.lengths, j)
            self.mean_length = total(length) / total(mass)
            if abs(total(mass) - 1.0) < _TOLERANCE:
                break
            newton = math.log(total(mass)) * total(mass) / max(total(slope), 1e-300)
            shift = max(shift + newton, least_shift)
        for j in range(0, self.count, WIDTH):
            free = load(self.log_weights, j) - shift * load(self.stiffness, j)
            store(self.log_weights, j, maximum(free, load(self.log_floors, j)))
        for j in range(self.count, padded(self.count)):
            self.log_weights[j] = _NO_WEIGHT


class MultiscaleSpec(UnboundedSpec):
    """The scale learner of Luo and others, with lengths from 1 / T to the cap. Its loss has no
    bound."""

    kind = "multiscale"
    feedback = "full, in one dimension"
    guarantee = "regret O~(G sum over the segments of |u| sqrt(length)), for |u| within the cap"
    source = "Luo, Zhang, Zhao and Zhou 2022, Algorithm 4"

    rate_factor: Moderate = option(
        1.0, means="a factor on all rates; above 1 the guarantee is lost"
    )

    def plan(self, context: Context) -> Plan:
        if context.dimension > 1:
            raise ConfigError.at("kind", f"{self.kind} works in one dimension; use it as a `scale`")
        cap = self.cap_in(context)
        if math.isinf(cap):
            raise ConfigError.at("max_norm", "is missing; here nothing else caps its lengths")
        experts = len(_lengths(context.horizon, cap)) * _rate_count(context.horizon)
        return Plan(
            stack=self.written(),
            feedback=Feedback.FULL,
            build=lambda shared: Multiscale(shared, context.horizon, cap, self.rate_factor),
            norm_bound=cap,
            reach=cap,
            round_ns=100 + 8 * experts,
            state_bytes=48 * experts,
        )
