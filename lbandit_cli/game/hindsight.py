"""The best sequences in hindsight, from the sums of the losses over even blocks of rounds."""

from collections.abc import Sequence

import numpy as np

from lbandit_cli.adversaries.comparators.best import Segmentation
from lbandit_cli.adversaries.comparators.segments import even_cuts
from lbandit_cli.kernels import Integers, Matrix, State, Vector, inline
from lbandit_cli.kernels.language.vectors import add, zero_matrix

BLOCKS = 1024


def hindsight_bytes(dimension: int, horizon: int) -> int:
    return 32 * dimension * min(horizon, BLOCKS)


class BlockSums(State):
    """In units of G, so that their squares stay in range."""

    dimension: int
    inverse_bound: float
    edges: Integers
    block: int
    sums: Matrix

    def __init__(self, dimension: int, horizon: int, loss_bound: float) -> None:
        self.dimension, self.inverse_bound = dimension, 1 / loss_bound
        self.edges = even_cuts(horizon, min(horizon, BLOCKS))
        self.sums = zero_matrix(len(self.edges), dimension)

    @inline
    def add_round(self, loss: Vector, round_number: int) -> None:
        if round_number > self.edges[self.block]:
            self.block += 1
        add(self.sums[self.block], self.inverse_bound, loss, self.dimension)

    def least_losses(self, switches: Sequence[int]) -> Vector:
        """Of unit vectors that change at most so often, and only between blocks."""
        blocks = len(self.edges) - 1
        segments = np.minimum(np.add(switches, 1), blocks)
        table = Segmentation(np.cumsum(self.sums[:, : self.dimension], axis=0), segments.max())
        table.extend_to(blocks)
        return np.asarray(table.least[segments, blocks] / self.inverse_bound)
