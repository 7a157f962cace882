"""The compiled side of an adversary: a comparator sequence, a loss process and any arms."""

import numpy as np

from lbandit_cli.kernels import Matrix, State, Vector, inline, virtual
from lbandit_cli.kernels.language.lanes import WIDTH, load, sqrt, store
from lbandit_cli.kernels.language.vectors import assign, clear, combine_rows, zero_matrix, zeros
from lbandit_cli.plugins.user_class import Calls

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


class Arms(State):
    """The vectors that a learner chooses among. `coordinates[i][k]` is coordinate i of arm k.

    The axes need no matrix. Nor do classes, where arm k is `context` in its block k, and
    learners use that in place of `put_products`. They reach this object through `Shared`.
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
    block: int  # On classes, the number of features; else 0.
    context: Vector

    def __init__(
        self, dimension: int, count: int, *, is_axes: bool, is_fresh: bool, block: int = 0
    ) -> None:
        self.dimension, self.count = dimension, count
        self.is_axes, self.is_fresh = is_axes, is_fresh
        self.mean_losses = zeros(count)
        if block:
            self.block, self.context = block, zeros(block)
        elif not is_axes:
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
        else:
            combine_rows(out, vector, self.coordinates, self.dimension, self.count)

    @inline
    def put_widths(self, out: Vector, root: Matrix, scratch: Vector) -> None:
        """out[k] = the length of `root` times arm k"""
        clear(out, self.count)
        for j in range(self.dimension):
            self.put_products(scratch, root[j])
            for k in range(0, self.count, WIDTH):
                products = load(scratch, k)
                store(out, k, load(out, k) + products * products)
        for k in range(0, self.count, WIDTH):
            store(out, k, sqrt(load(out, k)))

    def show_first_to(self, user: Calls) -> None:
        user.arms_are_fresh = self.is_fresh
        if not self.is_fresh:
            user.arms[: self.count * self.dimension] = self.matrix().ravel()

    @inline
    def show_to(self, user: Calls) -> None:
        """Bring a user's copy of the arms up to this round."""
        if self.block > 0:
            assign(user.given, 1.0, self.context, self.block)
            for k in range(self.count):
                for i in range(self.block):
                    user.arms[k * (self.dimension + self.block) + i] = self.context[i]
        elif self.is_fresh:
            for k in range(self.count):
                for i in range(self.dimension):
                    user.arms[k * self.dimension + i] = self.coordinates[i][k]

    @inline
    def put_vector(self, out: Vector, arm: int) -> None:
        if self.is_axes:
            clear(out, self.dimension)
            out[arm] = 1.0
        elif self.block > 0:
            clear(out, self.dimension)
            for i in range(self.block):
                out[arm * self.block + i] = self.context[i]
        else:
            for i in range(self.dimension):
                out[i] = self.coordinates[i][arm]

    def raise_failure(self) -> None:
        """Raise the error that made `failed` true."""


class Losses(State):
    """An adaptive process finds the learner's action of the round before in `last_action`.

    On arms, `loss` is minus theta, or where there is none, each arm's mean loss.
    """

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
        """Put this round's loss vector into `loss`."""

    @virtual
    def put_means(self, arms: Arms) -> None:
        """On arms: put each arm's mean loss into `arms.mean_losses`."""

    @virtual
    def realise(self, arm: int, mean: float) -> float:
        """On arms: the loss of the arm that is played, which has this mean."""
        return mean

    def doubts(self) -> list[str]:
        """What to warn of, once the game is over."""
        return []

    def raise_failure(self) -> None:
        """Raise the error that made `failed` true."""
