"""One average for a game, and the paired test of the mean."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from support import ROOT, config, on_arms, trials

import lbandit_cli as lb
from lbandit_cli.analysis import mean_test
from lbandit_cli.analysis.comparisons import paired_tests


def test_the_saddlepoint_formula_agrees_with_drawing_the_weights():
    rng = np.random.default_rng(1)
    for count in (3, 8, 40):
        scales = np.append(rng.normal(-0.5, 1, count), 1.0)
        drawn = np.mean(rng.exponential(size=(200_000, count + 1)) @ scales > 0)
        assert mean_test._chance_above_zero(scales) == pytest.approx(drawn, rel=0.1, abs=2e-4)


def greedy_less_ucb():
    """Greedy play mostly wins a little, and at times sticks to the worse arm."""
    pools = [
        [run.regret for run in trials(on_arms({"a": stack}, [[0.6, 0.4]], 500), range(1500))]
        for stack in ({"kind": "ucb", "width": 0}, "ucb")
    ]
    return np.subtract(*pools)


POOLS = {
    "normal": lambda rng: rng.normal(size=50_000),
    "exponential": lambda rng: rng.exponential(size=50_000),
    "lognormal": lambda rng: rng.lognormal(0, 1, 50_000),
    "wide lognormal": lambda rng: rng.lognormal(0, 1.5, 50_000),
    "greedy": lambda rng: greedy_less_ucb(),
}


@pytest.mark.parametrize("name", POOLS)
def test_it_keeps_its_level_under_skew_where_the_t_test_does_not(name):
    rng, repeats = np.random.default_rng(20), 400
    pool = POOLS[name](rng)
    for seeds in (10, 20, 100):
        samples = rng.choice(pool - pool.mean(), (repeats, seeds))
        alarms = sum(mean_test.mean_p_value(sample) <= 0.05 for sample in samples)
        assert alarms <= stats.binom.ppf(0.99, repeats, 0.05)
        if name == "wide lognormal":
            assert np.mean(stats.ttest_1samp(samples, 0, axis=1).pvalue <= 0.05) > 0.1


def test_it_finds_a_clear_difference_and_its_interval_agrees():
    for sample in np.random.default_rng(21).normal(2, 1, (20, 20)):
        low, high = mean_test.mean_interval(sample, 0.05)
        assert mean_test.mean_p_value(sample) < 0.05 and 0 < low < sample.mean() < high
        for end in (low, high):
            assert mean_test.mean_p_value(sample - end) == pytest.approx(0.05, rel=1e-3)


def test_the_verdict_follows_the_mean_and_not_the_wins():
    rare = {seed: 1000.0 if seed % 4 == 0 else 0.0 + seed / 1000 for seed in range(100)}
    regrets = {"rare": rare, "steady": dict.fromkeys(range(100), 10.0)}
    for average, verdicts in [("mean", ["worse", "reference"]), ("median", ["reference", "worse"])]:
        assert [row["verdict"] for row in paired_tests(regrets, None, average)[0]] == verdicts
    regrets["steady"][3] = np.inf
    failed, rows = (
        paired_tests(regrets, None, "mean")[0][1],
        paired_tests(regrets, "steady", "mean")[0],
    )
    assert failed["regret_mean"] is None and not failed["bold"] and not rows[1]["bold"]


def test_on_arms_tuning_and_the_papers_table_use_the_mean_unless_told():
    given = on_arms({"tuned": "ucb", "untuned": "ucb"}, [[0.6, 0.4]], 10_000) | {"seeds": 100}
    given["tune"] = {"tuned": {"width": [0.01, 0.03, 0.1, 0.25, 0.5, 1]}}
    results = lb.run(given, out="a", jobs=1, plot=False)
    assert results.summary.tuned[0] == "width=0.5" and results.summary.regret_mean[0] < 25
    assert list(results.compare(out="t.tex").verdict) == ["reference", "worse"]
    mean, error = results.summary.regret_mean[1], results.summary.regret_sem[1]
    assert rf"${mean:.3g}$ $\pm$ ${error:#.2g}$" in Path("t.tex").read_text()

    released = lb.run(given | {"average": "median"}, out="a", jobs=1, plot=False)
    assert released.summary.regret_mean[0] > 400 and "median regret" in repr(released)
    assert "regret_mean" not in released.compare() and "regret_mean" not in released.tuning
    with pytest.raises(lb.InputError, match="differ in their `average`"):
        results.compare(released)


def test_a_released_folder_on_arms_is_compared_by_its_means():
    results = lb.load(ROOT / "tests/fixtures/format_3/arms")
    np.testing.assert_allclose(results.compare().regret_mean, results.summary.regret_mean)
    assert "regret_mean" not in results.compare(average="median")


def test_rates_has_only_the_median():
    with pytest.raises(lb.InputError, match="average: `rates` finds the worst median"):
        lb.rates(config(average="mean"))
