"""Ader with steps that adapt to the gradients, so that it needs neither T nor G."""

import math

from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.lanes import WIDTH, load, minimum, store
from lbandit_cli.kernels.language.vectors import assign, dot, vector_of, zero_matrix, zeros
from lbandit_cli.learners.ball import BallSpec
from lbandit_cli.learners.base import Learner, Shared
from lbandit_cli.learners.full_information.ader import UNREACHABLE, Ader
from lbandit_cli.learners.plan import Context, Feedback, Plan

_FIRST_REACH, _RATIO, _FASTEST = 3.0, 4.0, 0.125
_MOST_EXPERTS = 12  # Enough for 1e14 gradients.
_BLOCK = 16
_UNSET = 1e100


class AdaptiveDescent(Ader):
    """Expert k steps by min(reach_k, sqrt(n) / 8) / sqrt(V), or by its last step if that is less.

    n counts the gradients, and V sums their squares. Once sqrt(n) / 8 passes the last expert's
    reach, a copy of it goes on to the next reach.
    """

    reaches: Vector
    gradients: int
    squares: float

    def __init__(self, dimension: int, shared: Shared, radius: float) -> None:
        Learner.__init__(self, dimension, shared)
        self.radius, self.block = radius, _BLOCK
        self.reaches = vector_of([_FIRST_REACH * _RATIO**k for k in range(_MOST_EXPERTS)])
        self.points = zero_matrix(dimension, _MOST_EXPERTS)
        self.steps, self.shrink, self.block_losses, self.lags, self.weights = (
            zeros(_MOST_EXPERTS) for _ in range(5)
        )
        self.reset()

    def double_horizon(self) -> None:
        """It has none."""

    @virtual
    def reset(self) -> None:
        self.count, self.log_count, self.gradients, self.squares = 2, math.log(2.0), 0, 0.0
        for k in range(_MOST_EXPERTS):
            self.steps[k] = _UNSET if k < self.count else 0.0
            self.weights[k], self.lags[k], self.shrink[k] = 0.0, UNREACHABLE, 0.0
        self.restart()

    @virtual
    def learn(self, gradient: Vector) -> None:
        self.squares += dot(gradient, gradient, self.dimension)
        if self.squares == 0.0:
            return
        self.gradients += 1
        fastest, inverse = _FASTEST * math.sqrt(self.gradients), 1.0 / math.sqrt(self.squares)
        if fastest > self.reaches[self.count - 1] and self.count < _MOST_EXPERTS:
            self._copy_last_expert()
        for k in range(0, self.count, WIDTH):
            wanted = minimum(load(self.reaches, k), fastest) * inverse
            store(self.steps, k, minimum(load(self.steps, k), wanted))
        self.step_experts(gradient)

    @inline
    def _copy_last_expert(self) -> None:
        new, last = self.count, self.count - 1
        for i in range(self.dimension):
            self.points[i][new] = self.points[i][last]
        for values in (self.steps, self.shrink, self.block_losses, self.lags, self.weights):
            values[new] = values[last]
        self.count, self.log_count = new + 1, math.log(new + 1.0)
        growth = 1.0 + self.weights[new]
        self.mass *= growth
        assign(self.weights, 1.0 / growth, self.weights, self.count)


class AdaptiveDescentSpec(BallSpec):
    """Gradient descent at several speeds, scaled by the gradients seen. It needs no T and no G."""

    kind = "adaptive_descent"
    feedback = "full, on a ball"
    guarantee = "regret O~(sqrt((R^2 + R P) T) max |g|) on the ball of radius R, at any time"
    source = "this project: docs/notes/betting-learners.md"

    def plan(self, context: Context) -> Plan:
        radius = self.within_cap(self.radius, context)
        return Plan(
            stack=self.written(),
            feedback=Feedback.FULL,
            build=lambda shared: AdaptiveDescent(context.dimension, shared, radius),
            norm_bound=radius,
            reach=radius,
            round_ns=60 + 3 * context.dimension,
            state_bytes=8 * context.dimension * (_MOST_EXPERTS + 2),
            on_ball=True,
            needs_horizon=False,
            needs_loss_bound=False,
        )
