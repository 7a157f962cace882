"""Corral's six constants: those of its proof, and a rule that was found by measuring."""

import math
from typing import NamedTuple


class CorralRates(NamedTuple):
    clip_margin: float
    base_rate: float
    meta_rate: float
    mixing_rate: float
    exploration_rate: float
    bias_coefficient: float


def practical_rates(dimension: int, horizon: int, segments: int) -> CorralRates:
    """Each keeps the proof's order in T, d and S. docs/notes/departures.md has more."""
    rate = math.sqrt(segments / (dimension * horizon))
    margin = dimension * rate
    return CorralRates(
        clip_margin=min(0.4 * margin, 0.25),
        base_rate=min(4 * rate, 0.125),
        meta_rate=min(4 * rate, 0.125),
        mixing_rate=0.1 / horizon,
        exploration_rate=min(0.4 * margin, 0.25),
        bias_coefficient=2 / (margin * horizon),
    )
