"""Penalised logistic regression on weighted points, by Newton's method from the last fit."""

import math

from lbandit_cli.kernels import Matrix, State, Vector, inline, virtual
from lbandit_cli.kernels.language.lanes import (
    WIDTH,
    Lanes,
    exp,
    load,
    minimum,
    smallest,
    splat,
    store,
    total,
    where,
)
from lbandit_cli.kernels.language.vectors import add, clear, combine_rows, dot, zero_matrix, zeros
from lbandit_cli.learners.optimistic.regression import apply_square, factorise

_TOLERANCE = 1e-10  # In standard deviations of the Laplace approximation.
_MOST_STEPS = 200


@inline
def chances_of(logits: Lanes) -> Lanes:
    return 1.0 / (1.0 + exp(0.0 - logits))


class LogisticFit(State):
    """`theta` minimises ridge |theta|^2 / 2 + the sum of weight ln(1 + e^z) - reward z over the
    points x, where z = <x, theta>. A point's `rewards` is its weight times its mean reward.

    `points[i][n]` is coordinate i of point n. Past `count`, weights and rewards are 0.
    """

    dimension: int
    ridge: float
    count: int
    points: Matrix
    weights: Vector
    rewards: Vector
    theta: Vector
    root: Matrix  # The sum of r r^T over its rows is the inverse of the last matrix inverted.
    logits: Vector
    shifts: Vector  # What a whole step does to the logits.
    residuals: Vector
    curvatures: Vector
    scratch: Vector
    descent: Vector  # Minus the gradient.
    step: Vector
    gram: Matrix
    factor: Matrix

    def __init__(self, dimension: int, ridge: float, capacity: int) -> None:
        self.dimension, self.ridge = dimension, ridge
        self.points = zero_matrix(dimension, capacity)
        self.weights, self.rewards = zeros(capacity), zeros(capacity)
        self.theta, self.descent, self.step = (zeros(dimension) for _ in range(3))
        self.root, self.gram, self.factor = (zero_matrix(dimension, dimension) for _ in range(3))
        self.allocate_scratch(capacity)

    def allocate_scratch(self, capacity: int) -> None:
        self.logits, self.shifts, self.residuals, self.curvatures, self.scratch = (
            zeros(capacity) for _ in range(5)
        )

    @virtual
    def refit(self) -> None:
        """Afterwards `root` is that of the inverse Hessian, as it was one small step before."""
        dimension = self.dimension
        self.put_logits(self.logits, self.theta)
        for _ in range(_MOST_STEPS):
            self._differentiate()
            self.invert(self.curvatures)
            apply_square(self.root, self.descent, self.step, dimension)
            self.put_logits(self.shifts, self.step)
            shift = self._largest_shift()
            # The error after a whole step is at most about this product.
            error = shift * math.sqrt(abs(dot(self.descent, self.step, dimension)))
            length = 1.0
            # A step that moves no logit by more than 1 is sure to descend.
            while length * shift > 1.0 and self._slope_at(length) > 0.0:
                length *= 0.5
            add(self.theta, length, self.step, dimension)
            if not error > _TOLERANCE:
                break
            add(self.logits, length, self.shifts, self.count)

    @virtual
    def put_logits(self, out: Vector, theta: Vector) -> None:
        combine_rows(out, theta, self.points, self.dimension, self.count)

    @virtual
    def invert(self, weights: Vector) -> None:
        """Set `root` for ridge I + the sum of weight x x^T."""
        for i in range(self.dimension):
            for n in range(0, self.count, WIDTH):
                store(self.scratch, n, load(weights, n) * load(self.points[i], n))
            for j in range(i + 1):
                self.gram[i][j] = self.gram[j][i] = dot(self.scratch, self.points[j], self.count)
        factorise(self.gram, self.ridge, self.factor, self.root, True, self.dimension)

    @inline
    def _differentiate(self) -> None:
        for n in range(0, self.count, WIDTH):
            odds_against = exp(0.0 - load(self.logits, n))
            chances = 1.0 / (1.0 + odds_against)
            expected = load(self.weights, n) * chances
            store(self.residuals, n, load(self.rewards, n) - expected)
            store(self.curvatures, n, expected * (odds_against * chances))
        clear(self.descent, self.dimension)
        for i in range(self.dimension):
            pull = dot(self.residuals, self.points[i], self.count)
            self.descent[i] = pull - self.ridge * self.theta[i]

    @inline
    def _largest_shift(self) -> float:
        """Among the points that have a weight."""
        least = splat(0.0)
        for n in range(0, self.count, WIDTH):
            shifts = where(load(self.weights, n) > 0.0, load(self.shifts, n), 0.0)
            least = minimum(least, minimum(shifts, 0.0 - shifts))
        return -smallest(least)

    @inline
    def _slope_at(self, length: float) -> float:
        """Of the objective, this far along the step."""
        dimension, sums = self.dimension, splat(0.0)
        for n in range(0, self.count, WIDTH):
            shifts = load(self.shifts, n)
            chances = chances_of(load(self.logits, n) + length * shifts)
            sums = sums + shifts * (load(self.weights, n) * chances - load(self.rewards, n))
        along = dot(self.theta, self.step, dimension) + length * dot(
            self.step, self.step, dimension
        )
        return total(sums) + self.ridge * along
