"""Reordering or repeating the arms changes a linear learner's regret only by chance."""

import numpy as np
import pytest
from drawing import Drawer, law, pick
from hypothesis import assume, given
from hypothesis import strategies as st
from kinds import required_of
from playing import job_of, kinds_in, outcomes

from lbandit_cli import InputError
from lbandit_cli.learners import LEARNERS

CROSS = [[1, 0], [0, 1], [-1, 0], [0, -1]]
SEEDS = 25


def game(arms, noise=0.3):
    theta = {"kind": "explicit", "vectors": [[0.8, 0.1], [-0.1, 0.8]]}
    adversary = {"arms": {"kind": "explicit", "vectors": arms}, "theta": theta, "losses": "linear"}
    return {"horizon": 1500, "dimension": 2, "points": 1, "adversary": adversary | {"noise": noise}}


def fits(stack):
    try:
        return job_of(game(CROSS) | {"learners": {"a": stack}}).plan()
    except InputError:
        return None


LINEAR = [kind for kind in LEARNERS.kinds if (plan := fits(kind)) and plan.is_linear]
WRAPPERS = [
    kind
    for kind, spec in LEARNERS.kinds.items()
    if required_of(spec) and any(fits({"kind": kind, "of": leaf}) for leaf in LINEAR)
]


@pytest.mark.parametrize("kind", [*LINEAR, *WRAPPERS])
@law(3)
@given(st.data())
def test_only_by_chance(kind, data):
    noise = data.draw(pick(0.3, 1.0))
    config = Drawer(data.draw, leaves=LINEAR).with_learner(game(CROSS, noise), kind)
    stack = config["learners"]["a"]
    assume("exp3s" not in kinds_in(stack))
    arms = CROSS * data.draw(pick(20, 1, 3))
    # `detect` explores the first arms that span the others, and which those are has a price.
    if "detect" not in kinds_in(stack):
        arms = data.draw(st.permutations(arms))
    before, after = (
        np.array([run.regret for run in outcomes(config | game(own, noise), seeds)])
        for own, seeds in [(CROSS, range(SEEDS)), (arms, range(SEEDS, 2 * SEEDS))]
    )
    error = np.sqrt((before.var(ddof=1) + after.var(ddof=1)) / SEEDS)
    assert abs(before.mean() - after.mean()) <= 5.5 * error + 1e-9
