"""Mirror descent on the unit ball with the barrier -ln(1 - |a|^2), under bandit feedback.

References: after Bubeck, Cesa-Bianchi and Kakade 2012; Luo et al. 2022, Algorithm 5.
"""

import math

from lbandit_cli.common.options import OpenFraction, Rate, option
from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.vectors import assign, clear, norm, project_onto_ball, zeros
from lbandit_cli.learners.ball import BanditBallSpec
from lbandit_cli.learners.base import Shared, TunedLearner
from lbandit_cli.learners.plan import Plan, Setting


class BarrierSpec(BanditBallSpec):
    clip_margin: OpenFraction | None = option(
        None, means="gamma: how far a base's point stays inside the sphere"
    )
    base_rate: Rate | None = option(None, means="eta: the step size of a base")

    def base_tuning(self, dimension: int, horizon: int, segments: int) -> tuple[float, float]:
        """The step size, and the |theta| at which a point reaches the margin."""
        margin = self.clip_margin or min(math.sqrt(dimension * segments / horizon), 0.5)
        largest_dual = 2 * (1 - margin) / (margin * (2 - margin))
        return self.base_rate or margin / (4 * dimension), largest_dual


class BarrierDescent(TunedLearner):
    """`dual` is theta. The point a = theta / (1 + sqrt(1 + |theta|^2)) has norm `length`."""

    rate: float
    largest_dual: float
    dual: Vector
    length: float
    axis: int  # The axis explored in this round, or -1.

    def __init__(self, setting: Setting, shared: Shared, spec: BarrierSpec) -> None:
        super().__init__(setting.dimension, shared)
        self.spec, self.dual = spec, zeros(self.dimension)
        self.start(setting.horizon)

    def tune(self) -> None:
        self.rate, self.largest_dual = self.spec.base_tuning(self.dimension, self.horizon, 1)

    @virtual
    def reset(self) -> None:
        clear(self.dual, self.dimension)

    @virtual
    def act(self) -> None:
        size = norm(self.dual, self.dimension)
        self.length = size / (1.0 + math.sqrt(1.0 + size * size))
        if self.shared.rng.uniform() < self.length:
            self.axis = -1
            assign(self.action, 1.0 / size, self.dual, self.dimension)
        else:
            self.axis, sign = self.shared.rng.signed_axis(self.dimension)
            clear(self.action, self.dimension)
            self.action[self.axis] = sign

    @virtual
    def observe(self, loss: float) -> None:
        if self.axis >= 0:
            estimate = self.dimension * loss * self.action[self.axis] / (1.0 - self.length)
            self.dual[self.axis] -= self.rate * estimate
            project_onto_ball(self.dual, self.largest_dual, self.dimension)


class BarrierDescentSpec(BarrierSpec):
    """The static learner on the ball: one base of corral, alone."""

    kind = "barrier_descent"
    guarantee = "expected regret O~(G sqrt(d T)) for a fixed u in the unit ball"
    source = "after Bubeck, Cesa-Bianchi and Kakade 2012"

    def plan(self, setting: Setting) -> Plan:
        return self.on_its_ball(
            setting,
            lambda shared: BarrierDescent(setting, shared, self),
            round_ns=30 + setting.dimension,
            state_bytes=24 * setting.dimension,
        )
