"""No verdict that the data do not support."""

from pathlib import Path

import numpy as np
import pytest
from support import SMALL, config, lbandit, write

import lbandit_cli as lb
from lbandit_cli.analysis.comparisons import paired_tests

NOISE = np.random.default_rng(5).uniform(-1, 1, (400, 3))
GRID = {"ucb": {"window": [5, 10, 20, 40], "width": [0.01, 0.1, 1]}}


class Gambler:
    """Bets on one direction for good, and fails where that loses."""

    def __init__(self, dimension, horizon, loss_bound, rng, patience=100):
        self.bet, self.total, self.left = rng.normal(size=dimension), 0.0, patience

    def act(self):
        return self.bet * (np.nan if self.left < 0 and self.total > -1e-9 else 1)

    def observe(self, loss):
        self.total, self.left = self.total + loss, self.left - 1


def on_table(table, **more):
    adversary = {"losses": {"kind": "replay", "data": table}}
    return {"adversary": adversary, "learners": {"ucb": "lin_ucb", "idle": "zero"}} | more


def failing(given):
    with pytest.raises(lb.RunError) as caught:
        lb.run(given, jobs=1)
    return caught.value.results


def test_survivors_get_no_verdict_and_their_failures_show_everywhere():
    adversary = {"losses": {"kind": "stochastic", "gap": 0.5}}
    learners = {"gambler": Gambler, "idle": "zero"}
    results = failing(config(adversary=adversary, learners=learners, seeds=30))
    medians = results.summary.set_index("learner").regret_median
    assert medians["gambler"] < medians["idle"]  # Among the survivors.
    mark = f"gambler ({len(results.failures)} of 30 failed)"
    for against in (None, "gambler"):
        table = results.compare(against=against, out="a.md").set_index("learner")
        assert table.failed["gambler"] == len(results.failures) and table.pairs["idle"] in (1, 30)
        assert table.verdict["gambler"] != "better" and table.verdict["idle"] != "worse"
        assert f"| {mark} |" in Path("a.md").read_text()  # And so not bold.
        assert not np.isinf(table.select_dtypes("number")).any(axis=None)
    assert mark in repr(results)
    assert mark in [text.get_text() for text in results.plot().legends[0].get_texts()]


def test_when_every_setting_fails_none_is_chosen():
    stack = {"kind": "python", "class": Gambler}
    results = failing(config(learners={"a": stack}, tune={"a": {"options.patience": [-2, -1]}}))
    assert not results.tuning.chosen.any() and results.trials.empty
    assert results.failures.cause.str.contains("none was chosen").all()


def test_tuning_on_a_table_is_marked_and_its_copies_are_one_observation(caplog):
    results = lb.run(on_table(NOISE, tune=GRID), jobs=1)
    assert "tuning_rows" in caplog.text and "ucb (tuned on these rows)" in repr(results)
    table = results.compare().set_index("learner")
    assert table.verdict["idle"] == "one observation"
    assert (table.pairs["idle"], table.p_value["idle"]) == (1, 1)
    assert "that table alone" in caplog.text


def test_tuning_rows_tunes_on_the_first_and_judges_all_on_the_rest():
    both = {"seeds": 1, "loss_bound": 2}
    split = lb.run(on_table(NOISE, tune=GRID, tuning_rows=0.3, **both), jobs=1)
    first = lb.run(on_table(NOISE[:120], tune=GRID, **both), jobs=1)
    assert split.tuning.equals(first.tuning) and not split.summary.tuned_in_sample.any()
    chosen = split.tuning.query("chosen").setting.item().split(", ")
    overrides = [f"learners.ucb.{setting}" for setting in chosen]
    rest = lb.run(on_table(NOISE[120:], **both), overrides=overrides, jobs=1)
    assert list(split.trials.regret) == list(rest.trials.regret)


@pytest.mark.parametrize(("value", "words"), [(0.3, "is for a table"), (120, "a share")])
def test_tuning_rows_that_mean_nothing_are_refused(value, words):
    with pytest.raises(lb.InputError, match=words):
        lb.run(config(tuning_rows=value))


def test_bold_follows_the_printed_verdict():
    wins = {seed: -1.0 if seed < 9 else 0.5 + seed for seed in range(10)}
    level = {seed: 0.01 * seed for seed in range(10)}
    regrets = {"best": level, "b": {s: -x for s, x in wins.items()}, "c": dict(level)}
    assert paired_tests(regrets, None)[0][1]["verdict"] == "not separable"
    rows = paired_tests(regrets, "best")[0]
    assert [(row["verdict"], row["bold"]) for row in rows[1:]] == [
        ("worse", False),
        ("not separable", True),
    ]


def test_random_ties_treat_a_table_and_its_mirror_image_alike():
    def regrets(table, ties):
        learners = {"a": {"kind": "lin_ucb", "restart": 4, "ties": ties}}
        return lb.run(on_table(table, learners=learners, seeds=100), jobs=1).trials.regret

    table = 0.1 * NOISE[:100] + [0.5, 0, 0]
    assert abs(regrets(table, "fixed").mean() - regrets(-table, "fixed").mean()) > 10
    own, mirrored = regrets(table, "random"), regrets(-table, "random")
    assert abs(own.mean() - mirrored.mean()) < 4 * np.hypot(own.sem(), mirrored.sem()) < 5


def test_tuning_trials_count_towards_the_limit():
    grid = {"a": {"window": list(range(1, 101)), "width": list(range(1, 101))}}
    with pytest.raises(lb.InputError, match="100,010,000 trials with tuning"):
        lb.run(config(learners={"a": "lin_ucb"}, tune=grid, seeds=10_000))


def test_check_counts_what_is_stored():
    write("c.yaml", SMALL.replace("300", "1e6") + "\nrecord: true\n")
    said = lbandit("check", "c.yaml", "--set", "points=1e6").stdout
    assert "minutes of one core" in said and "MB on disk" in said and "`lbandit rates`" in said


def test_a_window_beyond_the_horizon_is_no_window():
    learners = {"far": {"kind": "lin_ucb", "window": 1e12}, "none": "lin_ucb"}
    far, none = (
        own for _, own in lb.run(config(learners=learners), jobs=1).trials.groupby("learner")
    )
    np.testing.assert_allclose(far.regret, none.regret, rtol=0.05)


class Doubler:
    """Learns nothing. It doubles its bet after each loss, and stops at its first gain."""

    def __init__(self, dimension, horizon, loss_bound, rng):
        self.bet = 1000.0

    def act(self):
        return [self.bet]

    def observe(self, loss):
        self.bet = 2 * self.bet if loss >= 0 else 0.0


def test_a_median_below_the_limit_is_marked_where_the_loss_has_no_bound():
    learners = {"doubler": Doubler, "idle": "zero"}
    adversary = {"losses": "stochastic", "comparator": {"kind": "explicit", "vectors": [[1]]}}
    given = config(dimension=1, horizon=50, seeds=11, learners=learners, adversary=adversary)
    results = lb.rates(given, against="hindsight", jobs=1)
    assert list(results.rates.below_limit) == [True, False]
    assert "The limit bounds mean regret" in " ".join(repr(results).split())
