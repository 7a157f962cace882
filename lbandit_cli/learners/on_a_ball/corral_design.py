"""Solve Q z = v for the second moment Q of corral's action."""

import math

from lbandit_cli.kernels import Matrix, State, Vector, inline, virtual
from lbandit_cli.kernels.language.lanes import WIDTH, load, splat, store, total
from lbandit_cli.kernels.language.vectors import (
    add,
    dot,
    solve_positive_definite,
    zero_matrix,
    zeros,
)
from lbandit_cli.learners.on_a_ball.corral_bases import Bases

_ALWAYS_DENSE = 6  # Up to this dimension, sorting the offers costs more than it saves.


class Design(State):
    """Q = ridge I + mass * sum of w_i o_i o_i^T.

    Offers along axes add only to the diagonal. While fewer than d others remain, Q is
    diagonal plus low rank, and the Woodbury identity replaces the d^3 solve.
    """

    bases: Bases
    weights: Vector
    ridge: float
    system: Matrix
    scales: Vector  # The diagonal part, and then its inverse square root.
    factors: Matrix
    coefficients: Vector

    def __init__(self, bases: Bases, weights: Vector, ridge: float) -> None:
        self.bases, self.weights, self.ridge = bases, weights, ridge
        dimension = bases.dimension
        size = dimension if dimension <= _ALWAYS_DENSE else min(dimension, len(weights) + 1)
        self.system, self.factors = zero_matrix(size, size), zero_matrix(size, dimension)
        self.scales, self.coefficients = zeros(dimension), zeros(size)

    @virtual
    def solve(self, mass: float, vector: Vector) -> None:
        """Overwrite `vector` with Q^-1 vector."""
        bases = self.bases
        rank = bases.dimension
        if rank > _ALWAYS_DENSE:
            rank = 0
            for k in range(bases.count):
                rank += bases.axes[k] < 0.0
        if rank < bases.dimension:
            self._solve_low_rank(mass, vector)
        else:
            self._solve_dense(mass, vector)

    @inline
    def _solve_dense(self, mass: float, vector: Vector) -> None:
        dimension, count, offers = self.bases.dimension, self.bases.count, self.bases.offers
        for i in range(dimension):
            # Four entries at a time, so that no sum waits for the one before.
            for j in range(i // WIDTH * WIDTH, dimension, WIDTH):
                row, a, b, c, d = offers[i], offers[j], offers[j + 1], offers[j + 2], offers[j + 3]
                sum_a = sum_b = sum_c = sum_d = splat(0.0)
                for k in range(0, count, WIDTH):
                    weighted = load(self.weights, k) * load(row, k)
                    sum_a, sum_b = sum_a + weighted * load(a, k), sum_b + weighted * load(b, k)
                    sum_c, sum_d = sum_c + weighted * load(c, k), sum_d + weighted * load(d, k)
                entries = self.system[i]
                entries[j], entries[j + 1] = mass * total(sum_a), mass * total(sum_b)
                entries[j + 2], entries[j + 3] = mass * total(sum_c), mass * total(sum_d)
            self.system[i][i] += self.ridge
        solve_positive_definite(self.system, vector, dimension)

    @inline
    def _solve_low_rank(self, mass: float, vector: Vector) -> None:
        """With Q = D + U U^T and F = D^-1/2 U: Q^-1 = D^-1/2 (I - F (I + F^T F)^-1 F^T) D^-1/2."""
        bases, scales, factors = self.bases, self.scales, self.factors
        dimension = bases.dimension
        for i in range(dimension):
            scales[i] = self.ridge
        for k in range(bases.count):
            if bases.axes[k] >= 0.0:
                scales[int(bases.axes[k])] += mass * self.weights[k]
        for i in range(dimension):
            scales[i] = 1.0 / math.sqrt(scales[i])
        self._rescale(vector)

        rank = 0
        for k in range(bases.count):
            if bases.axes[k] < 0.0:
                factor, root = factors[rank], math.sqrt(mass * self.weights[k])
                for i in range(dimension):
                    factor[i] = root * bases.offers[i][k]
                self._rescale(factor)
                for other in range(rank + 1):
                    self.system[other][rank] = dot(factors[other], factor, dimension)
                self.system[rank][rank] += 1.0
                self.coefficients[rank] = dot(factor, vector, dimension)
                rank += 1
        solve_positive_definite(self.system, self.coefficients, rank)
        for other in range(rank):
            add(vector, -self.coefficients[other], factors[other], dimension)
        self._rescale(vector)

    @inline
    def _rescale(self, vector: Vector) -> None:
        for i in range(0, self.bases.dimension, WIDTH):
            store(vector, i, load(vector, i) * load(self.scales, i))
