"""The best comparator in hindsight with a given number of switches."""

import dataclasses

import numpy as np

from lbandit_cli.adversaries.base import Comparator
from lbandit_cli.adversaries.comparators.best_arms import EXACT_CELLS, best_arm_segments
from lbandit_cli.adversaries.comparators.segments import (
    ListedSegments,
    NormedSpec,
    check_switches,
    even_cuts,
)
from lbandit_cli.adversaries.comparators.switching import Switches
from lbandit_cli.adversaries.specs import GameSpec, SeededGame
from lbandit_cli.common.options import option
from lbandit_cli.kernels import Integers, Matrix, State, Vector, virtual
from lbandit_cli.kernels.language.lanes import WIDTH, load, minimum, smallest, splat, sqrt, store
from lbandit_cli.kernels.language.state import is_sketching
from lbandit_cli.kernels.language.vectors import zero_matrix, zeros

EXACT_HORIZON = 10_000
_SKETCHED_ROWS = 3
_solved: dict[str, tuple[Integers, Matrix]] = {}


class Segmentation(State):
    """The best unit vector on a segment has the loss -|sum of its losses|.

    `least[k][j]` is the least loss up to cut j with at most k segments.
    """

    dimension: int
    segments: int
    prefix_sums: Matrix
    least: Matrix
    costs: Vector

    def __init__(self, prefix_sums: Matrix, segments: int) -> None:
        cuts, self.dimension = prefix_sums.shape
        self.prefix_sums = zero_matrix(self.dimension, cuts)
        self.prefix_sums[:, :cuts] = prefix_sums.T
        self.segments, self.costs = segments, zeros(cuts)
        self.least = zero_matrix(segments + 1, cuts)
        self.least[:, 1:] = np.inf

    @virtual
    def price_segments(self, end: int) -> None:
        """Set `costs[i]` to the loss on the segment from cut i to cut `end`."""
        for i in range(0, end, WIDTH):
            squares = splat(0.0)
            for axis in range(self.dimension):
                sums = self.prefix_sums[axis][end] - load(self.prefix_sums[axis], i)
                squares = squares + sums * sums
            store(self.costs, i, 0.0 - sqrt(squares))

    @virtual
    def extend(self, end: int) -> None:
        self.price_segments(end)
        # Downwards, so that the lanes past `end` in the row above are still infinite.
        for k in range(self.segments, 0, -1):
            best, before = splat(np.inf), self.least[k - 1]
            for i in range(0, end, WIDTH):
                best = minimum(best, load(before, i) + load(self.costs, i))
            self.least[k][end] = smallest(best)

    def extend_to(self, last: int) -> None:
        for end in range(1, last + 1):
            self.extend(end)

    def best_cuts(self, last: int) -> list[int]:
        self.extend_to(last)
        cuts, k = [last], self.segments
        while end := cuts[-1]:
            self.price_segments(end)
            k -= 1
            cuts.append(int(np.argmin(self.least[k, :end] + self.costs[:end])))
        return cuts[::-1]


def best_segments(losses: Matrix, switches: int) -> tuple[Integers, Matrix]:
    """The rounds at which the segments start, and their unit vectors."""
    horizon = len(losses)
    scaled = losses / (np.abs(losses).max() or 1.0)
    if switches in (0, horizon - 1):
        cuts = even_cuts(horizon, switches + 1)
    else:
        cuts = even_cuts(horizon, min(horizon, EXACT_HORIZON))
        blocks = np.add.reduceat(scaled, cuts[:-1])
        if switches + 1 < len(blocks):
            prefix_sums = np.cumsum(np.vstack([np.zeros_like(blocks[0]), blocks]), axis=0)
            cuts = cuts[Segmentation(prefix_sums, switches + 1).best_cuts(len(blocks))]
    gains = -np.add.reduceat(scaled, cuts[:-1])
    # Where the losses cancel any vector is best, and one that makes no switch is taken.
    moves = np.flatnonzero(np.square(gains).sum(axis=1))
    if not len(moves):
        return np.array([1]), np.eye(1, losses.shape[1])
    starts = np.append(1, cuts[moves[1:]] + 1)
    return starts, gains[moves] / np.linalg.norm(gains[moves], axis=1, keepdims=True)


class BestSpec(NormedSpec):
    """The best sequence in hindsight. Exact to 10,000 rounds; then on 10,000 even blocks."""

    kind = "best"

    switches: Switches = option(0, means="the most changes that it may make")

    def check(self, dimension: int, horizon: int) -> None:
        check_switches(self.switches, horizon)

    def is_exact(self, game: GameSpec) -> bool:
        if game.arms and (1 + self.switches) * game.horizon <= EXACT_CELLS:
            return True
        return game.horizon <= EXACT_HORIZON or self.switches in (0, game.horizon - 1)

    def _solve(self, game: SeededGame) -> tuple[Integers, Matrix]:
        assert game.table is not None
        losses = game.table[: game.horizon]
        if not game.arms:
            return best_segments(losses, self.switches)
        blocks = game.horizon if self.is_exact(game) else EXACT_HORIZON
        return best_arm_segments(losses, self.switches, blocks)

    def build(self, game: SeededGame) -> Comparator:
        if is_sketching():  # A few rows name the same classes, and the answer must not be kept.
            short = self.model_copy(update={"switches": min(self.switches, 1)})
            starts, directions = short._solve(dataclasses.replace(game, horizon=_SKETCHED_ROWS))
            return ListedSegments(game, starts, directions)
        key = repr((self.switches, GameSpec.of(vars(game))))  # All of the game but its seed.
        if not game.table_digest or key not in _solved:
            _solved[key] = self._solve(game)
        starts, directions = _solved[key]
        return ListedSegments(game, starts, self.norm * directions)
