"""Mirror descent on the unit ball with a barrier, under bandit feedback.

References: Bubeck, Cesa-Bianchi and Kakade 2012, Theorem 6: the barrier -ln(1 - |a|) - |a|.
Luo et al. 2022, Algorithm 5: the barrier -ln(1 - |a|^2), as a base of corral.
"""

import math
from typing import Annotated

from lbandit_cli.common.options import OpenFraction, Rate, one_of, option
from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.vectors import assign, clear, norm, project_onto_ball, zeros
from lbandit_cli.learners.ball import BanditBallSpec
from lbandit_cli.learners.base import Shared, TunedLearner
from lbandit_cli.learners.plan import Context, Plan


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
    """`dual` is theta, and the point a has norm `length`.

    a = theta / (1 + |theta|) for Bubeck et al., and else theta / (1 + sqrt(1 + |theta|^2)).
    """

    is_bubecks: bool
    rate: float
    largest_dual: float
    dual: Vector
    length: float
    axis: int  # The axis explored in this round, or -1.

    def __init__(self, context: Context, shared: Shared, spec: "BarrierDescentSpec") -> None:
        super().__init__(context.dimension, shared)
        self.is_bubecks = spec.barrier != "corral"
        self.spec, self.dual = spec, zeros(self.dimension)
        self.start(context.horizon)

    def tune(self) -> None:
        spec, d, horizon = self.spec, self.dimension, max(self.horizon, 2)
        if self.is_bubecks:
            margin = spec.clip_margin or 1 / math.sqrt(horizon)
            rate = min(math.sqrt(math.log(horizon) / (2 * d * horizon)), 1 / (2 * d))
            self.rate, self.largest_dual = spec.base_rate or rate, (1 - margin) / margin
        else:
            self.rate, self.largest_dual = spec.base_tuning(d, self.horizon, 1)

    def report(self) -> dict[str, float]:
        return {"point_length": self.length}

    @virtual
    def reset(self) -> None:
        clear(self.dual, self.dimension)

    @virtual
    def act(self) -> None:
        size = norm(self.dual, self.dimension)
        self.length = size / (1.0 + (size if self.is_bubecks else math.sqrt(1.0 + size * size)))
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
    """Mirror descent on a ball, for a comparator that never switches. eta = sqrt(ln T / (2 d T)),
    gamma = 1 / sqrt(T)."""

    kind = "barrier_descent"
    version = 2
    guarantee = "expected regret at most 3 G sqrt(d T ln T) for a fixed u in the unit ball"
    source = "Bubeck, Cesa-Bianchi and Kakade 2012, Theorem 6"

    barrier: Annotated[str, one_of("bubeck", "corral")] | None = option(
        None, means="bubeck (default); or corral: one base of corral alone, with its tuning"
    )

    def raised_versions(self) -> dict[str, int]:
        if self.barrier == "corral" and self.version == 2:  # Version 2 changed the other barrier.
            return {}
        return super().raised_versions()

    def plan(self, context: Context) -> Plan:
        return self.on_its_ball(
            context,
            lambda shared: BarrierDescent(context, shared, self),
            round_ns=30 + context.dimension,
            state_bytes=24 * context.dimension,
        )
