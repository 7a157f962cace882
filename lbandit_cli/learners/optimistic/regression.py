"""Ridge regression of the rewards on the actions, which may forget."""

import math

from lbandit_cli.kernels import Matrix, Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import (
    add,
    assign,
    clear,
    dot,
    zero_matrix,
    zeros,
)
from lbandit_cli.learners.window import Windowed

_REFRESH_ROUNDS = 32  # Times d, so that clearing the rounding errors costs O(d^2) a round.
_TINY = 1e-12


@inline
def apply_square(rows: Matrix, vector: Vector, out: Vector, dimension: int) -> None:
    """out = (sum of r r^T over the rows) vector"""
    clear(out, dimension)
    for k in range(dimension):
        add(out, dot(rows[k], vector, dimension), rows[k], dimension)


@inline
def width_of(root: Matrix, vector: Vector, dimension: int) -> float:
    """The length of `root` times `vector`."""
    squares = 0.0
    for k in range(dimension):
        projection = dot(root[k], vector, dimension)
        squares += projection * projection
    return math.sqrt(squares)


@inline
def factorise(
    gram: Matrix, ridge: float, factor: Matrix, inverse: Matrix, inverts: bool, dimension: int
) -> None:
    """With ridge I + gram = L L^T, put L^T into `factor` and, if asked, L^-1 into `inverse`."""
    for i in range(dimension):
        assign(factor[i], 1.0, gram[i], dimension)
        factor[i][i] += ridge
        if inverts:
            clear(inverse[i], dimension)
            inverse[i][i] = 1.0
    for k in range(dimension):
        row = factor[k]
        scale = 1.0 / math.sqrt(max(row[k], ridge))  # Only rounding makes a pivot less.
        assign(row, scale, row, dimension)
        if inverts:
            assign(inverse[k], scale, inverse[k], dimension)
        for below in range(k + 1, dimension):
            add(factor[below], -row[below], row, dimension)
            if inverts:
                add(inverse[below], -row[below], inverse[k], dimension)


class Regression(Windowed):
    """V = ridge I + `gram`, U = ridge I + `squared_gram`, and `count` is n.

    The sum of r r^T over the rows of `root` is V^-1 U V^-1. Without a discount that is V^-1, and
    a round changes it by rank one. A discount leaves the ridge alone, so it needs O(d^3).
    """

    dimension: int
    ridge: float
    discount: float
    gram: Matrix
    squared_gram: Matrix
    moments: Vector
    count: float
    past_actions: Matrix
    past_rewards: Vector
    root: Matrix
    theta: Vector
    factor: Matrix
    inverse: Matrix
    projections: Vector
    image: Vector

    def __init__(
        self, dimension: int, ridge: float, discount: float, window: int, capacity: int
    ) -> None:
        self.dimension, self.ridge, self.discount, self.window = dimension, ridge, discount, window
        self.gram, self.squared_gram, self.root, self.factor, self.inverse = (
            zero_matrix(dimension, dimension) for _ in range(5)
        )
        self.moments, self.theta, self.projections, self.image = (
            zeros(dimension) for _ in range(4)
        )
        self.capacity = capacity
        self.past_actions, self.past_rewards = zero_matrix(capacity, dimension), zeros(capacity)

    @inline
    def squared_lengths(self) -> float:
        """The actions' squared lengths, added up with the weights that `count` gives them."""
        gram, total = self.squared_gram if self.discount < 1.0 else self.gram, 0.0
        for i in range(self.dimension):
            total += gram[i][i]
        return max(total, 0.0)

    @virtual
    def reset(self) -> None:
        for i in range(self.dimension):
            clear(self.gram[i], self.dimension)
            clear(self.squared_gram[i], self.dimension)
        clear(self.moments, self.dimension)
        self.count, self.rounds = 0.0, 0
        self.refresh()

    @virtual
    def take_round(self, action: Vector, reward: float) -> None:
        dimension, discount = self.dimension, self.discount
        self.rounds += 1
        if discount < 1.0:
            for i in range(dimension):
                assign(self.gram[i], discount, self.gram[i], dimension)
                add(self.gram[i], action[i], action, dimension)
                assign(self.squared_gram[i], discount * discount, self.squared_gram[i], dimension)
                add(self.squared_gram[i], action[i], action, dimension)
            assign(self.moments, discount, self.moments, dimension)
            add(self.moments, reward, action, dimension)
            self.count = discount * discount * self.count + 1.0
            self.refresh()
            return
        self.weigh(action, reward, 1.0)
        if self.window > 0:
            slot = self.rounds % self.window
            if self.rounds > self.window:
                self._drop(slot)
            assign(self.past_actions[slot], 1.0, action, dimension)
            self.past_rewards[slot] = reward
        if self.rounds % (_REFRESH_ROUNDS * dimension) == 0:
            self.refresh()
        else:
            apply_square(self.root, self.moments, self.theta, dimension)

    @inline
    def _drop(self, slot: int) -> None:
        self.weigh(self.past_actions[slot], self.past_rewards[slot], -1.0)

    @inline
    def weigh(self, action: Vector, reward: float, sign: float) -> None:
        """Add a round, or take it out: Sherman and Morrison's formula, on the square root."""
        dimension, root = self.dimension, self.root
        clear(self.image, dimension)
        for k in range(dimension):
            add(self.gram[k], sign * action[k], action, dimension)
            self.projections[k] = dot(root[k], action, dimension)
            add(self.image, self.projections[k], root[k], dimension)
        growth = max(1.0 + sign * dot(self.projections, self.projections, dimension), _TINY)
        shrink = sign / (growth + math.sqrt(growth))
        for k in range(dimension):
            add(root[k], -shrink * self.projections[k], self.image, dimension)
        add(self.moments, sign * reward, action, dimension)
        self.count += sign

    @virtual
    def refresh(self) -> None:
        dimension = self.dimension
        inverse = self.inverse if self.discount < 1.0 else self.root
        factorise(self.gram, self.ridge, self.factor, inverse, True, dimension)
        apply_square(inverse, self.moments, self.theta, dimension)
        if self.discount < 1.0:
            factorise(self.squared_gram, self.ridge, self.factor, inverse, False, dimension)
            for k in range(dimension):
                apply_square(inverse, self.factor[k], self.root[k], dimension)
