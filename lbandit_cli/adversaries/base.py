"""The two halves of an adversary: a comparator sequence and a loss process."""

import dataclasses
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.common.options import Family, Options
from lbandit_cli.kernels import State, Vector, virtual
from lbandit_cli.kernels.language.random import Stream, numpy_generator
from lbandit_cli.kernels.language.vectors import zeros
from lbandit_cli.plugins.user_code import UserCode

NEVER = 2**62


@dataclasses.dataclass(frozen=True)
class Arena:
    """What an adversary is built from."""

    dimension: int
    horizon: int
    loss_bound: float = 1.0
    seed: int = 0
    table: NDArray[np.float64] | None = None  # The losses to replay, one row per round.
    table_digest: str = ""
    code: UserCode = dataclasses.field(default_factory=UserCode)
    noise: float = 0.0  # The standard deviation of what is added to bandit feedback.
    counted_norm: float = 0.0  # A longer action is counted as if it were this long; 0 for none.

    def for_class(self, stream: Stream) -> dict[str, Any]:
        """The arguments that a user's class is built with."""
        game = {"dimension": self.dimension, "horizon": self.horizon, "loss_bound": self.loss_bound}
        return game | {"rng": numpy_generator(self.seed, stream)}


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

    def __init__(self, arena: Arena, comparator: Comparator, *, adaptive: bool = False) -> None:
        self.dimension, self.loss_bound = arena.dimension, arena.loss_bound
        self.comparator, self.adaptive = comparator, adaptive
        self.loss, self.last_action = zeros(arena.dimension), zeros(arena.dimension)

    @virtual
    def draw(self) -> None:
        """Put this round's loss vector into `loss`."""

    def raise_failure(self) -> None:
        """Raise the error that made `failed` true."""


class ComparatorSpec(Options):
    def check(self, dimension: int, horizon: int) -> None:
        """Raise a ConfigError if the options contradict the game."""

    def largest_norm(self) -> float:
        raise NotImplementedError

    def build(self, arena: Arena) -> Comparator:
        raise NotImplementedError


class LossesSpec(Options):
    depends_on: ClassVar[str] = "the comparator"  # Empty if the losses are fixed in advance.

    def state_bytes(self, dimension: int, horizon: int) -> float:
        return 32 * dimension

    def spread(self, dimension: int) -> float:
        """The standard deviation that its randomness gives a unit vector's loss, over G."""
        return float(dimension**-0.5)

    def build(self, arena: Arena, comparator: Comparator) -> Losses:
        raise NotImplementedError


COMPARATORS: Family[ComparatorSpec] = Family("comparator")
LOSSES: Family[LossesSpec] = Family("losses")
