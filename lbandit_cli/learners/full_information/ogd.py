"""Projected online gradient descent on a ball.

References: Zinkevich 2003.
"""

import math

from lbandit_cli.common.options import Rate, option
from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.vectors import add, clear, project_onto_ball
from lbandit_cli.learners.ball import BallSpec
from lbandit_cli.learners.base import Shared, TunedLearner
from lbandit_cli.learners.plan import Context, Feedback, Plan


class GradientDescent(TunedLearner):
    radius: float
    step: float

    def __init__(self, context: Context, shared: Shared, radius: float, step: float | None) -> None:
        super().__init__(context.dimension, shared)
        self.radius, self.stated_step = radius, step
        self.gradient_variance = context.gradient_variance
        self.start(context.horizon)

    def tune(self) -> None:
        tuned = self.radius / math.sqrt(self.gradient_variance * self.horizon)
        self.step = self.stated_step or tuned

    @virtual
    def reset(self) -> None:
        clear(self.action, self.dimension)

    @virtual
    def learn(self, gradient: Vector) -> None:
        add(self.action, -self.step, gradient, self.dimension)
        project_onto_ball(self.action, self.radius, self.dimension)


class OgdSpec(BallSpec):
    """Projected gradient descent on a ball, with a constant step."""

    kind = "ogd"
    feedback = "full, on a ball"
    guarantee = "regret at most radius G sqrt(T) for a fixed u in the ball"
    source = "Zinkevich 2003"

    step: Rate | None = option(
        None, means="the step size (default radius / sqrt(T); / sqrt(d T) under perturbation)"
    )

    def plan(self, context: Context) -> Plan:
        radius = self.within_cap(self.radius, context)
        return Plan(
            stack=self.written(),
            feedback=Feedback.FULL,
            build=lambda shared: GradientDescent(context, shared, radius, self.step),
            norm_bound=radius,
            reach=radius,
            round_ns=15 + context.dimension,
            state_bytes=8 * context.dimension,
            on_ball=True,
        )
