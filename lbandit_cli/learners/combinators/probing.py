"""Each round, either read one coordinate of the loss with a vanishing play, or bet.

docs/notes/betting-learners.md has the argument.
"""

import math
from typing import NamedTuple

from lbandit_cli.common.limits import ROUNDING
from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import assign, clear, zeros
from lbandit_cli.learners.base import Learner
from lbandit_cli.learners.combinators.probing_guides import Leader, Steadiness

_NEAR_CAP = 0.25
_WIDEST_RANGE = 2.0**20  # Of the losses over the direction's unit, before it starts afresh.


class ProbingConstants(NamedTuple):
    radius: float  # Of the direction's ball.
    epsilon: float
    cap: float
    cap_is_default: bool
    largest_rate: float
    least_rate: float
    is_told_bound: bool


class Probing(Learner):
    """`rate` is p_t, `damping` kappa_t, `point` a, `bound` h, and `floor` the probes' length."""

    scale: Learner
    direction: Learner
    inverse_radius: float
    leader: Leader
    steadiness: Steadiness
    point: Vector
    cap: float
    cap_is_default: bool
    largest_rate: float
    least_rate: float
    rate: float
    damping: float
    first_floor: float
    floor: float
    round: int
    is_told_bound: bool
    bound: float
    direction_unit: float
    axis: int  # The axis probed in this round, or -1.
    wanted: float
    factor: float
    estimate: Vector
    coin: Vector

    def __init__(self, scale: Learner, direction: Learner, constants: ProbingConstants) -> None:
        super().__init__(direction.dimension, direction.shared)
        self.scale, self.direction, self.inverse_radius = scale, direction, 1 / constants.radius
        self.leader, self.steadiness = Leader(self.dimension), Steadiness()
        self.point, self.estimate, self.coin = (
            zeros(self.dimension),
            zeros(self.dimension),
            zeros(1),
        )
        self.cap, self.cap_is_default = constants.cap, constants.cap_is_default
        self.largest_rate, self.least_rate = constants.largest_rate, constants.least_rate
        self.is_told_bound = constants.is_told_bound
        # A power of two, so that a probe's feedback is divided exactly.
        self.first_floor = 2.0 ** math.floor(math.log2(min(constants.epsilon / 2, self.cap)))
        self.reset()

    def children(self) -> dict[str, Learner]:
        return {"scale": self.scale, "direction": self.direction}

    def report(self) -> dict[str, float]:
        return {"probe_rate": self.rate, "trust": self.leader.trust, "bound": self.bound}

    @virtual
    def reset(self) -> None:
        self.round, self.floor = 0, 4.0 * self.first_floor
        self.rate, self.damping = self.largest_rate, 1.0
        self.bound = self.direction_unit = 1.0 if self.is_told_bound else 0.0
        self._restart_bets()
        self._restart_direction()

    @virtual
    def restart_leader(self) -> None:
        self.leader.restart()

    @virtual
    def forget_leader(self) -> None:
        self.leader.forget()

    @virtual
    def act(self) -> None:
        self.probe_or_bet(self.shared.rng.uniform())

    @inline
    def probe_or_bet(self, draw: float) -> None:
        self.round += 1
        if self.round & (self.round - 1) == 0:  # The floors of all rounds add up to epsilon.
            self.floor *= 0.25
        if draw < self.rate:
            self.axis = min(int(draw / self.rate * self.dimension), self.dimension - 1)
            self.factor = self.floor
            clear(self.action, self.dimension)
            self.action[self.axis] = self.floor
            return
        self.scale.act()
        self.axis, self.wanted = -1, self.damping * self.scale.action[0]
        if abs(self.wanted) > self.cap:
            self.shared.note_clipping(self.cap_is_default)
        size = min(max(abs(self.wanted), self.floor), self.cap)
        self.factor = -size if self.wanted < 0.0 else size
        assign(self.action, self.factor, self.point, self.dimension)

    @virtual
    def observe(self, loss: float) -> None:
        reading = loss / self.factor
        is_beyond = self.raises_bound(reading)
        if self.bound == 0.0:
            return
        if self.axis >= 0:
            self._learn_direction(reading / self.direction_unit)
        elif not is_beyond:
            self.learn_bet(min(max(reading / self.bound, -1.0), 1.0))

    @inline
    def _learn_direction(self, coordinate: float) -> None:
        axis, estimate = self.axis, coordinate * (self.dimension / self.rate)
        other = self.direction.action[axis] * self.inverse_radius
        self.leader.take_probe(axis, coordinate, estimate, other)
        self.step_direction(estimate)
        self.leader.mix(self.point, self.direction.action, self.inverse_radius)

    @inline
    def step_direction(self, estimate: float) -> None:
        self.estimate[self.axis] = estimate
        self.direction.learn(self.estimate)
        self.estimate[self.axis] = 0.0
        self.direction.act()

    @inline
    def learn_bet(self, coin: float) -> None:
        is_held = abs(self.wanted) > self.cap and coin * self.wanted < 0.0
        self.coin[0] = 0.0 if is_held else self.damping * coin
        self.scale.learn(self.coin)
        if self.steadiness.sees_change(-coin):
            self.forget_leader()
        rate = self.largest_rate
        if self.wanted > _NEAR_CAP * self.cap:  # Below that, a probe forgoes little.
            rate = min(max(self.steadiness.probe_rate(self.dimension), self.least_rate), rate)
        if rate != self.rate:
            self.rate, self.damping = rate, (1.0 - self.largest_rate) / (1.0 - rate)

    @inline
    def raises_bound(self, reading: float) -> bool:
        """Where G is not known, a reading beyond the bound so far raises it."""
        if self.is_told_bound or not abs(reading) > self.bound * ROUNDING:
            return False
        self.bound = max(2.0 * self.bound, abs(reading))
        self._restart_bets()
        if self.bound > _WIDEST_RANGE * self.direction_unit:
            self.direction_unit = self.bound
            self._restart_direction()
        return True

    @inline
    def _restart_bets(self) -> None:
        self.scale.reset()
        self.steadiness.restart()

    @inline
    def _restart_direction(self) -> None:
        self.direction.reset()
        self.restart_leader()
        self.direction.act()
        self.leader.mix(self.point, self.direction.action, self.inverse_radius)
