"""Parameter-free mirror descent for a moving comparator.

References: Jacobsen and Cutkosky 2022, Algorithm 2.
"""

import math

from lbandit_cli.kernels import Matrix, Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import (
    add,
    assign,
    clear,
    dot,
    norm,
    vector_of,
    zero_matrix,
    zeros,
)
from lbandit_cli.learners.base import Shared, TunedLearner
from lbandit_cli.learners.full_information.capped import capped
from lbandit_cli.learners.plan import Context, Feedback, Plan, UnboundedSpec


def _step_sizes(horizon: int) -> list[float]:
    count = max(1, math.ceil(math.log2(horizon) / 2))
    return [min(2**k / math.sqrt(horizon), 1.0) for k in range(1, count + 1)]


class DynamicMirrorDescent(TunedLearner):
    """Plays the sum of one iterate w_k per step size, each kept as a length and a direction.

    `variation` is the paper's V, `unit` its alpha(V) and `dual` its theta_k.
    """

    epsilon: float
    count: int
    steps: Vector
    lengths: Vector
    directions: Matrix
    variation: float
    unit: float

    def __init__(self, dimension: int, shared: Shared, horizon: int, epsilon: float) -> None:
        super().__init__(dimension, shared)
        self.epsilon = epsilon
        self.start(horizon)

    def tune(self) -> None:
        self.allocate(_step_sizes(self.horizon))

    def allocate(self, steps: list[float]) -> None:
        self.count, self.steps, self.lengths = len(steps), vector_of(steps), zeros(len(steps))
        self.directions = zero_matrix(self.count, self.dimension)

    @virtual
    def reset(self) -> None:
        clear(self.lengths, self.count)
        clear(self.action, self.dimension)
        self.variation = 4.0
        self.unit = 1.0  # Any positive value: every length is zero until it is set.

    @virtual
    def learn(self, gradient: Vector) -> None:
        old_unit, squared = self.unit, dot(gradient, gradient, self.dimension)
        self.variation += squared
        log_variation = math.log(self.variation)
        self.unit = self.epsilon / (self.count * self.variation * log_variation * log_variation)
        self.step_iterates(gradient, old_unit, 2.0, 2.0 * squared, 0.0)

    @inline
    def step_iterates(
        self, gradient: Vector, old_unit: float, stiffness: float, penalty: float, toll: float
    ) -> None:
        """A step under the mirror map (stiffness / eta) ln(1 + |w| / alpha), for each eta.

        Each theta is then shortened by eta * penalty + toll.
        """
        dimension = self.dimension
        clear(self.action, dimension)
        for k in range(self.count):
            step, dual = self.steps[k], self.directions[k]
            assign(dual, stiffness * math.log1p(self.lengths[k] / old_unit) / step, dual, dimension)
            add(dual, -1.0, gradient, dimension)
            size = norm(dual, dimension)
            excess = size - step * penalty - toll
            if excess > 0.0:
                self.lengths[k] = self.unit * math.expm1(step / stiffness * excess)
                assign(dual, 1.0 / size, dual, dimension)
                add(self.action, self.lengths[k], dual, dimension)
            else:
                self.lengths[k] = 0.0


class DynamicMirrorDescentSpec(UnboundedSpec):
    """Parameter-free mirror descent that tracks a moving comparator."""

    kind = "dynamic_mirror_descent"
    feedback = "full"
    guarantee = "regret O~(epsilon G + G sqrt((M^2 + M P) T))"
    source = "Jacobsen and Cutkosky 2022, Algorithm 2"

    def plan(self, context: Context) -> Plan:
        return self.plan_of(DynamicMirrorDescent, len(_step_sizes(context.horizon)), context)

    def plan_of(self, rule: type[DynamicMirrorDescent], count: int, context: Context) -> Plan:
        dimension, epsilon = context.dimension, self.epsilon_in(context)
        plan = Plan(
            stack=self.written(epsilon=epsilon),
            feedback=Feedback.FULL,
            build=lambda shared: rule(dimension, shared, context.horizon, epsilon),
            norm_bound=math.inf,
            reach=math.inf,
            round_ns=count * (35 + dimension),
            state_bytes=8 * dimension * (count + 3),
        )
        return capped(plan, self, context)
