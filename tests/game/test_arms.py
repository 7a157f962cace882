"""The game on arms, and everything around it."""

import itertools
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from support import ON_ARMS, ROOT, config, lbandit, on_arms, traced_trial, trials, write

import lbandit_cli as lb

FRESH = {"kind": "random", "count": 7, "fresh": True, "law": "cube"}
OWN = """
import numpy as np

class Greedy:
    def __init__(self, dimension, horizon, loss_bound, rng, game, offset=0):
        self.rng, self.offset, self.unit = rng, offset, loss_bound
        self.theta, self.played = np.zeros(dimension), np.zeros(dimension)
        self.count = game.arms
    def act(self, arms):
        index = np.argmax((arms * self.theta).sum(axis=1))
        if self.rng.random() < 0.2:
            index = self.rng.integers(self.count)
        self.played = arms[index]
        return index + self.offset
    def observe(self, loss):
        self.theta -= 0.1 * (loss / self.unit + (self.theta * self.played).sum()) * self.played

class Circle:
    def __init__(self, dimension, horizon, loss_bound, rng): pass
    def arms(self, t):
        return np.array([[np.cos(t), np.sin(t)], [0.0, 1.0], [-1.0, 0.0]])
"""


def linear(learners, arms=FRESH, **changed):
    return on_arms(learners, [[0.6, -0.8], [0, 1]], arms=arms, losses="linear", **changed)


@pytest.mark.parametrize("stack", ON_ARMS.values(), ids=ON_ARMS)
def test_every_kind_conforms_learns_and_steps_by_hand_as_in_the_loop(stack):
    lb.check_learner(stack, arms="axes")
    lb.check_learner(stack, arms="axes", losses="linear")
    lb.check_learner(stack, 1, 2, arms="axes")
    outcome, rows = traced_trial(on_arms({"a": stack}, [[0.1, 0.9, 0.2]], 3000), seed=4)
    assert outcome.regret < 0.6 * 0.5 * 3000 or stack["kind"] == "adswitch"
    learner = lb.make_learner(stack, 3, 3000, seed=4, arms="axes")
    for *_, feedback, arm in rows:
        assert learner.act() == arm
        learner.observe(feedback)
    for _ in range(4000):  # Past the horizon.
        learner.observe(-1.0 if learner.act() == 1 else 0.0)


def test_pseudo_regret_and_best_arms_follow_from_the_trace():
    given = linear({"a": "lin_ts"}, noise=0.5)
    outcome, rows = traced_trial(given)
    played, loss, best = np.split(rows[:, :6], 3, axis=1)
    gaps = ((played - best) * loss).sum(axis=1)
    assert gaps.min() == 0 and np.array_equal(loss[[249, 250]], [[-0.6, 0.8], [0, -1]])
    np.testing.assert_allclose(outcome.regrets, np.cumsum(gaps)[49::50])
    np.testing.assert_allclose(outcome.best_arm_shares, (gaps == 0).reshape(10, -1).mean(axis=1))
    assert np.std(rows[:, 6] - (played * loss).sum(axis=1)) == pytest.approx(0.5, rel=0.1)
    lengths = np.linalg.norm(played, axis=1)
    assert lengths.max() == pytest.approx(1) and lengths.min() < 0.9
    other = traced_trial(given | {"learners": {"b": "lin_ucb"}})[1]
    assert np.array_equal(other[:, 4:6], best)


def test_learners_that_play_the_same_arm_get_the_same_bernoulli_reward():
    a, b = (traced_trial(on_arms({"a": k}, [[0.3, 0.35]], 4000))[1] for k in ("exp3s", "thompson"))
    same = a[:, -1] == b[:, -1]
    assert 0.2 < same.mean() < 0.9 and np.array_equal(a[same, -2], b[same, -2])
    assert -a[a[:, -1] == 0, -2].mean() == pytest.approx(0.3, abs=0.04)


def test_the_paths_of_theta():
    def path(theta):
        return -traced_trial(linear({"a": "ucb"}, "axes", theta=theta))[1][:, 2:4]

    swing = 0.3 * np.sin(5 * np.pi * np.arange(1, 501) / 500)
    sinusoid = {"kind": "sinusoid", "centre": [0.5, 0.5], "amplitude": [0.3, -0.3], "periods": 2.5}
    np.testing.assert_allclose(path(sinusoid), np.column_stack([0.5 + swing, 0.5 - swing]))
    turn = path({"kind": "drifting", "path_length": math.pi / 4, "until": 300, "start": [0.5, 0]})
    np.testing.assert_allclose(turn[[0, 299, 499]], [[0.5, 0], [0, 0.5], [0, 0.5]], atol=1e-5)
    cube = path({"switches": 99, "directions": "unit_cube"})
    assert len(np.unique(cube)) == 200 and 0 < cube.min() < 0.05 and 0.95 < cube.max() < 1


@pytest.mark.parametrize("switches", [0, 1, 3, 7])
def test_on_a_table_regret_is_against_the_best_sequence_of_arms(switches):
    table = 5 * np.random.default_rng(switches).random((8, 3))
    sequences = np.array(list(itertools.product(range(3), repeat=8)))
    allowed = sequences[np.count_nonzero(np.diff(sequences), axis=1) <= switches]
    adversary = {"arms": "axes", "losses": {"kind": "replay", "data": table}}
    adversary["comparator"] = {"switches": switches}
    outcome, rows = traced_trial({"adversary": adversary, "learners": {"a": "kl_ucb"}})
    assert outcome.comparator_loss == pytest.approx(table[np.arange(8), allowed].sum(axis=1).min())
    assert np.array_equal(rows[:, -2], table[np.arange(8), rows[:, -1].astype(int)])


def test_users_classes_as_learner_and_as_arms_plain_or_compiled():
    write("own.py", OWN)
    found = []
    for compiled in (False, True):
        own = {"kind": "python", "compile": compiled}
        arms = own | {"class": "own:Circle", "count": 3}
        found.append(traced_trial(linear({"a": own | {"class": "own:Greedy"}}, arms))[1])
    np.testing.assert_allclose(*found, atol=1e-12)
    first = np.flatnonzero(found[0][:, -1] == 0)
    assert len(first) > 20 and np.allclose(found[0][first, 0], np.cos(first + 1))
    lb.check_learner({"kind": "python", "class": "own:Greedy"}, arms=FRESH)
    for offset, words in [(3, "returned [3-5]; it must"), (0.5, r"returned .*\.5.*; it must")]:
        stack = {"kind": "python", "class": "own:Greedy", "options": {"offset": offset}}
        with pytest.raises(Exception, match=f"round 1: own:Greedy: act.. {words} .* from 0 to 2"):
            trials(on_arms({"a": stack}))


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (on_arms({"a": "ucb"}, [[0.5, 0.5], [0.2, 1.2]]), r"round 251, arm 1 .* 1.2, .* \[0, 1\]"),
        (on_arms({"a": "ucb"}, [[3, 1]], losses="linear"), "raise loss_bound"),
        (on_arms({"a": "track_and_bet"}), "track_and_bet plays any vector, and cannot choose"),
        (config(learners={"a": "kl_ucb"}), "kl_ucb chooses among arms, .* `arms: axes`"),
        (linear({"a": "ucb"}), "new in every round"),
        (linear({"a": "lin_ucb"}, FRESH | {"count": 1e6}), "count: .* limit of 100,000"),
        (linear({"a": "lin_ucb"}, {"kind": "explicit", "vectors": [[1]]}), "dimension is 2"),
        (on_arms({"a": "ucb"}, arms=None), "arms: is missing"),
        (on_arms({"a": "ucb"}, comparator="switching"), "call this `theta`"),
        (on_arms({"a": "ucb"}, losses="trap", theta=None), "trap losses are not played on arms"),
        (on_arms({"a": "ucb"}) | {"hindsight": True}, "hindsight: is for games without arms"),
        (on_arms({"a": {"kind": "lin_ucb", "radius": 2}}), "radius: has no meaning on arms"),
        (on_arms({"a": {"kind": "ucb", "window": 5, "restart": 9}}), "keep one way to forget"),
    ],
)
def test_bad_input_names_the_mend(given, words):
    with pytest.raises(lb.InputError, match=words):
        lb.run(given)


def test_a_random_mean_out_of_range_fails_its_trial_with_arm_and_round():
    with pytest.raises(lb.RunError, match=r"round 1: arm \d .* a Bernoulli mean must lie"):
        lb.run(on_arms({"a": "lin_ucb"}, arms=FRESH))
    with pytest.raises(lb.InputError, match="`rates` searches the gap of a game without arms"):
        lb.rates(on_arms({"a": "ucb"}))


def test_stepping_by_hand_refuses_rewards_for_losses_and_missing_arms():
    learner = lb.make_learner("kl_ucb", 3, arms="axes")
    learner.act()
    with pytest.raises(ValueError, match=r"outside \[-1, 0\]; give minus the reward"):
        learner.observe(1.0)
    with pytest.raises(ValueError, match=r"shape \(7, 2\)"):
        lb.make_learner("lin_ucb", 2, arms=FRESH).act()


def test_sweeps_tuning_recording_merging_and_figures_work_on_arms():
    learners = {"a": "kl_ucb", "b": {"kind": "detect", "of": "ucb", "test": "oracle"}}
    given = on_arms(learners) | {"record": True, "tune": {"a": {"window": [20, 100, 1e12]}}}
    write("c.yaml", yaml.safe_dump(given | {"tuning_seeds": "50-52"}))
    sweep = ["sweep", "c.yaml", "--grid", "horizon=300,600", "--no-plot"]
    screen = lbandit(*sweep, "--seeds", "0-3", "--out", "a").stdout
    assert "mean regret  standard error" in screen and "b (told the changes)" in screen
    assert "ratio" not in screen
    lbandit(*sweep, "--seeds", "4-7", "--out", "b")
    merged = lb.merge(["a", "b"], out="all")
    assert " 0 reused" not in lbandit("sweep", "all/config.yaml", "--out", "all").stderr
    assert set(merged.trials.query("learner == 'b'").restarts) == {4}
    assert "pulls.2" in set(merged.internals.name) and set(merged.compare().pairs) == {8}
    top, bottom = merged.plot(where={"horizon": 600, "learner": "a"}).axes
    own = merged.curves.query("horizon == 600 and learner == 'a'").groupby("t")
    np.testing.assert_allclose(top.lines[0].get_ydata()[1:], own.regret.mean())
    np.testing.assert_allclose(bottom.lines[0].get_ydata(), own.best_arm.mean())
    band = top.collections[0].get_paths()[0].vertices[:, 1].max()
    assert band == pytest.approx((own.regret.mean() + own.regret.sem()).max())
    lbandit("run", "c.yaml", "--trace", "--no-plot", "--seeds", 1)
    assert set(pd.read_csv("results/c/traces/a-0.csv").arm) == {0, 1, 2}
    with pytest.raises(lb.InputError, match="differ in adversary.arms"):
        axes = {"kind": "explicit", "vectors": np.eye(3)}
        lb.run(on_arms({"a": "ucb"})).compare(lb.run(on_arms({"a": "ucb"}, arms=axes)))
    assert Path("all/regret.png").exists()


@pytest.mark.parametrize(
    ("name", "label", "published", "deviation"),
    [
        *(("bernoulli", *row) for row in [("klUCB", 270, 66), ("Exp3.S", 379, 31)]),
        *(("bernoulli", *row) for row in [("sliding window", 186, 19), ("discounted", 216, 14)]),
        *(("bernoulli", *row) for row in [("M-klUCB", 273, 32), ("CUSUM-klUCB", 280, 50)]),
        *(("bernoulli", *row) for row in [("GLR-klUCB", 199, 38), ("oracle", 59, 11)]),
        *(("abrupt", *row) for row in [("sliding window", 745, 28), ("restarted", 153, 14)]),
        ("rotation", "discounted", 174, 20),
    ],
)
def test_the_examples_give_the_published_regrets(name, label, published, deviation):
    given = yaml.safe_load((ROOT / f"configs/{name}.yaml").read_text())
    runs = trials(given | {"learners": {"a": given["learners"][label]}, "points": 1}, range(200))
    mean = np.mean([run.regret for run in runs])
    assert abs(mean - published) < max(0.03 * published, 3 * deviation / math.sqrt(200))
