"""Turn a full-information learner into a bandit learner by exploring around its action.

References: the idea is that of "A Perturbation Approach to Unconstrained Linear Bandits",
arXiv 2603.28201. docs/notes/path-adaptive.md derives the estimator's moments.
"""

import math
from typing import Annotated

from pydantic import PlainValidator

from lbandit_cli.common.options import number, option
from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.vectors import assign, norm, zeros
from lbandit_cli.learners.base import Learner, Wrapper
from lbandit_cli.learners.clipping import bearing_noise, needing_exact_feedback
from lbandit_cli.learners.plan import (
    EXACT,
    Context,
    Feedback,
    Plan,
    Stack,
    UnboundedSpec,
    plan_part,
)

Spread = Annotated[float, PlainValidator(number(1e-3, 1e3))]


class Perturbation(Wrapper):
    """Plays a + r s for a random signed axis s. `offset` is r with the sign of s."""

    on_ball: bool
    stretch: float  # r / max(|a|, floor)
    floor: float
    estimate_scale: float
    axis: int
    offset: float
    estimate: Vector

    def __init__(self, inner: Learner, spread: float, floor: float, on_ball: bool) -> None:
        super().__init__(inner)
        dimension = self.dimension
        self.floor, self.on_ball = floor, on_ball
        self.stretch, self.estimate = spread * math.sqrt(dimension), zeros(dimension)
        largest_estimate = dimension + math.sqrt(dimension) / spread
        self.estimate_scale = dimension if on_ball else dimension / largest_estimate

    def children(self) -> dict[str, Learner]:
        return {"of": self.inner}

    def double_horizon(self) -> None:
        super().double_horizon()
        if not self.on_ball:
            self.floor /= math.sqrt(2)

    @virtual
    def act(self) -> None:
        self.inner.act()
        centre, size = self.inner.action, self.floor
        if not self.on_ball:
            size = max(norm(centre, self.dimension), size)
        self.axis, sign = self.shared.rng.signed_axis(self.dimension)
        self.offset = sign * self.stretch * size
        assign(self.action, 1.0, centre, self.dimension)
        self.action[self.axis] += self.offset

    @virtual
    def observe(self, loss: float) -> None:
        self.estimate[self.axis] = loss * (self.estimate_scale / self.offset)
        self.inner.learn(self.estimate)
        self.estimate[self.axis] = 0.0


class PerturbationSpec(UnboundedSpec):
    """Turns a full-information learner into a bandit learner. It explores around that learner, and
    feeds it an unbiased loss estimate."""

    kind = "perturbation"
    feedback = "bandit"
    under_noise = f"{EXACT}, unless its part is on a ball"
    guarantee = "in expectation, the inner learner's regret on estimates of second moment O(d)"
    source = "after arXiv 2603.28201"

    of: Stack = option(means="one full-information learner")
    spread: Spread = option(1.0, means="how far to explore, over sqrt(d) times the action's norm")

    def stated_epsilon(self) -> float | None:
        return self.epsilon or self.of.stated_epsilon()

    def plan(self, context: Context) -> Plan:
        dimension, epsilon = context.dimension, self.epsilon_in(context)
        widening = 1 + self.spread * math.sqrt(dimension)

        def plan_inner(cap: float, variance: float) -> Plan:
            inner = context.inner(
                epsilon=epsilon,
                gradient_variance=variance,
                **self.handed_down(cap / widening, context),
            )
            return plan_part(("of",), self.of, inner, Feedback.FULL)

        inner = plan_inner(self.within_cap(math.inf, context), dimension)
        floor = inner.norm_bound
        if not inner.on_ball:
            inner = plan_inner(self.cap_in(context), 1.0)
            floor = min(epsilon / math.sqrt(context.horizon), self.cap_in(context) / widening)
        plan = Plan.around(
            [inner],
            dimension,
            stack=self.written(epsilon=epsilon, of=inner.stack),
            feedback=Feedback.BANDIT,
            build=lambda shared: Perturbation(
                inner.build(shared), self.spread, floor, inner.on_ball
            ),
            norm_bound=max(inner.norm_bound, floor) * widening,
            reach=inner.reach,
        )
        return (bearing_noise if inner.on_ball else needing_exact_feedback)(plan, context)
