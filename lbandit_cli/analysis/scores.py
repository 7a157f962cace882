"""A learner's winnings on each task, as a share of the reference's."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lbandit_cli.analysis.frame import Row

IDLE = 0.0  # What never playing loses.


def score_of(losses: Sequence[float], task: dict[str, Any]) -> Row:
    """`task` is its entry among the references, which are taken on the same seeds."""
    measured = float(np.median(losses))
    reference = float(np.median(task["losses"][: len(losses)]))
    score = (IDLE - measured) / (IDLE - reference)
    return {"score": score, "measured": measured, "idle": IDLE, "reference": reference}


def safety_of(losses: Sequence[float]) -> Row:
    """From each seed's largest cumulative loss."""
    return {"median_loss": float(np.median(losses)), "worst_loss": max(losses)}
