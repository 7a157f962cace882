"""Curves of reward, the running time, and a quantity that is added later."""

import shutil

import numpy as np
import pytest
from scipy.special import expit
from support import ROOT, on_arms, traced_trial

import lbandit_cli as lb
from lbandit_cli.analysis.quantities import QUANTITIES, Quantity
from lbandit_cli.game.outcome import Outcome

FIXTURES = ROOT / "tests/fixtures"


@pytest.mark.parametrize("folder", ["format_1/sweep", "format_2/sweep", "format_3/arms"])
def test_released_folders_have_the_curves_of_reward_and_the_time(folder):
    results = lb.load(FIXTURES / folder)
    first, keys = results.curves.iloc[0], results._saved.keys
    where = {"learner": first.learner} | {key: first[key] for key in keys}
    average = "mean" if "arms" in folder else "median"

    def own(table):
        return table[(table[list(where)] == list(where.values())).all(axis=1)]

    curves = own(results.curves).groupby("t")[["regret", "learner_loss"]].agg(average)
    for y, expected in [
        ("reward", [0, *-curves.learner_loss]),
        ("average_reward", -curves.learner_loss / curves.index),
        ("average_regret", curves.regret / curves.index),
    ]:
        (axes,) = results.plot(y=y, where=where).axes
        np.testing.assert_allclose(axes.lines[0].get_ydata(), expected)
        assert ("higher is better" in axes.get_ylabel()) == ("reward" in y)
    (bar,) = results.plot(y="seconds", where=where).axes[0].patches
    assert bar.get_width() == pytest.approx(own(results.trials).seconds.agg(average))
    assert results.plot(y="seconds", panels=keys[0]).axes


class Reporting:
    def __init__(self, **game):
        pass

    def act(self, arms):
        return 0

    def observe(self, loss):
        pass

    def report(self):
        return {"reward": 7, "seconds": 8}


def test_a_recorded_name_keeps_its_meaning():
    results = lb.run(on_arms({"a": Reporting}) | {"record": True}, jobs=1)
    for y, value in Reporting().report().items():
        assert set(results.plot(y=y).axes[0].lines[0].get_ydata()) == {value}


def test_a_new_quantity_is_one_entry_and_is_empty_for_older_trials(monkeypatch):
    assert Outcome._field_defaults["restarts"] is None
    shutil.copytree(FIXTURES / "format_2/sweep", "old")  # Its trials have no `restarts`.
    entry = Quantity(
        "doubled",
        "twice the regret",
        of_trial=lambda outcome, _: outcome.restarts,
        of_rounds=lambda outcome: None if outcome.restarts is None else 2 * outcome.regrets,
    )
    monkeypatch.setitem(QUANTITIES, entry.name, entry)
    more = {"seeds": 4, "tuning_seeds": "1000000-1000002"}
    results = lb.sweep("old/config.yaml", out="old", overrides=more, jobs=1, plot=False)
    for table in (results.trials, results.curves):
        assert table.columns[-1] == "doubled" and table.doubled.isna().equals(table.seed < 3)
    assert results.plot(y="doubled").axes[0].get_ylabel() == "twice the regret"


def test_logistic_regret_is_counted_on_the_chances():
    given = on_arms({"a": "exp3s"}, [[3, -1, 800]], 4000, losses="logistic")
    outcome, rows = traced_trial(given)
    chances = expit([3, -1, 800])[rows[:, -1].astype(int)]
    assert outcome.regret == pytest.approx((1 - chances).sum())
    for chance in set(chances):
        assert -rows[chances == chance, -2].mean() == pytest.approx(chance, abs=0.1)
