"""Parameter-free mirror descent for a fixed comparator.

References: Jacobsen and Cutkosky 2022, Algorithm 4 and Theorem 1.
"""

import math

from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.vectors import add, assign, clear, dot, norm, zeros
from lbandit_cli.learners.base import Learner, Shared
from lbandit_cli.learners.full_information.capped import capped
from lbandit_cli.learners.plan import Context, Feedback, Plan, UnboundedSpec


class MirrorDescent(Learner):
    """`gain` is the paper's theta, `variation` its V and `unit` its alpha."""

    epsilon: float
    gain: Vector
    variation: float

    def __init__(self, dimension: int, shared: Shared, epsilon: float) -> None:
        super().__init__(dimension, shared)
        self.epsilon, self.gain = epsilon, zeros(dimension)
        self.reset()

    def report(self) -> dict[str, float]:
        return {"gain": math.hypot(*self.gain.tolist())}

    @virtual
    def reset(self) -> None:
        clear(self.gain, self.dimension)
        clear(self.action, self.dimension)
        self.variation = 4.0

    @virtual
    def learn(self, gradient: Vector) -> None:
        squared = dot(gradient, gradient, self.dimension)
        if squared == 0.0:
            return
        add(self.gain, -1.0, gradient, self.dimension)
        self.variation += squared
        variation, size = self.variation, norm(self.gain, self.dimension)
        log_variation = math.log(variation)
        unit = self.epsilon / (math.sqrt(variation) * log_variation * log_variation)
        if size <= 6.0 * variation:
            exponent = size * size / (36.0 * variation)
        else:
            exponent = size / 3.0 - variation
        factor = unit * math.expm1(exponent) / size if size > 0.0 else 0.0
        assign(self.action, factor, self.gain, self.dimension)


class MirrorDescentSpec(UnboundedSpec):
    """Parameter-free mirror descent; the paper's scale learner."""

    kind = "mirror_descent"
    feedback = "full"
    guarantee = "regret O~(|u| G sqrt(T)) for a fixed u; no path loses more than 4 epsilon G"
    source = "Jacobsen and Cutkosky 2022, Algorithm 4"

    def plan(self, context: Context) -> Plan:
        dimension, epsilon = context.dimension, self.epsilon_in(context)
        plan = Plan(
            stack=self.written(epsilon=epsilon),
            feedback=Feedback.FULL,
            build=lambda shared: MirrorDescent(dimension, shared, epsilon),
            norm_bound=math.inf,
            reach=math.inf,
            round_ns=40 + dimension,
            state_bytes=32 * dimension,
            worst_loss=4 * epsilon,
            needs_horizon=False,
        )
        return capped(plan, self, context)
