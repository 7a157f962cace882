"""Each round, either read one coordinate of the loss with a vanishing play, or bet.

docs/probe-and-bet.md has the argument.
"""

import dataclasses
import math

from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.limits import ROUNDING
from lbandit_cli.common.options import OpenFraction, option
from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import assign, clear, zeros
from lbandit_cli.learners.base import Learner
from lbandit_cli.learners.clipping import needing_exact_feedback
from lbandit_cli.learners.combinators.probing_guides import Leader, Steadiness
from lbandit_cli.learners.plan import (
    EXACT,
    Context,
    Feedback,
    Plan,
    Stack,
    UnboundedSpec,
    plan_part,
)

HIDDEN_MEANS = "true: it is not told G, and needs a max_norm"
_NEAR_CAP = 0.25
_WIDEST_RANGE = 2.0**20  # Of the losses over the direction's unit, before it starts afresh.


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

    def __init__(
        self,
        scale: Learner,
        direction: Learner,
        radius: float,
        spec: "ProbingSpec",
        context: Context,
    ) -> None:
        super().__init__(direction.dimension, direction.shared)
        self.scale, self.direction, self.inverse_radius = scale, direction, 1 / radius
        self.leader, self.steadiness = Leader(self.dimension), Steadiness()
        self.point, self.estimate, self.coin = (
            zeros(self.dimension),
            zeros(self.dimension),
            zeros(1),
        )
        self.cap, self.cap_is_default = spec.cap_in(context), spec.has_default_cap(context)
        self.largest_rate = spec.probe_rate
        self.least_rate = min(spec.least_probe_rate or 1.0, spec.probe_rate)
        self.is_told_bound = not spec.hides_bound(context)
        # A power of two, so that a probe's feedback is divided exactly.
        self.first_floor = 2.0 ** math.floor(math.log2(min(spec.epsilon_in(context) / 2, self.cap)))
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
    def act(self) -> None:
        self.round += 1
        if self.round & (self.round - 1) == 0:  # The floors of all rounds add up to epsilon.
            self.floor *= 0.25
        draw = self.shared.rng.uniform()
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
        is_beyond = not self.is_told_bound and abs(reading) > self.bound * ROUNDING
        if is_beyond:
            self._raise_bound(abs(reading))
        if self.bound == 0.0:
            return
        if self.axis >= 0:
            self._learn_direction(reading / self.direction_unit)
        elif not is_beyond:
            self._learn_bet(min(max(reading / self.bound, -1.0), 1.0))

    @inline
    def _learn_direction(self, coordinate: float) -> None:
        axis, estimate = self.axis, coordinate * (self.dimension / self.rate)
        other = self.direction.action[axis] * self.inverse_radius
        self.leader.take_probe(axis, coordinate, estimate, other)
        self.estimate[axis] = estimate
        self.direction.learn(self.estimate)
        self.estimate[axis] = 0.0
        self.direction.act()
        self.leader.mix(self.point, self.direction.action, self.inverse_radius)

    @inline
    def _learn_bet(self, coin: float) -> None:
        is_held = abs(self.wanted) > self.cap and coin * self.wanted < 0.0
        self.coin[0] = 0.0 if is_held else self.damping * coin
        self.scale.learn(self.coin)
        if self.steadiness.sees_change(-coin):
            self.leader.forget()
        rate = self.largest_rate
        if self.wanted > _NEAR_CAP * self.cap:  # Below that, a probe forgoes little.
            rate = min(max(self.steadiness.probe_rate(self.dimension), self.least_rate), rate)
        if rate != self.rate:
            self.rate, self.damping = rate, (1.0 - self.largest_rate) / (1.0 - rate)

    @inline
    def _raise_bound(self, size: float) -> None:
        self.bound = max(2.0 * self.bound, size)
        self._restart_bets()
        if self.bound > _WIDEST_RANGE * self.direction_unit:
            self.direction_unit = self.bound
            self._restart_direction()

    @inline
    def _restart_bets(self) -> None:
        self.scale.reset()
        self.steadiness.restart()

    @inline
    def _restart_direction(self) -> None:
        self.direction.reset()
        self.leader.restart()
        self.direction.act()
        self.leader.mix(self.point, self.direction.action, self.inverse_radius)


class ProbingSpec(UnboundedSpec):
    """Reads the loss by probes that cost next to nothing, and bets in the other rounds."""

    kind = "probing"
    feedback = "bandit"
    under_noise = EXACT
    guarantee = "the scale's regret, plus M times the direction's on estimates of size O(d / p)"
    source = "this project: docs/probe-and-bet.md"

    scale: Stack = option(means="a full-information learner, which runs in one dimension")
    direction: Stack = option(means="a full-information learner on a ball")
    probe_rate: OpenFraction = option(0.3, means="p: the chance of a probe")
    least_probe_rate: OpenFraction | None = option(
        None, means="how far p may fall while bets at the cap gain steadily (default: not at all)"
    )
    hide_loss_bound: bool | None = option(None, means=HIDDEN_MEANS)

    def stated_epsilon(self) -> float | None:
        return self.epsilon or self.scale.stated_epsilon()

    def hides_bound(self, context: Context) -> bool:
        return bool(self.hide_loss_bound) or not context.knows_loss_bound

    def plan(self, context: Context) -> Plan:
        epsilon, cap, hidden = (
            self.epsilon_in(context),
            self.cap_in(context),
            self.hides_bound(context),
        )
        if hidden and self.has_default_cap(context):
            raise ConfigError.at(
                "max_norm",
                "is needed where G is not known: the first loss of a new size could otherwise cost "
                "any amount; state the longest action that you allow",
            )
        told = context.inner(dimension=1, epsilon=epsilon, knows_loss_bound=True)
        scale = plan_part(("scale",), self.scale, told, Feedback.FULL)
        estimates = context.inner(gradient_variance=context.dimension / self.probe_rate)
        direction = plan_part(("direction",), self.direction, estimates, Feedback.FULL)
        if not direction.on_ball or (hidden and direction.needs_loss_bound):
            raise ConfigError.at(
                "direction", "must take gradients of any size; use adaptive_descent"
            )
        bettors_loss = 4 * scale.worst_loss + 3 * cap if hidden else scale.worst_loss
        plan = Plan.around(
            [scale, direction],
            context.dimension,
            0.5,
            stack=self.written(epsilon=epsilon, scale=scale.stack, direction=direction.stack),
            feedback=Feedback.BANDIT,
            build=lambda shared: Probing(
                scale.build(shared), direction.build(shared), direction.norm_bound, self, context
            ),
            norm_bound=cap,
            reach=(1 - self.probe_rate) * min(cap, scale.reach),
            worst_loss=bettors_loss + epsilon,
            needs_horizon=scale.needs_horizon or direction.needs_horizon,
            needs_loss_bound=False,
        )
        if not context.knows_loss_bound:  # There is no G to clip noise by.
            return dataclasses.replace(plan, needs_exact_feedback=True)
        return needing_exact_feedback(plan, context)
