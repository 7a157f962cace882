"""Named variants in a sweep."""

import numpy as np
import pytest
import yaml
from support import lbandit, write

import lbandit_cli as lb
from lbandit_cli.config.loading import load_experiment

TEXT = """\
dimension: 2
seeds: 6
points: 5
adversary: {arms: axes, losses: linear, noise: 0.1}
learners:
  sliding: {kind: ucb}
  plain: ucb
sweep:
  game:
    abrupt: {adversary.theta: {kind: switching, switches: 4}, learners.sliding.window: 20}
    gradual: {adversary.theta: {kind: drifting, path_length: 3}, learners.sliding.window: 50}
  horizon: [100, 200]
"""


def with_sweep(**sweep):
    return yaml.safe_load(TEXT) | {"horizon": 100, "sweep": sweep}


def test_a_variant_sets_its_keys_together_and_is_known_by_its_name():
    write("c.yaml", TEXT)
    assert "gradual  200      sliding" in lbandit("sweep", "c.yaml", "--no-plot").stdout
    results = lb.load("results/c")
    assert list(results.summary.game) == ["abrupt"] * 4 + ["gradual"] * 4
    changes = with_sweep()["sweep"] | yaml.safe_load(TEXT)["sweep"]["game"]["gradual"]
    alone = lb.run(with_sweep(), overrides=changes, jobs=1).trials.regret
    assert list(results.trials.query("game == 'gradual' and horizon == 100").regret) == list(alone)

    titles = [axes.get_title() for axes in results.plot(x="horizon", panels="game").axes]
    assert titles == ["game = abrupt", "game = gradual"]
    assert len(results.plot(y="regret", where={"game": "abrupt"}).axes) == 2
    assert list(results.compare().game) == list(results.summary.game)
    again = lbandit("sweep", "results/c/config.yaml", "--out", "results/c", "--no-plot")
    assert "0 trials played, 48 reused" in again.stderr


def test_a_grid_chooses_variants_and_their_folders_merge():
    write("c.yaml", TEXT)
    for name in ("abrupt", "gradual"):
        lbandit("sweep", "c.yaml", "--grid", f"game={name}", "--out", name, "--no-plot")
    merged = lb.merge(["abrupt", "gradual"], jobs=1)
    assert merged.summary.equals(lb.sweep("c.yaml", jobs=1).summary)
    assert (
        "did you mean 'abrupt'"
        in lbandit("check", "c.yaml", "--grid", "game=abrup", status=2).stderr
    )


def test_set_fixes_a_key_of_every_variant_or_changes_one():
    write("c.yaml", TEXT)

    def windows(*sets):
        cells = load_experiment("c.yaml", sets=["horizon=100", *sets]).cells
        return [cell.jobs["sliding"].stack["window"] for cell in cells]

    assert windows("learners.sliding.window=7") == [7, 7]
    assert windows("sweep.game.abrupt.learners.sliding.window=7") == [7, 50]
    assert "is lost" in str(load_experiment("c.yaml", sets=["adversary.theta.norm=0.5"]).warnings)


def test_variants_may_hold_data_and_games_with_other_averages():
    table = np.random.default_rng(0).random((30, 2))
    replay = {"kind": "replay", "data": table}
    cases = {
        "arms": {"adversary.arms": "axes", "adversary.losses": replay},
        "vectors": {"adversary.losses": replay},
    }
    given = {"seeds": 2, "learners": {"a": "lin_ucb"}, "sweep": {"game": cases}}
    results = lb.sweep(given, jobs=1)
    assert list(results.summary.average) == ["mean", "median"]
    assert "mean regret" in repr(results) and "median regret" in repr(results)
    assert results.plot().axes
    (axes,) = results.plot(y="regret", where={"game": "vectors"}).axes
    assert axes.lines[0].get_ydata()[-1] == pytest.approx(results.summary.regret_median[1])


def test_names_that_look_like_numbers_stay_names_also_where_the_games_are_alike():
    cases = {"1.10": {"points": 2}, "1.1": {}, "010": {"learners.sliding.window": 9}}
    results = lb.sweep(with_sweep(game=cases), jobs=1, out="all", plot=False)
    assert list(results.summary.game[::2]) == list(results.compare().game[::2]) == list(cases)
    assert list(results.plot(x="game").axes[0].lines[0].get_xdata()) == list(cases)
    assert len(results.plot(y="regret", where={"game": "1.1"}).axes) == 1
    for name in ("010", "1.1"):
        lb.sweep(with_sweep(game=cases), grid={"game": [name]}, out=name, jobs=1, plot=False)
    merged = lb.merge(["010", "1.1"], jobs=1).summary.set_index(["game", "learner"]).regret_mean
    assert merged.equals(results.summary.set_index(["game", "learner"]).regret_mean[merged.index])


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        ({"game": {"a": [1]}}, "sweep.game.a: must map dotted keys"),
        ({"game": {"a": {"learners.slidin.window": 1}}}, "did you mean 'sliding'"),
        ({"game": {"a": {"seeds": 1}}}, "cannot be swept"),
        ({"game": {"a": {}, "b": {"learners.sliding.window": -1}}}, "sweep.game.b: learners.sl"),
        ({"game": {"a": {"horizon": 5}}, "horizon": [7]}, "sets horizon, as game does"),
        ({"adversary.theta": {"kind": "switching"}}, "needs a list of values"),
        ({"setting": {"a": {}}}, "is the name of a column"),
        ({"average": ["mean"]}, "cannot be swept"),
        ({"game": {"a": {"tune.plain.window": [2, 3]}}}, "add `tune:` at its top"),
    ],
)
def test_a_fault_is_named(sweep, words):
    with pytest.raises(lb.InputError, match=words):
        lb.sweep(with_sweep(**sweep))
