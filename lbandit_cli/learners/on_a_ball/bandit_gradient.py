"""Gradient descent with a one-point estimate of the gradient.

References: Flaxman, Kalai and McMahan 2005, with its tuning for Lipschitz losses at
r = R = C = L = 1.
"""

import math

from lbandit_cli.common.options import OpenFraction, Rate, option
from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.vectors import add, assign, clear, project_onto_ball, zeros
from lbandit_cli.learners.ball import BanditBallSpec
from lbandit_cli.learners.base import Shared, TunedLearner
from lbandit_cli.learners.plan import Context, Plan


class BanditGradient(TunedLearner):
    step: float
    probe_radius: float
    centre: Vector
    probe: Vector

    def __init__(self, context: Context, shared: Shared, spec: "BanditGradientSpec") -> None:
        super().__init__(context.dimension, shared)
        self.spec, self.centre, self.probe = spec, zeros(self.dimension), zeros(self.dimension)
        self.start(context.horizon)

    def tune(self) -> None:
        self.step = self.spec.step or 1 / math.sqrt(self.horizon)
        tuned = math.sqrt(self.dimension / 6) / self.horizon**0.25
        self.probe_radius = self.spec.probe_radius or min(tuned, 1.0)

    def report(self) -> dict[str, float]:
        return {"point_length": math.hypot(*self.centre.tolist())}

    @virtual
    def reset(self) -> None:
        clear(self.centre, self.dimension)

    @virtual
    def act(self) -> None:
        self.shared.rng.on_sphere(self.probe, 1.0, self.dimension)
        assign(self.action, 1.0, self.centre, self.dimension)
        add(self.action, self.probe_radius, self.probe, self.dimension)

    @virtual
    def observe(self, loss: float) -> None:
        add(self.centre, -self.step * loss, self.probe, self.dimension)
        project_onto_ball(self.centre, 1.0 - self.probe_radius, self.dimension)


class BanditGradientSpec(BanditBallSpec):
    """Gradient descent on a ball from one random probe a round."""

    kind = "bandit_gradient"
    guarantee = "expected regret at most 2 radius G sqrt(6 d) T^(3/4) for a fixed u in the ball"
    source = "Flaxman, Kalai and McMahan 2005"

    step: Rate | None = option(None, means="nu, on the unit ball (default 1 / sqrt(T))")
    probe_radius: OpenFraction | None = option(
        None, means="delta, on the unit ball (default sqrt(d / 6) / T^(1/4))"
    )

    def plan(self, context: Context) -> Plan:
        return self.on_its_ball(
            context,
            lambda shared: BanditGradient(context, shared, self),
            round_ns=30 + 5 * context.dimension,
            state_bytes=32 * context.dimension,
        )
