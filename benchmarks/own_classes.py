"""A user's class: the manual's example, plain and compiled, and one that does nothing."""

import runpy
from pathlib import Path

import numpy as np
from measure import medians, report
from rounds import floor, round_seconds


class Empty:
    def __init__(self, dimension: int, **game: object) -> None:
        self.action = np.zeros(dimension)

    def act(self) -> np.ndarray:
        return self.action

    def observe(self, loss: float) -> None:
        pass


def own_classes() -> None:
    example = runpy.run_path(str(Path(__file__).parents[1] / "configs/my_learner.py"))["MyLearner"]
    plain, compiled, empty, base = medians(
        lambda: round_seconds(example, 4),
        # Long, so that the guard's checks do not count as rounds.
        lambda: round_seconds({"kind": "python", "class": example, "compile": True}, 4, 10**7),
        lambda: round_seconds(Empty, 4),
        lambda: floor(4),
        repeats=5,
    )
    report("the manual's class, d = 4", f"{plain * 1e9:,.0f} ns", plain / compiled, "compiled")
    report("the same with compile: true", f"{compiled * 1e9:,.0f} ns", compiled / base, "floor")
    report("an empty class, not compiled", f"{empty * 1e9:,.0f} ns", empty / base, "floor")
