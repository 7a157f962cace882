"""The compiled side of an adversary: a comparator sequence, a loss process and any arms."""

import numpy as np

from lbandit_cli.kernels import Matrix, State, Vector, inline, virtual
from lbandit_cli.kernels.language.lanes import WIDTH, load, splat, store
from lbandit_cli.kernels.language.vectors import assign, clear, zero_matrix, zeros

NEVER = 2**62


class Comparator(State):
    """`vector` is u_t and `direction` is h_t. It never sees the learner. On arms it is theta."""

    dimension: int
    vector: Vector
    direction: Vector
    next_move: int
    segment_length: int  # The rounds from its last move to its next, or to the end.
    failed: bool

    def __init__(self, dimension: int) -> None:
        self.dimension, self.next_move, self.segment_length = dimension, 1, 1
        self.vector, self.direction = zeros(dimension), zeros(dimension)

    @virtual
    def move(self) -> None:
        """Called at the start of round `next_move`."""

    def raise_failure(self) -> None:
        """Raise the error that made `failed` true."""


class Losses(State):
    """An adaptive process finds the learner's action of the round before in `last_action`."""

    dimension: int
    loss_bound: float
    comparator: Comparator
    loss: Vector
    adaptive: bool
    last_action: Vector
    failed: bool

    def __init__(
        self, comparator: Comparator, loss_bound: float, *, adaptive: bool = False
    ) -> None:
        self.dimension, self.loss_bound = comparator.dimension, loss_bound
        self.comparator, self.adaptive = comparator, adaptive
        self.loss, self.last_action = zeros(self.dimension), zeros(self.dimension)

    @virtual
    def draw(self) -> None:
        """Put this round's loss vector into `loss`. On arms, it is the mean loss vector."""

    @virtual
    def apply_link(self, means: Vector, count: int) -> None:
        """On arms: turn each arm's product with `loss` into its mean loss."""

    @virtual
    def realise(self, mean: float) -> float:
        """On arms: the loss of an arm with this mean."""
        return mean

    def raise_failure(self) -> None:
        """Raise the error that made `failed` true."""


class Arms(State):
    """The vectors that a learner chooses among. `coordinates[i][k]` is coordinate i of arm k.

    The axes need no matrix. Learners reach this object through `Shared`.
    """

    dimension: int
    count: int
    is_axes: bool
    is_fresh: bool  # Whether `draw` gives new ones in each round.
    coordinates: Matrix
    failed: bool
    # The range of an arm's loss, in units of G.
    worst_loss: float
    inverse_range: float
    # Only a learner that is marked as told may read these.
    mean_losses: Vector
    changes: int

    def __init__(self, dimension: int, count: int, *, is_axes: bool, is_fresh: bool) -> None:
        self.dimension, self.count = dimension, count
        self.is_axes, self.is_fresh = is_axes, is_fresh
        self.mean_losses = zeros(count)
        if not is_axes:
            self.coordinates = zero_matrix(dimension, count)

    def matrix(self) -> Matrix:
        """A copy, with a row for each arm."""
        return np.eye(self.count) if self.is_axes else self.coordinates[:, : self.count].T.copy()

    @virtual
    def draw(self) -> None:
        """Called at the start of each round, if `is_fresh`."""

    @inline
    def unit_reward(self, loss: float) -> float:
        """The reward, on a scale from 0 for the worst loss to 1 for the best."""
        return (self.worst_loss - loss) * self.inverse_range

    @inline
    def put_products(self, out: Vector, vector: Vector) -> None:
        """out[k] = <arm k, vector>"""
        if self.is_axes:
            assign(out, 1.0, vector, self.count)
            return
        for k in range(0, self.count, WIDTH):
            products = splat(0.0)
            for i in range(self.dimension):
                products = products + vector[i] * load(self.coordinates[i], k)
            store(out, k, products)

    @inline
    def put_vector(self, out: Vector, arm: int) -> None:
        if self.is_axes:
            clear(out, self.dimension)
            out[arm] = 1.0
            return
        for i in range(self.dimension):
            out[i] = self.coordinates[i][arm]

    def raise_failure(self) -> None:
        """Raise the error that made `failed` true."""
