"""After a million one-sided rounds, a state is what logarithms or high precision would give."""

import math

import numpy as np
import pytest
from drawing import HERE, Drawer, every_kind, law, pick, plays_on_arms, problems_of
from hypothesis import given
from hypothesis import strategies as st
from playing import job_of
from scipy import special
from support import on_arms, traced_trial

from lbandit_cli.config.loading import load_experiment
from lbandit_cli.experiment.trial import Payload
from lbandit_cli.game import play
from lbandit_cli.kernels import State

ROUNDS, SECONDS = 10**6, 0.5
TINY = np.finfo(float).tiny
# Where an underflow loses nothing.
MAY_VANISH = (
    "Exp4.weights",  # They are worked out anew from logarithms in each round.
    *("Corral.weights", "Design.weights"),  # Fresh experts keep joining, with weights of their own.
    *("Counts.", "Regression."),  # A discounted sum is only added to, and never scaled back up.
)


def floats_in(state, found, seen):
    seen.add(id(state))
    for name, value in state.__getstate__().items():
        for item in value if isinstance(value, tuple) else [value]:
            if isinstance(item, State) and id(item) not in seen:
                floats_in(item, found, seen)
            elif isinstance(item, float) or getattr(item, "dtype", None) == np.float64:
                found[id(state), f"{type(state).__name__}.{name}"] = np.abs(np.ravel(item))
    return found


def one_sided_game(data, kind):
    if plays_on_arms(data.draw, kind):
        theta = {"kind": "explicit", "vectors": [[1, 0]]}
        adversary = {
            "arms": "axes",
            "theta": theta,
            "losses": data.draw(pick("bernoulli", "linear")),
        }
    else:
        adversary = {"losses": {"kind": "stochastic", "gap": 1}}
    game = {"horizon": ROUNDS, "dimension": 2, "adversary": adversary, "base_dir": str(HERE)}
    line = game | {"dimension": 1}
    misfits = [bool(problems_of(own | {"learners": {"a": kind}})) for own in (game, line)]
    return line if misfits == [True, False] else game


@every_kind
@law(3)
@given(st.data())
def test_no_number_of_its_state_is_lost(kind, data):
    """Until a number underflows or overflows, floats follow high precision. Slow stacks stop early.

    One that decays geometrically passes 1e-150 at one of the doubling rounds before it vanishes.
    """
    config = Drawer(data.draw).with_learner(one_sided_game(data, kind), kind)
    while job_of(config).seconds > SECONDS and config["horizon"] > 100:
        config["horizon"] //= 4
    experiment = load_experiment(config)
    job = experiment.distinct_jobs()[0]
    loop = play.build_loop(job.plan(), Payload.of(experiment).game(job, 0), job.recording)
    before = {}
    while loop.round < config["horizon"]:
        stop = min(2 * loop.round + 1, config["horizon"])
        while loop.round < stop:
            loop.play(stop)
            play._attend(loop, config["horizon"])
        now = floats_in(loop.learner, {}, set())
        for key, values in now.items():
            assert not np.isnan(values).any(), key[1]
            old = before.get(key, values)
            if not key[1].startswith(MAY_VANISH) and len(old) == len(values):
                assert not ((old > 0) & (old < 1e-150) & (values < TINY)).any(), key[1]
                assert not ((old > 1e150) & (old < math.inf) & np.isinf(values)).any(), key[1]
        before = now


EXP3 = {"kind": "exp3s", "share": 0, "exploration_rate": 0.5}


@pytest.mark.parametrize(
    ("stack", "name"), [(EXP3, "weight"), ({"kind": "exp4", "of": [EXP3]}, "of.0.weight")]
)
def test_exponential_weights_come_back_as_they_do_in_logarithms(stack, name):
    given = on_arms({"a": stack}, [[1, 0], [0, 1]], 2 * ROUNDS // 10) | {"record": True}
    outcome, rows = traced_trial(given | {"points": 1})
    logs = [0.0, 0.0]
    for loss, arm in rows[:, -2:].tolist():
        chance = 0.25 + 0.5 / (1 + math.exp(min(logs[1 - int(arm)] - logs[int(arm)], 700)))
        logs[int(arm)] += 0.25 * (-loss if stack is EXP3 else -1 - loss) / chance
    found = [outcome.internals[f"{name}.{arm}"][-1] for arm in (0, 1)]
    assert min(found) > 1e-150  # They have drawn level again.
    np.testing.assert_allclose(np.log(found), special.log_softmax(logs), atol=1e-5)
