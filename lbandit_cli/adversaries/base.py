"""The compiled side of an adversary: a comparator sequence and a loss process."""

from lbandit_cli.kernels import State, Vector, virtual
from lbandit_cli.kernels.language.vectors import zeros

NEVER = 2**62


class Comparator(State):
    """`vector` is u_t and `direction` is h_t. It never sees the learner."""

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
        """Put this round's loss vector into `loss`."""

    def raise_failure(self) -> None:
        """Raise the error that made `failed` true."""
