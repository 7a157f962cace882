"""Inputs on arms that once gave a wrong number or a misleading message."""

import logging
import re

import numpy as np
import pandas as pd
import pytest
import yaml
from support import ROOT, lbandit, on_arms, traced_trial, trials, write

import lbandit_cli as lb
from lbandit_cli.config.loading import load_experiment

FILES = ROOT / "tests/fixtures/faults"
SEEDS = range(20)


def mean(given, name="regret", seeds=SEEDS):
    return np.mean([getattr(outcome, name) for outcome in trials(given, seeds)])


def gaussian(stack, means, noise, horizon=20_000, **more):
    return on_arms({"a": stack}, means, horizon, losses="linear", noise=noise, **more)


def on_table(name, stack="ucb", **options):
    losses = {"kind": "replay", "path": str(FILES / name), "values": "rewards"} | options
    return {"adversary": {"arms": "axes", "losses": losses}, "learners": {"a": stack}}


def warnings_of(given):
    return " ".join(load_experiment(given).warnings)


def test_held_out_rows_are_set_against_their_own_best_arm():
    given = on_table("halves.csv") | {"seeds": 3, "tuning_rows": 0.5}
    tuned = lb.run(given | {"tune": {"a": {"width": [0.5]}}}, jobs=1).trials
    alone = on_table(
        "", {"kind": "ucb", "width": 0.5}, path=None, data=pd.read_csv(FILES / "halves.csv")[200:]
    )
    del alone["adversary"]["losses"]["path"]
    assert list(tuned.regret) == [outcome.regret for outcome in trials(alone, range(3))]


def test_exp3_comes_back_to_an_arm_as_it_would_in_logarithms():
    stack = {"kind": "exp3s", "share": 0, "exploration_rate": 0.5}
    # It plays the old arm three times in four until the weights draw level, at the very end.
    assert mean(on_arms({"a": stack}, [[1, 0], [0, 1]], 20_000)) == pytest.approx(10_000, rel=0.01)


CUSUM = {"kind": "detect", "of": "ucb", "test": "cusum", "switches": 1}


@pytest.mark.parametrize("noise", [0.01, 0.3, 1, 5])
@pytest.mark.parametrize("options", [{}, {"window": 20}, {"window": 2000}], ids=str)
def test_cusum_seldom_restarts_where_nothing_changes(noise, options):
    assert mean(gaussian(CUSUM | options, [[0.6, 0.4, 0.2]], noise), "restarts") < 0.5


@pytest.mark.parametrize("loss_bound", [1, 10])
def test_cusum_sees_a_change_under_a_loose_bound(loss_bound):
    given = gaussian(CUSUM, [[0.8, 0.4, 0.2], [0.1, 0.4, 0.2]], 1) | {"loss_bound": loss_bound}
    assert all(outcome.restarts for outcome in trials(given, SEEDS))


def test_a_margin_that_the_noise_swamps_is_warned_of():
    assert "raise `margin`" in warnings_of(gaussian(CUSUM | {"margin": 0.1}, [[0.6, 0.4]], 1))
    assert not warnings_of(gaussian(CUSUM | {"margin": 0.1}, [[0.6, 0.4]], 0.1))


@pytest.mark.parametrize(
    "around", [{"kind": "log_barrier_corral"}, {"kind": "uniform_sampling", "clock": "shared"}]
)
def test_a_part_that_is_fed_zeros_is_told_their_spread(around):
    def wrapped(part):
        return gaussian(around | {"of": [part, part]}, [[0.9, 0.5, 0.3]], 0.01)

    by_hand = mean(wrapped({"kind": "ucb", "noise": 0.5}))
    assert mean(wrapped("ucb")) == pytest.approx(by_hand, rel=0.25) and by_hand < 300
    assert mean(wrapped({"kind": "detect", "of": "ucb"}), "restarts") < 1


def test_a_long_theta_is_warned_of_and_then_learned_whatever_the_bound():
    arms = {"kind": "explicit", "vectors": [[0.1, 0], [0, 0.1]]}
    assert "`theta_norm: 10.3`" in warnings_of(gaussian("lin_ucb", [[9, 5]], 0.1, arms=arms))
    given = gaussian({"kind": "lin_ucb", "theta_norm": 10.3}, [[9, 5]], 0.1, 2000, arms=arms)
    assert mean(given) == mean(given | {"loss_bound": 4}) < 5 and not warnings_of(given)
    assert not warnings_of(on_arms({"a": "lin_ucb"}))


@pytest.mark.parametrize(
    "stack",
    [
        *(
            {"kind": kind, "width": 0}
            for kind in ("ucb", "kl_ucb", "thompson", "lin_ucb", "lin_ts")
        ),
        {"kind": "lin_ucb", "beta": 0},
    ],
    ids=str,
)
def test_no_width_is_greedy_play(stack):
    rows = traced_trial(on_arms({"a": stack}, [[0.3, 0.4, 0.35]], 300))[1]
    sums, pulls = np.zeros(3), np.full(3, float("lin" in stack["kind"]))  # The ridge.
    for loss, arm in rows[:, -2:]:
        means = np.where(pulls > 0, sums / np.maximum(pulls, 1), np.inf)
        assert means[int(arm)] >= means.max() - 1e-12
        sums[int(arm)] -= loss
        pulls[int(arm)] += 1


@pytest.mark.parametrize("kind", ["lin_ucb", "lin_ts"])
def test_no_width_on_a_ball_plays_along_the_estimate(kind):
    learner, loss = lb.make_learner({"kind": kind, "beta": 0}, 2), np.array([0.6, -0.3])
    first = learner.act()
    learner.observe(loss @ first)
    np.testing.assert_allclose(learner.act(), -np.sign(loss @ first) * first, atol=1e-6)
    assert np.linalg.norm(first) == pytest.approx(1)


def test_master_around_a_linear_learner_ignores_repeated_arms():
    def regret(copies):
        arms = {"kind": "explicit", "vectors": [[1, 0], [0, 1], [-1, 0], [0, -1]] * copies}
        stack = {"kind": "master", "of": "lin_ucb"}
        return mean(gaussian(stack, [[0.8, 0], [0, 0.8]], 0.3, 10_000, arms=arms))

    assert regret(50) == pytest.approx(regret(1), rel=0.1)


def test_the_oracle_does_not_guess_which_arms_of_a_table_changed():
    given = on_table(
        "halves.csv", {"kind": "detect", "of": "ucb", "test": "oracle", "scope": "local"}
    )
    given["adversary"]["comparator"] = {"switches": 1}
    with pytest.raises(lb.InputError, match="use `scope: global`"):
        load_experiment(given)


def test_failures_of_one_cause_share_a_line_and_check_finds_them_first():
    given = on_arms({"a": "lin_ucb"}, arms={"kind": "random", "count": 8}) | {"seeds": 20}
    write("c.yaml", yaml.safe_dump(given))
    assert "a Bernoulli mean must lie" in lbandit("check", "c.yaml", status=2).stderr
    said = lbandit("run", "c.yaml", "--no-plot", status=1).stderr
    assert said.count("a Bernoulli mean must lie") == 1 and "and 19 more" in said

    write("t.yaml", yaml.safe_dump(given | {"tune": {"a": {"width": [1, 2]}}, "name": "t"}))
    said = lbandit("run", "t.yaml", "--no-plot", status=1).stderr.partition("trial(s) failed")[2]
    causes = pd.read_csv("results/t/failures.csv").cause
    assert "a Bernoulli mean must lie" in said and causes.str.contains("a Bernoulli mean").all()


def test_rewards_that_fill_little_of_their_range():
    assert "`reward_range: [100.0, 101.0]`" in warnings_of(on_table("shifted.csv"))
    stated = on_table("shifted.csv", reward_range=[100, 101])
    assert mean(stated) < 20 < 200 < mean(on_table("shifted.csv"))
    assert "; rewards from 100 to 101" in " ".join(repr(lb.run(stated, seeds=1, jobs=1)).split())
    with pytest.raises(lb.InputError, match=r"row 5, column 'a' has a reward of 101, outside"):
        load_experiment(on_table("shifted.csv", reward_range=[100, 100.5]))
    write("stray.csv", "a,b\n0,1\n1,0\n-0.001,1\n")
    assert "range from -1 to 1" in warnings_of(on_table("", path="stray.csv", header=True))


def test_both_twins_count_as_the_best_arm():
    outcome, rows = traced_trial(on_table("twins.csv") | {"points": 1})
    totals = pd.read_csv(FILES / "twins.csv").sum().to_numpy()
    assert outcome.best_arm_shares[0] == np.mean(totals[rows[:, -1].astype(int)] == totals.max())
    assert outcome.best_arm_shares[0] > 0.8


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("unrated.csv", {}, r"99 lies far from all else.*`missing_values: \[99\]`"),
        ("log.csv", {}, "looks like a log"),
        ("log.csv", {"columns": ["action", "click"]}, "looks like a log"),
        ("shown_only.csv", {"missing": "drop"}, "would leave 1 of its 61 rows"),
    ],
)
def test_what_is_no_table_of_arms_stops(name, options, words):
    with pytest.raises(lb.InputError, match=words):
        load_experiment(on_table(name, **options))


def test_a_log_under_other_names_is_warned_of():
    write("log.csv", (FILES / "log.csv").read_text().replace("action,click", "shown,liked"))
    said = warnings_of(on_table("", path="log.csv"))
    assert "looks like a log" in said and "`columns" not in said


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("a,b\n1,5\n99,2\n3,98\n4,99\n", {}, "99 lies far"),
        ("a,b\n1,5\n255,2\n3,4\n", {}, r"255 lies far.*`missing_values: \[255\]`"),
        ("a,b,c\n" + "1,,\n,0,\n,,1\n" * 5, {"missing": "zero", "header": True}, "it is a log"),
        ("a,b,c\n" + "1,,\n,0,\n,,1\n" * 5, {"missing": "zero"}, "it is a log|`header: true`"),
        ("userId,movieId,rating\n1,31,2.5\n1,1029,3\n", {}, "looks like a log"),
        ("a,b\n1,5\n2,3\n", {"values": "losses", "reward_range": [1, 5]}, r"\[-5.0, -1.0\]"),
    ],
)
def test_a_sibling_of_those_tables_is_stopped_or_warned_of(text, options, words):
    write("t.csv", text)
    try:
        said = warnings_of(on_table("", path="t.csv", **options))
    except lb.InputError as error:
        said = str(error)
    assert re.search(words, said), said


def test_make_learner_warns_of_means_beyond_the_bound_and_of_short_arms(caplog):
    learner = lb.make_learner("lin_ucb", 2, arms="axes", noise=1)
    for loss in (-3.0, -10.0, -11.0):
        learner.act()
        learner.observe(loss)
    assert caplog.text.count("no mean passes") == 1 and "-10.0" in caplog.text
    lb.make_learner("lin_ucb", 2, arms=0.1 * np.eye(2))
    assert "`theta_norm`" in caplog.text


def test_make_learner_warns_of_a_sigma_of_zero_that_nobody_stated(caplog):
    with caplog.at_level(logging.WARNING, "lbandit"):
        lb.make_learner("ucb", 2, arms="axes", losses="linear", noise=0)
        lb.make_learner({"kind": "ucb", "noise": 1}, 2, arms="axes", losses="linear")
        assert not caplog.text
        lb.make_learner("ucb", 2, arms="axes", losses="linear")
    assert "rewards are exact" in caplog.text


def test_one_action_is_pending_at_a_time():
    learner = lb.make_learner("lin_ts", 2, arms={"kind": "random", "count": 2, "fresh": True})
    assert learner.act(np.eye(2)) == learner.act(np.eye(2))
    with pytest.raises(RuntimeError, match="One action is pending at a time"):
        learner.act(np.eye(2)[::-1])
    learner.observe(0.0)
    with pytest.raises(RuntimeError, match="One action is pending at a time"):
        learner.observe(0.0)
