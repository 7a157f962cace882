import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from support import SMALL, config, game, lbandit, traced, write

import lbandit_cli as lb
from lbandit_cli.experiment.worst_case import gap_grid
from lbandit_cli.game.outcome import Recording


@pytest.mark.parametrize("losses", ["stochastic", "contrarian", "trap", "lower_bound"])
def test_against_brute_force(losses):
    options = {"losses": losses, "comparator": {"kind": "switching", "switches": 2, "norm": 3}}
    outcome, _, rows, *_ = traced(
        "exp3s", 3, 11, loss_bound=2.0, hindsight=(0, 1, 3, 40), **options
    )
    for switches, found in zip((0, 1, 3, 10), outcome.best_losses, strict=True):
        gains = (
            sum(np.linalg.norm(part.sum(axis=0)) for part in np.split(rows, cuts))
            for cuts in itertools.combinations(range(1, 11), switches)
        )
        assert found == pytest.approx(-3 * max(gains))


@pytest.mark.parametrize("horizon", [1024, 3000])
def test_it_is_exact_up_to_1024_rounds_and_then_a_lower_bound(horizon):
    table = np.random.default_rng(0).uniform(-0.5, 0.5, (horizon, 3))
    outcome = game("zero", table=table, comparator={"kind": "best", "switches": 9}, hindsight=(9,))
    share = outcome.best_losses[0] / outcome.comparator_loss
    assert share == pytest.approx(1) if horizon == 1024 else 0.9 < share < 1 - 1e-9


def test_it_changes_no_other_number_and_extends_a_folder():
    plain = lb.run(config(), out="a", plot=False)
    results = lb.run(config(hindsight=True), out="a")
    assert results.curves.equals(plain.curves) and Path("a/hindsight.png").exists()
    table = results.hindsight.merge(
        results.trials, on=["learner", "seed"], suffixes=("", "_planted")
    )
    assert list(table.switches.unique()) == [0, 1, 3, 7, 15, 31, 63]
    assert np.allclose(table.regret, table.learner_loss - table.best_loss)
    assert np.allclose(table.ratio, table.regret / np.sqrt(3 * (1 + table.switches) * 300))
    assert (table.regret >= table.regret_planted)[table.switches >= 2].all()
    assert "lower bound" not in repr(results)
    assert "lower bound" in repr(lb.run(config(hindsight=1, horizon=1025)))


def test_the_limit_against_its_closed_form():
    """On pure noise the sum of the losses is normal, so its length has a chi distribution."""
    idle = config(horizon=200, dimension=4, seeds=300, learners={"idle": "zero"})
    rates = lb.rates(
        idle, against="hindsight", overrides={"adversary.comparator.switches": 0}
    ).rates
    median_of_chi = 1.83213
    assert rates.limit.item() == pytest.approx(
        median_of_chi / 4, abs=3 * 1.25 * 0.17 / math.sqrt(300)
    )


def test_the_search_against_hindsight_finds_what_trying_every_gap_finds():
    learners = {"path_adaptive": "path_adaptive", "ogd": "ogd"}
    results = lb.rates(
        config(horizon=128, hindsight=[0, 15], learners=learners), against="hindsight"
    )
    for row in results.rates.itertuples():

        def median(gap, row=row):
            runs = (
                game(row.learner, 3, 128, s, switches=2, gap=gap, hindsight=(row.switches,))
                for s in range(3)
            )
            return np.median([run.learner_loss - run.best_losses[0] for run in runs])

        assert (row.worst_regret, row.worst_gap) == max((median(g), g) for g in [*gap_grid(128), 0])
        assert row.over_limit == pytest.approx(row.ratio / row.limit)
    assert list(results.rates.switches) == [0, 15, 0, 15] and (results.gaps.gap == 0).sum() == 4
    assert 0.35 < results.exponents.set_index("learner").exponent["(the limit)"] < 0.75


def test_an_empty_table_of_exponents_has_its_reason():
    assert "none of T, S, d and M varies" in repr(lb.rates(config(horizon=30)))


def test_the_default_cap_is_named_with_its_round_and_a_stated_one_is_not():
    stacks = {"free": "path_adaptive", "held": {"kind": "path_adaptive", "max_norm": 1e12}}
    stacks["inner"] = {"kind": "perturbation", "of": {"kind": "coin_betting", "max_norm": 5}}
    results = lb.run(config(horizon=2000, points=2000, seeds=1, learners=stacks, record=True))
    assert results.trials.saturated[:2].all()
    at, *others = results.trials.default_cap_round
    scale = results.internals.query("learner == 'free' and name == 'factor'")
    assert at == scale.t[
        scale.value.abs() >= (1 - 1e-12) * scale.value.abs().max()
    ].min() and others == [0, 0]
    caption = " ".join(results.plot().texts[0].get_text().split())
    for text in (" ".join(repr(results).split()), caption):
        assert f"free by round {at:,}" in text and "max_norm" in text and "held by" not in text


def test_the_first_screen():
    lbandit("init")
    done = lbandit("run", "switching.yaml", "--seeds", 3, "--quiet")
    assert not done.stderr and "negative" not in done.stdout and "default cap" not in done.stdout
    summary = lb.load("results/switching").summary.set_index("learner").regret_median
    assert list(summary.rank()) == [1, 3, 2, 4] and 0 < summary.iloc[0] < summary.iloc[-1] / 10
    assert len(lb.load("results/switching").plot().axes) == 1
    lbandit("init", "long_actions")
    screen = lbandit("run", "long_actions.yaml", "--set", "horizon=1e4", "--no-plot").stdout
    assert "negative" in screen and "ratio" not in screen
    assert "Next: lbandit rates rates.yaml" in lbandit("init", "rates").stdout


def test_action_norms_are_those_of_the_kept_rounds():
    outcome, actions, *_ = traced("pablo", 3, 100, points=10)
    np.testing.assert_allclose(outcome.action_norms, np.linalg.norm(actions[9::10], axis=1))


@pytest.mark.parametrize(
    ("horizon", "points"), [(1, 5), (7, 1), (50, 200), (10**12, 200), (300, 200)]
)
def test_log_spacing(horizon, points):
    rounds = Recording(points, "log").rounds(horizon)
    assert len(rounds) == min(horizon, points) and rounds[-1] == horizon
    assert (np.diff(rounds) > 0).all() and (points == 1 or rounds[0] == 1)


def test_continuous_lower_bound_losses_keep_their_mean_and_hide_behind_one_number():
    losses = {"kind": "lower_bound", "size": 20, "continuous": True}
    _, _, rows, comparators, _ = traced("zero", 4, 40_000, losses=losses)
    np.testing.assert_allclose(rows.mean(axis=0), -np.sign(comparators[0]) * 0.1, atol=0.006)
    assert np.abs(rows).max() <= 0.5 and len(np.unique(rows[:, 0])) == 40_000


def test_counting_at_a_length_changes_the_account_and_no_play():
    write("c.yaml", SMALL + "counted_norm: 0.5\n")
    counted, plain = lb.run("c.yaml", out="a", trace=True, plot=False), lb.run(config())
    trace = np.loadtxt("a/traces/ours-0.csv", delimiter=",", skiprows=1)
    shrink = np.minimum(1, 0.5 / np.linalg.norm(trace[:, 1:4], axis=1))
    assert shrink.min() < 1 and counted.trials.learner_loss[0] == pytest.approx(
        trace[:, -1] @ shrink
    )
    assert counted.curves.action_norm.equals(plain.curves.action_norm)
