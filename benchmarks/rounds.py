"""The cost of a round, against NumPy drawing that round's d normals in bulk."""

import functools
from typing import Any

import numpy as np
from measure import medians, report, seconds_of
from numpy_path_adaptive import NumpyPathAdaptive

from lbandit_cli import make_learner
from lbandit_cli.adversaries import COMPARATORS, LOSSES
from lbandit_cli.adversaries.base import Arena
from lbandit_cli.game.outcome import Watch
from lbandit_cli.game.play import play
from lbandit_cli.learners import LEARNERS
from lbandit_cli.learners.plan import plan_stack

HORIZON = 100_000
PRUNED = {"kind": "switch_adaptive", "pool": "pruned"}


def floor(dimension: int) -> float:
    draw = functools.partial(np.random.default_rng().standard_normal, (HORIZON, dimension))
    return seconds_of(draw) / HORIZON


def round_seconds(stack: object, dimension: int, horizon: int = HORIZON) -> float:
    """The `seconds` of trials.csv, per round: adversary, learner and accounting."""
    plan = plan_stack(LEARNERS.parse(stack), dimension, horizon, 1.0)
    comparator = COMPARATORS.parse({"kind": "switching", "switches": 7})
    losses = LOSSES.parse({"kind": "stochastic", "gap": 0.6})
    return play(plan, comparator, losses, Arena(dimension, horizon), Watch(200)).seconds / horizon


def step_seconds(learner: Any) -> float:
    """act and observe alone: the feedback is worked out beforehand, by a twin."""
    twin, feedback = make_learner("path_adaptive", 4, HORIZON), []
    for loss in np.random.default_rng(0).uniform(-0.5, 0.5, (5000, 4)):
        feedback.append(float(loss @ twin.act()))
        twin.observe(feedback[-1])

    def steps() -> None:
        for number in feedback:
            learner.act()
            learner.observe(number)

    return seconds_of(steps) / len(feedback)


def rounds() -> None:
    for name, stack, dimension, target in [
        ("path_adaptive", "path_adaptive", 4, "5, aim 3"),
        ("path_adaptive", "path_adaptive", 64, "2.5, aim 1.5"),
        ("path_adaptive", "path_adaptive", 1024, "2.5, aim 1.5"),
        ("switch_adaptive pruned", PRUNED, 4, "25, aim 15"),
        ("switch_adaptive pruned", PRUNED, 64, "30, aim 15"),
    ]:
        ours, base = medians(
            functools.partial(round_seconds, stack, dimension),
            functools.partial(floor, dimension),
            repeats=3 if dimension > 100 else 9,
        )
        report(f"{name}, d = {dimension}", f"{ours * 1e9:,.0f} ns", ours / base, "floor", target)

    # Each of the 10 parts plays about 10,000 rounds, and so has 5,000 live bases on average.
    ours, base = medians(
        lambda: round_seconds("switch_adaptive", 4) / 5000, lambda: floor(4), repeats=3
    )
    report(
        "full pool, d = 4, per base", f"{ours * 1e9:.1f} ns", ours / base, "floor", "0.3, aim 0.1"
    )

    plain, stepped, base = medians(
        lambda: step_seconds(NumpyPathAdaptive(4, HORIZON, 0)),
        lambda: step_seconds(make_learner("path_adaptive", 4, HORIZON)),
        lambda: floor(4),
    )
    report("NumPy loop of path_adaptive, d = 4", f"{plain * 1e9:,.0f} ns", plain / base, "floor")
    report("a make_learner step", f"{stepped * 1e9:,.0f} ns", stepped / plain, "NumPy loop", "0.1")
