"""Maximise <theta, x> + beta sqrt(x^T M x) over the unit sphere.

In M's eigenbasis that is one equation in one unknown, as for a trust region. Beyond eight
dimensions it is solved in a subspace of eight: theta, the least known axis, and their images.
"""

import math

from lbandit_cli.kernels import Matrix, State, Vector, inline, virtual
from lbandit_cli.kernels.language.lanes import WIDTH, load, store
from lbandit_cli.kernels.language.random import Random
from lbandit_cli.kernels.language.vectors import (
    add,
    assign_direction,
    clear,
    dot,
    norm,
    zero_matrix,
    zeros,
)
from lbandit_cli.learners.optimistic.regression import Regression, apply_square

SUBSPACE = 8
_SEEDS = 2
_TOLERANCE = 1e-9


@inline
def _rotate(left: Vector, right: Vector, cosine: float, sine: float, length: int) -> None:
    for i in range(0, length, WIDTH):
        a, b = load(left, i), load(right, i)
        store(left, i, cosine * a - sine * b)
        store(right, i, sine * a + cosine * b)


class Optimism(State):
    """The rows of `basis` are orthonormal, and `reduced` is M in that basis."""

    fit: Regression
    rng: Random
    ties_at_random: bool
    size: int
    basis: Matrix
    images: Matrix
    reduced: Matrix
    coordinates: Vector
    diagonal: Vector

    def __init__(self, fit: Regression, rng: Random, ties_at_random: bool) -> None:
        self.ties_at_random = ties_at_random
        self.fit, self.rng, self.size = fit, rng, min(fit.dimension, SUBSPACE)
        self.basis, self.images = (zero_matrix(self.size, fit.dimension) for _ in range(2))
        self.reduced, self.coordinates = zero_matrix(self.size, self.size), zeros(self.size)
        self.diagonal = zeros(fit.dimension)

    @virtual
    def reset(self) -> None:
        for j in range(self.size):
            clear(self.basis[j], self.fit.dimension)
            if self.ties_at_random:  # Among equal directions, the basis decides.
                self._orthonormalise(j)
            else:
                self.basis[j][j] = 1.0

    @virtual
    def find_action(self, beta: float, out: Vector) -> None:
        dimension = self.fit.dimension
        for j in range(self.size):
            # A whole basis is kept from the last round, in which it made M diagonal.
            if self.size < dimension:
                self._extend_basis(j)
            apply_square(self.fit.root, self.basis[j], self.images[j], dimension)
            for i in range(j + 1):
                self.reduced[i][j] = self.reduced[j][i] = dot(
                    self.basis[i], self.images[j], dimension
                )
        self._diagonalise()
        self._solve(beta)
        clear(out, dimension)
        for j in range(self.size):
            add(out, self.coordinates[j], self.basis[j], dimension)
        assign_direction(out, out, dimension)

    @inline
    def _extend_basis(self, j: int) -> None:
        dimension, vector = self.fit.dimension, self.basis[j]
        if j == 0:
            assign_direction(vector, self.fit.theta, dimension)
        elif j < _SEEDS:
            axis = self._least_known_axis()
            clear(vector, dimension)
            vector[axis] = 1.0
        else:
            assign_direction(vector, self.images[j - _SEEDS], dimension)
        self._orthonormalise(j)

    @inline
    def _orthonormalise(self, j: int) -> None:
        """Row j against those before it. If nothing is left of it, a random one takes its place."""
        dimension, vector = self.fit.dimension, self.basis[j]
        while True:
            for _ in range(2):  # Once leaves rounding errors as large as a small remainder.
                for i in range(j):
                    add(vector, -dot(vector, self.basis[i], dimension), self.basis[i], dimension)
            if norm(vector, dimension) > _TOLERANCE:
                break
            self.rng.on_sphere(vector, 1.0, dimension)
        assign_direction(vector, vector, dimension)

    @inline
    def _least_known_axis(self) -> int:
        dimension, diagonal, axis = self.fit.dimension, self.diagonal, 0
        clear(diagonal, dimension)
        for k in range(dimension):
            for i in range(0, dimension, WIDTH):
                entries = load(self.fit.root[k], i)
                store(diagonal, i, load(diagonal, i) + entries * entries)
        if self.ties_at_random:
            return self.rng.argmax(diagonal, dimension)
        for i in range(dimension):
            axis = i if diagonal[i] > diagonal[axis] else axis
        return axis

    @inline
    def _diagonalise(self) -> None:
        """Jacobi's rotations, which the basis follows."""
        reduced, size = self.reduced, self.size
        for _ in range(20):
            is_diagonal = True
            for p in range(size):
                for q in range(p + 1, size):
                    entry, spread = reduced[p][q], reduced[q][q] - reduced[p][p]
                    if abs(entry) <= _TOLERANCE * (reduced[p][p] + reduced[q][q]):
                        continue
                    is_diagonal = False
                    root = math.sqrt(spread * spread + 4.0 * entry * entry)
                    tangent = 2.0 * entry / (spread + math.copysign(root, spread))
                    cosine = 1.0 / math.sqrt(1.0 + tangent * tangent)
                    sine = tangent * cosine
                    _rotate(self.basis[p], self.basis[q], cosine, sine, self.fit.dimension)
                    for i in range(size):
                        a, b = reduced[p][i], reduced[q][i]
                        reduced[p][i], reduced[q][i] = cosine * a - sine * b, sine * a + cosine * b
                    for i in range(size):
                        a, b = reduced[i][p], reduced[i][q]
                        reduced[i][p], reduced[i][q] = cosine * a - sine * b, sine * a + cosine * b
            if is_diagonal:
                break

    @inline
    def _solve(self, beta: float) -> None:
        """x_j = t_j / (mu - m_j), where t = theta / beta, mu > max m, and x^T M x = 1."""
        reduced, t, top = self.reduced, self.coordinates, 0
        for j in range(self.size):
            t[j] = dot(self.basis[j], self.fit.theta, self.fit.dimension) / beta
            top = j if reduced[j][j] > reduced[top][top] else top
        largest = reduced[top][top]
        # With no part of theta along the top eigenvector there may be no such mu; add a trace.
        trace, side = _TOLERANCE * math.sqrt(largest), t[top]
        if self.ties_at_random and abs(side) < trace:
            side = self.rng.uniform() - 0.5
        t[top] = math.copysign(max(abs(t[top]), trace), side)
        excess = math.sqrt(largest) * abs(t[top])
        for _ in range(60):  # Newton's steps on the sum's inverse root rise to the solution.
            value = slope = 0.0
            for j in range(self.size):
                inverse = 1.0 / (excess + (largest - reduced[j][j]))
                term = reduced[j][j] * (t[j] * inverse) * (t[j] * inverse)
                value += term
                slope += term * inverse
            if value < 1.0 + _TOLERANCE:
                break
            excess += (math.sqrt(value) - 1.0) * value / slope
        for j in range(self.size):
            t[j] *= excess / (excess + (largest - reduced[j][j]))
