"""The best sequence of arms in hindsight, with a given number of switches."""

import numpy as np

from lbandit_cli.adversaries.comparators.segments import even_cuts
from lbandit_cli.kernels import Integers, Matrix

EXACT_CELLS = 10**8  # Of the table of segments by rounds.


def best_arm_segments(losses: Matrix, switches: int, blocks: int) -> tuple[Integers, Matrix]:
    """The rounds at which the segments start, and their axes. It switches only between blocks."""
    cuts = even_cuts(len(losses), blocks)
    by_block = np.add.reduceat(losses, cuts[:-1])
    arms = by_block.argmin(axis=1)
    if np.count_nonzero(np.diff(arms)) > switches:
        sums = np.cumsum(np.vstack([np.zeros_like(by_block[0]), by_block]), axis=0)
        # least[k][j] is the least loss up to cut j with at most k segments.
        least = [np.append(0.0, np.full(blocks, np.inf))]
        for _ in range(switches):
            least.append((sums + np.minimum.accumulate(least[-1][:, None] - sums)).min(axis=1))
        end = blocks
        while end:
            totals = least.pop()[:end, None] + sums[end] - sums[:end]
            start, arm = map(int, np.unravel_index(totals.argmin(), totals.shape))
            arms[start:end], end = arm, start
    firsts = np.flatnonzero(np.diff(arms, prepend=-1))
    axes = np.zeros((len(firsts), losses.shape[1]))
    axes[np.arange(len(firsts)), arms[firsts]] = 1.0
    return cuts[firsts] + 1, axes
