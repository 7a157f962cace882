"""The ridge regression of one class's rewards on the features. A round costs O(p^2)."""

import math

from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import add, assign, dot, zeros
from lbandit_cli.learners.optimistic.regression import Regression, apply_square, factorise, width_of

_LEAST_FADING = 0.9
_TOLERANCE = 1e-13
_MOST_STEPS = 20


class ClassModel(Regression):
    """After `predict`, `mean` is the fitted reward, and `width` is what beta multiplies."""

    mean: float
    width: float

    def __init__(self, dimension: int, ridge: float) -> None:
        super().__init__(dimension, ridge, 1.0, 0, 0)

    @virtual
    def predict(self, features: Vector) -> None:
        self.mean = dot(self.theta, features, self.dimension)
        self.width = width_of(self.root, features, self.dimension)

    @virtual
    def drop_round(self, features: Vector, reward: float) -> None:
        self.weigh(features, reward, -1.0)
        apply_square(self.root, self.moments, self.theta, self.dimension)

    @virtual
    def age(self) -> None:
        """Called in every round, before the class that was played takes it."""


class DiscountedClassModel(ClassModel):
    """The discount spares the ridge, so it changes V by full rank. To avoid O(p^3), `root` is kept
    for a ridge that fades too, and V^-1 x is found from it by iteration. Now and then it is reset.
    """

    fading: float  # Of the ridge in `root`.
    aged_rounds: int
    solved: Vector  # V^-1 x

    def __init__(self, dimension: int, ridge: float, discount: float) -> None:
        super().__init__(dimension, ridge)
        self.discount, self.solved = discount, zeros(dimension)

    @virtual
    def refresh(self) -> None:
        factorise(self.gram, self.ridge, self.factor, self.root, True, self.dimension)
        self.fading, self.aged_rounds = 1.0, 0

    @virtual
    def age(self) -> None:
        dimension, discount = self.dimension, self.discount
        growth = 1.0 / math.sqrt(discount)
        for i in range(dimension):
            assign(self.gram[i], discount, self.gram[i], dimension)
            assign(self.squared_gram[i], discount * discount, self.squared_gram[i], dimension)
            assign(self.root[i], growth, self.root[i], dimension)
        assign(self.moments, discount, self.moments, dimension)
        self.fading *= discount
        self.aged_rounds += 1
        if self.fading < _LEAST_FADING or self.aged_rounds > dimension:
            self.refresh()

    @virtual
    def take_round(self, action: Vector, reward: float) -> None:
        self.weigh(action, reward, 1.0)
        for i in range(self.dimension):
            add(self.squared_gram[i], action[i], action, self.dimension)

    @virtual
    def predict(self, features: Vector) -> None:
        dimension, solved = self.dimension, self.solved
        self._solve_for(features)
        squares = self.ridge * dot(solved, solved, dimension)
        for i in range(dimension):
            squares += solved[i] * dot(self.squared_gram[i], solved, dimension)
        self.mean, self.width = dot(self.moments, solved, dimension), math.sqrt(max(squares, 0.0))

    @inline
    def _solve_for(self, features: Vector) -> None:
        """Neumann's series, each of whose terms is at most a ninth of the last."""
        dimension, term, lacking = (
            self.dimension,
            self.projections,
            self.ridge * (1.0 - self.fading),
        )
        apply_square(self.root, features, self.solved, dimension)
        assign(term, 1.0, self.solved, dimension)
        least = _TOLERANCE * _TOLERANCE * dot(term, term, dimension)
        for _ in range(_MOST_STEPS if lacking > 0.0 else 0):
            apply_square(self.root, term, self.image, dimension)
            assign(term, -lacking, self.image, dimension)
            add(self.solved, 1.0, term, dimension)
            if dot(term, term, dimension) <= least:
                break
