"""Every stack learns an easy game that never changes, and no test fires in it."""

import numpy as np
from drawing import HERE, Drawer, every_kind, law, pick, plays_on_arms, problems_of
from hypothesis import given
from hypothesis import strategies as st
from playing import job_of, kinds_in, outcomes

from lbandit_cli.config.loading import load_experiment

NOISES = pick(0.01, 1.0, 0.1, 5.0)
SEEDS = range(4)


def easy_game(data, kind):
    noise = data.draw(NOISES)
    game = {"horizon": int(4000 * max(1, 2 * noise**2)), "points": 2, "base_dir": str(HERE)}
    if plays_on_arms(data.draw, kind):
        length = data.draw(pick(1.0, 0.1))
        arms = {"kind": "explicit", "vectors": [[0, length], [length, 0]]}
        means = data.draw(pick([0.9, 0.1], [0.2, -0.9]))
        theta = {"kind": "explicit", "vectors": [[mean / length for mean in means]]}
        adversary = {"arms": arms, "theta": theta, "losses": "linear"}
    else:
        adversary = {"losses": {"kind": "stochastic", "gap": 0.9}}
    game |= {"dimension": 2, "adversary": adversary | {"noise": noise}}
    fits = not problems_of(game | {"learners": {"a": kind}})
    on_a_line = not problems_of(game | {"dimension": 1, "learners": {"a": kind}})
    return game | {"dimension": 1} if on_a_line and not fits else game


@every_kind
@law(5)
@given(st.data())
def test_it_learns_and_sees_no_change(kind, data):
    """The options that are numbers keep their defaults, since a window of 1 need not learn."""
    config = Drawer(data.draw, "default").with_learner(easy_game(data, kind), kind)
    is_warned = bool(load_experiment(config).warnings)
    runs = outcomes(config, SEEDS, seconds=1.5)
    # Each of bandit_over_bandit's blocks is a short game, and a test's level is set for each alone.
    has_blocks = "bandit_over_bandit" in kinds_in(config["learners"]["a"])
    allowed = 0.1 * config["horizon"] ** 0.5 if has_blocks else 1
    assert np.mean([run.restarts for run in runs]) < allowed
    if is_warned or "zero" in kinds_in(config["learners"]["a"]):
        return
    if "adswitch" in kinds_in(config["learners"]["a"]):
        # By its paper's rule, one check of a dropped arm takes every other round for 1e4 rounds.
        assert np.mean([run.best_arm_shares[-1] for run in runs]) > 0.48
    elif job_of(config).game.arms:
        assert min(run.best_arm_shares[-1] for run in runs) > 0.55
    else:
        assert np.median([np.diff(run.learner_losses)[0] for run in runs]) < 0
