"""What a game is asked to keep, and what it leaves behind."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
UNKNOWN_ROUND = -1


class Recording(NamedTuple):
    """What to keep of a game. None of it changes a play."""

    points: int = 1
    spacing: str = "even"
    hindsight: tuple[int, ...] = ()  # Numbers of switches.
    record: bool = False

    def rounds(self, horizon: int) -> NDArray[np.int64]:
        """The rounds that curves keep. They end with the last."""
        count = min(self.points, horizon)
        index = np.arange(1, count + 1, dtype=np.int64)
        if self.spacing == "even":
            return -(-index * horizon // count)
        rounds = np.geomspace(1, horizon, count).round().astype(np.int64)
        rounds[-1] = horizon
        return np.maximum.accumulate(rounds - index) + index  # Early ones would repeat.


class Outcome(NamedTuple):
    switches: int
    path_length: float
    comparator_norm: float
    learner_loss: float
    comparator_loss: float
    regret: float
    max_action_norm: float
    saturated: bool
    seconds: float
    default_cap_round: int  # When a cap that nobody set first clipped an action; 0 if never.
    regrets: Floats  # At the kept rounds.
    learner_losses: Floats
    switch_rounds: NDArray[np.int64]  # Empty if there were too many to mark.
    action_norms: Floats  # Empty in a trial of format version 1.
    best_losses: Floats  # For each of `Recording.hindsight`.
    internals: dict[str, Floats]  # At the kept rounds; NaN where it was not reported.
    # A field that came later defaults to None or to no rounds: an older trial did not record it.
    best_arm_shares: Floats = np.zeros(0)  # Of the rounds since the last kept one.
    restarts: int | None = None
