"""The screen, the CSV files, the figures' data, `compare` and `tune:` agree."""

import re
from pathlib import Path

import numpy as np
import pytest
from drawing import Drawer, configs, law, pick
from hypothesis import given
from hypothesis import strategies as st
from playing import results

import lbandit_cli as lb

NOISES = [0.25, 0.5]


def on_screen(found):
    """The first number after each row's count of trials."""
    rows = re.findall(r"^0\.\d+ +[ab](?: \(.*?\))? +\d+ +(\S+)", repr(found), re.MULTILINE)
    return [float(text.replace(",", "")) for text in rows]


def line(found, **options):
    axes = found.plot(**options, legend=False, caption=False).axes[0]
    return axes.lines[0].get_ydata()


@pytest.mark.parametrize("on_arms", [True, False])
@law(5)
@given(st.data())
def test_all_show_the_same_average(on_arms, data):
    config = data.draw(configs(on_arms=on_arms, horizons=(60, 200)))
    config = Drawer(data.draw).with_learner(config, label="b") | {"seeds": 5}
    stated = data.draw(pick(None, "median", "mean", None))
    found = results(lb.sweep, config | {"average": stated}, grid={"adversary.noise": NOISES})
    average = stated or ("mean" if on_arms else "median")
    expected = found.trials.groupby(["adversary.noise", "learner"]).regret.agg(average)
    close = {"rtol": 1e-9, "atol": 1e-9}

    np.testing.assert_allclose(found.summary[f"regret_{average}"], expected, **close)
    np.testing.assert_allclose(on_screen(found), expected, rtol=0.006, atol=1e-9)
    np.testing.assert_allclose(line(found, x="noise"), expected[:, "a"], **close)
    last = line(found, y="regret", where={"noise": 0.5})[-1]
    np.testing.assert_allclose(last, expected[0.5, "a"], **close)
    if on_arms:
        shares = found.summary.query("learner == 'a'").best_arm
        np.testing.assert_allclose(line(found, x="noise", y="best_arm"), shares, **close)
    np.testing.assert_allclose(
        found.compare(out="table.md")[f"regret_{average}"], expected, **close
    )
    table = Path("table.md").read_text()
    printed = re.findall(r"^\| \**[ab].*? \| \**(-?[\d.,e+-]+)", table, re.MULTILINE)
    unit = 1e6 if "in millions" in table else 1e3 if "in thousands" in table else 1
    np.testing.assert_allclose(
        [unit * float(x.replace(",", "")) for x in printed], expected, 0.006, 1e-9
    )
    by_cell = found.trials.assign(reward=-found.trials.learner_loss).query("learner == 'a'")
    for y in ("reward", "seconds"):
        ends = by_cell.groupby("adversary.noise")[y].agg(average)
        np.testing.assert_allclose(line(found, x="noise", y=y), ends, **close)


@pytest.mark.parametrize("tuning_rows", [None, 0.25])
@pytest.mark.parametrize(
    ("key", "values"),
    [("loss_bound", [1, 2.5]), ("loss_bound", [None, 3]), ("horizon", [None, 80])],
)
def test_a_cell_of_a_swept_size_is_the_game_that_run_plays(key, values, tuning_rows):
    np.savetxt("losses.csv", np.random.default_rng(0).uniform(-0.5, 0.5, (120, 3)), delimiter=",")
    config = {
        "seeds": 3,
        "adversary": {"losses": {"kind": "replay", "path": "losses.csv"}, "comparator": "best"},
        "learners": {"a": "exp3s", "b": "path_adaptive"},
    }
    config |= (
        {"tuning_rows": tuning_rows, "tune": {"b": {"epsilon": [1, 2]}}} if tuning_rows else {}
    )
    swept = results(lb.sweep, config, grid={key: values}, out="swept")
    np.testing.assert_allclose(swept.compare().regret_median, swept.summary.regret_median)
    for value in values:
        alone = results(lb.run, config | {key: value}, out=f"alone {value}")
        table = alone.compare(swept, against=f"alone {value}: a")
        assert list(table.query("learner == 'swept: a'").difference_median.dropna()) == [0]
    assert swept.plot(y="seconds", where={key: values[1]}).axes[0].has_data()


def test_trials_that_were_sorted_anew_are_not_given_to_the_wrong_cells():
    config = {"dimension": 2, "horizon": 20, "seeds": 2, "learners": {"a": "exp3s"}}
    config |= {"adversary": {"losses": "stochastic"}}
    results(lb.sweep, config, grid={"horizon": [20, 40]}, out="a")
    header, *rows = Path("a/trials.csv").read_text().splitlines(keepends=True)
    Path("a/trials.csv").write_text("".join([header, *sorted(rows)]))
    with pytest.raises(lb.InputError, match="trials.csv has its rows in another order"):
        lb.load("a").compare()


@pytest.mark.parametrize("on_arms", [True, False])
@law(4)
@given(st.data())
def test_tuning_sees_what_a_sweep_on_its_seeds_shows(on_arms, data):
    config = data.draw(configs("lin_ucb", on_arms=on_arms)) | {"seeds": 2}
    config["learners"]["a"].pop("width", None)
    widths = [0.01, 1.0]
    tuned = results(lb.run, config | {"tune": {"a": {"width": widths}}, "tuning_seeds": "7-11"})
    swept = results(lb.sweep, config, grid={"learners.a.width": widths}, seeds="7-11").summary
    column = "regret_mean" if on_arms else "regret_median"
    np.testing.assert_allclose(tuned.tuning[column], swept[column], 1e-9, 1e-9)
    assert tuned.tuning.chosen.argmax() == tuned.tuning[column].argmin()
