"""Gradient descent at a grid of step sizes, averaged by AdaHedge.

References: Zhang, Lu and Zhou 2018 (Ader); de Rooij et al. 2014 (AdaHedge).
"""

import math
from typing import Annotated

from pydantic import PlainValidator

from lbandit_cli.common.options import Rate, Rounds, number, option
from lbandit_cli.kernels import Matrix, Vector, inline, virtual
from lbandit_cli.kernels.language.lanes import (
    WIDTH,
    exp,
    load,
    maximum,
    minimum,
    smallest,
    splat,
    sqrt,
    store,
    total,
)
from lbandit_cli.kernels.language.vectors import (
    add,
    assign,
    clear,
    dot,
    padded,
    vector_of,
    zero_matrix,
    zeros,
)
from lbandit_cli.learners.ball import BallSpec
from lbandit_cli.learners.base import Shared, TunedLearner, numbered
from lbandit_cli.learners.plan import Context, Feedback, Plan

UNREACHABLE = 1e200  # The lag of padding lanes.
_FIRST_RATE = 1e100  # AdaHedge's infinite rate, while it follows the leader.


class Ader(TunedLearner):
    """The experts live on the unit ball, one per lane: `points[i]` holds their coordinate i.

    An expert's `lag` is its cumulative loss less the leader's, and `gaps` is the sum of the
    mixability gaps. An expert's projection, `shrink`, is applied on the next pass over it.
    The weights stay fixed for `block` rounds, which AdaHedge then takes as one.
    """

    radius: float
    count: int
    log_count: float
    steps: Vector
    points: Matrix
    shrink: Vector
    block_losses: Vector
    lags: Vector
    weights: Vector
    mass: float  # The sum of exp(-rate * lag).
    gaps: float
    rate: float
    block: int
    rounds_to_go: int

    def __init__(self, context: Context, shared: Shared, radius: float, spec: "AderSpec") -> None:
        super().__init__(context.dimension, shared)
        self.radius, self.gradient_variance = radius, context.gradient_variance
        self.spec, self.block = spec, spec.block
        self.start(context.horizon)

    def tune(self) -> None:
        steps = self.spec.unit_steps(self.horizon, self.gradient_variance)
        self.count, self.log_count, self.steps = len(steps), math.log(len(steps)), vector_of(steps)
        self.points = zero_matrix(self.dimension, self.count)
        self.shrink, self.block_losses, self.lags, self.weights = (
            zeros(self.count) for _ in range(4)
        )

    def report(self) -> dict[str, float]:
        return numbered("weight", self.weights[: self.count])

    @virtual
    def reset(self) -> None:
        self.restart()

    @inline
    def restart(self) -> None:
        clear(self.shrink, self.count)
        clear(self.block_losses, self.count)
        for k in range(padded(self.count)):
            self.lags[k] = 0.0 if k < self.count else UNREACHABLE
            self.weights[k] = 1.0 / self.count if k < self.count else 0.0
        self.mass, self.gaps, self.rate = self.count, 0.0, _FIRST_RATE
        self.rounds_to_go = self.block

    @virtual
    def act(self) -> None:
        count, radius = self.count, self.radius
        for i in range(self.dimension):
            row, mixed = self.points[i], splat(0.0)
            for k in range(0, count, WIDTH):
                mixed = mixed + load(row, k) * load(self.weights, k) * load(self.shrink, k)
            self.action[i] = radius * total(mixed)

    @virtual
    def learn(self, gradient: Vector) -> None:
        self.step_experts(gradient)

    @inline
    def step_experts(self, gradient: Vector) -> None:
        for k in range(0, self.count, WIDTH):
            shrink, steps = load(self.shrink, k), load(self.steps, k)
            losses, squares = load(self.block_losses, k), splat(0.0)
            for i in range(self.dimension):
                point = load(self.points[i], k) * shrink
                losses = losses + gradient[i] * point
                point = point - gradient[i] * steps
                squares = squares + point * point
                store(self.points[i], k, point)
            store(self.shrink, k, 1.0 / sqrt(maximum(squares, 1.0)))
            store(self.block_losses, k, losses)
        self.rounds_to_go -= 1
        if self.rounds_to_go == 0 and self.count > 1:
            self.rounds_to_go = self.block
            self._hedge()

    @inline
    def _hedge(self) -> None:
        count, lags, weights = self.count, self.lags, self.weights
        mean_loss = dot(self.block_losses, weights, count)
        add(lags, 1.0, self.block_losses, count)
        clear(self.block_losses, count)
        least, mass = splat(UNREACHABLE), splat(0.0)
        for k in range(0, count, WIDTH):
            least = minimum(least, load(lags, k))
        leader_loss = smallest(least)
        for k in range(0, count, WIDTH):
            store(lags, k, load(lags, k) - leader_loss)
            mass = mass + exp(-self.rate * load(lags, k))
        mix_loss = leader_loss - math.log(total(mass) / self.mass) / self.rate
        self.gaps += max(mean_loss - mix_loss, 0.0)
        self.rate = min(self.log_count / self.gaps, _FIRST_RATE) if self.gaps > 0.0 else _FIRST_RATE

        mass = splat(0.0)
        for k in range(0, count, WIDTH):
            store(weights, k, exp(-self.rate * load(lags, k)))
            mass = mass + load(weights, k)
        self.mass = total(mass)
        assign(weights, 1.0 / self.mass, weights, count)


class AderSpec(BallSpec):
    """Gradient descent at doubling step sizes, averaged by exponential weights."""

    kind = "ader"
    feedback = "full, on a ball"
    guarantee = "regret O~(G sqrt((R^2 + R P) T)) on the ball of radius R"
    source = "Zhang, Lu and Zhou 2018, with the AdaHedge of de Rooij et al. 2014"

    step_ratio: Annotated[float, PlainValidator(number(1.1, 100))] = option(
        2.0, means="the factor from one step size to the next"
    )
    largest_step: Rate = option(
        1.0, means="in units of the radius; over sqrt(d) under perturbation"
    )
    block: Rounds = option(1, means="the rounds between updates of the weights")

    def unit_steps(self, horizon: int, gradient_variance: float) -> list[float]:
        steps = [1 / math.sqrt(horizon)]
        while steps[-1] < self.largest_step:
            steps.append(steps[-1] * self.step_ratio)
        return [min(step, self.largest_step) / math.sqrt(gradient_variance) for step in steps]

    def plan(self, context: Context) -> Plan:
        radius = self.within_cap(self.radius, context)
        lanes = padded(len(self.unit_steps(context.horizon, context.gradient_variance)))
        return Plan(
            stack=self.written(),
            feedback=Feedback.FULL,
            build=lambda shared: Ader(context, shared, radius, self),
            norm_bound=radius,
            reach=radius,
            round_ns=60 + lanes * (3 + 0.5 * context.dimension),
            state_bytes=8 * context.dimension * (lanes + 2),
            on_ball=True,
        )
