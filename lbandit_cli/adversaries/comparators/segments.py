"""Comparators that are constant between given rounds."""

import numpy as np
from numpy.typing import ArrayLike

from lbandit_cli.adversaries.base import Comparator
from lbandit_cli.adversaries.specs import ComparatorSpec, SeededGame
from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.options import NormOrZero, option
from lbandit_cli.kernels import Integers, Matrix, inline, virtual
from lbandit_cli.kernels.language.vectors import assign, assign_direction, zero_matrix


class Segments(Comparator):
    starts: Integers  # From round 1, and closed by horizon + 1.
    segment: int

    def __init__(self, game: SeededGame, starts: ArrayLike) -> None:
        super().__init__(game.dimension)
        self.starts = np.append(starts, game.horizon + 1).astype(np.int64)
        self.segment = -1

    @inline
    def enter_next_segment(self) -> None:
        self.segment += 1
        self.next_move = self.starts[self.segment + 1]
        self.segment_length = self.next_move - self.starts[self.segment]


class ListedSegments(Segments):
    vectors: Matrix

    def __init__(self, game: SeededGame, starts: ArrayLike, vectors: ArrayLike) -> None:
        super().__init__(game, starts)
        self.vectors = zero_matrix(len(self.starts) - 1, game.dimension)
        self.vectors[:, : game.dimension] = vectors

    @virtual
    def move(self) -> None:
        self.enter_next_segment()
        assign(self.vector, 1.0, self.vectors[self.segment], self.dimension)
        assign_direction(self.direction, self.vector, self.dimension)


class NormedSpec(ComparatorSpec):
    norm: NormOrZero = option(1.0, means="the comparator's length M")

    def largest_norm(self) -> float:
        return self.norm


def check_switches(switches: int, horizon: int) -> None:
    if switches >= horizon:
        raise ConfigError.at(
            "switches",
            f"{switches:,} switches do not fit in a horizon of {horizon:,} rounds; "
            f"use at most {horizon - 1:,}",
        )


def even_cuts(rounds: int, pieces: int) -> Integers:
    """floor(i * rounds / pieces) for i = 0..pieces, without overflow."""
    index = np.arange(pieces + 1, dtype=np.int64)
    return index * (rounds // pieces) + index * (rounds % pieces) // pieces
