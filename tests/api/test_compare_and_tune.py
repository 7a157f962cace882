import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import SMALL, config, game, lbandit, write

import lbandit_cli as lb
from lbandit_cli.analysis.comparisons import holm, paired_tests

STEPS = [1e-4, 0.1, 100]
TUNED = config(
    learners={"Exp3.S": "exp3s", "flaxman": "bandit_gradient"}, tune={"flaxman": {"step": STEPS}}
)


def test_tuning_chooses_on_other_seeds_in_each_cell_and_resumes(caplog):
    caplog.set_level("INFO", "lbandit")
    results = lb.sweep(TUNED | {"tuning_seeds": "7-9"}, grid={"horizon": [40, 900]}, out="a")
    for horizon, rows in results.tuning.groupby("horizon"):

        def regrets(step, seeds, horizon=horizon):
            stack = {"kind": "bandit_gradient", "step": step}
            return [game(stack, 3, horizon, seed, switches=2, gap=0.4).regret for seed in seeds]

        medians = [np.median(regrets(step, (7, 8, 9))) for step in STEPS]
        assert list(rows.regret_median) == medians and list(rows.chosen) == list(
            medians == np.min(medians)
        )
        found = results.trials.query("learner == 'flaxman' and horizon == @horizon").regret
        assert list(found) == regrets(STEPS[np.argmin(medians)], range(3))
    assert "flaxman (tuned)" in repr(results)
    assert "flaxman (tuned)" in [text.get_text() for text in results.plot().legends[0].texts]
    lb.sweep("a/config.yaml", out="a", plot=False)
    assert caplog.messages[-1].startswith("0 trials played")


def test_rates_tunes_for_the_worst_case_and_an_edge_is_warned_of(caplog):
    grid = {"flaxman": {"step": [1e-6, 1e-5, 0.1]}}
    results = lb.rates(TUNED | {"tune": grid, "tuning_seeds": [5]})
    alone = lb.rates(config(learners={"a": {"kind": "bandit_gradient", "step": 0.1}}), seeds=[5])
    assert results.tuning.query("chosen").regret_median.item() == alone.rates.worst_regret.item()
    assert "step=0.1, at the edge" in caplog.text


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"tuning_seeds": "2-5"}, "tuning_seeds: overlap with `seeds` in 2"),
        ({"tune": {"flaxmann": {"step": [1]}}}, "did you mean 'flaxman'"),
        ({"tune": {"flaxman": {"stepp": [1]}}}, "tune.flaxman.stepp: .*did you mean 'step'"),
        ({"tune": {"flaxman": {"step": [1, -1]}}}, "tune.flaxman.step: must be between"),
        ({"sweep": {"learners.flaxman.step": [1]}}, "also under `tune:`"),
    ],
)
def test_a_wrong_grid_is_named(changed, words):
    with pytest.raises(lb.InputError, match=words):
        lb.sweep(TUNED | changed)


def test_check_counts_the_tuning_and_dotted_labels_are_reached():
    write("c.yaml", SMALL + "  Exp3: zero\n  Exp3.S: exp3s\ntune: {Exp3.S: {share: [0, 0.1]}}")
    sets = ["learners.Exp3.S.switches=5", "learners.v1.2=pablo", "tune.Exp3.S.share=[0,0.1,0.2]"]
    done = lbandit(
        "check", "c.yaml", *(f"--set={s}" for s in sets), "--grid=learners.Exp3.S.radius=1,2"
    )
    assert "switches: 5" in done.stdout and "v1.2 (feedback" in done.stdout
    assert f"{2 * 5 * 3 + 2 * 3 * 3} trials" in done.stdout


def test_the_tests_against_scipy_and_by_hand():
    learners = {"ours": "path_adaptive", "ball": "barrier_descent", "idle": "zero"}
    results = lb.run(config(seeds=15, learners=learners))
    regrets = results.trials.pivot(index="seed", columns="learner", values="regret")
    table = results.compare(against="ball").set_index("learner").drop("ball")
    for label, row in table.iterrows():
        differences = regrets[label] - regrets["ball"]
        wins = (differences < 0).sum()
        assert row.p_value == pytest.approx(
            min(1, 2 * stats.binom.cdf(min(wins, 15 - wins), 15, 0.5))
        )
        assert (row.pairs, row.difference_median) == (15, differences.median())
        assert row.win_share == pytest.approx(wins / 15)
        assert [row.difference_low, row.difference_high] == list(np.sort(differences)[[3, 11]])
    assert list(table.p_adjusted) == holm(list(table.p_value))
    assert holm([0.01, 0.04, 0.03, 0.5]) == pytest.approx([0.04, 0.09, 0.09, 0.5])
    assert set(results.compare().against) == {regrets.median().idxmin()}


def test_identical_learners_are_told_apart_no_more_often_than_the_level():
    """Six copies meet the same losses, each with seeds of its own."""
    rng, alarms, repeats = np.random.default_rng(0), 0, 100
    table = rng.uniform(-0.3, 0.5, (30, 2))
    pool = np.array(
        [game("exp3s", table=table, seed=seed).regret for seed in range(repeats * 6 * 12)]
    )
    pool = np.sinh(pool - pool.mean()).reshape(repeats, 6, 12)  # As heavy-tailed as compounding.
    for regrets in pool:
        rows, _ = paired_tests(
            {str(i): dict(enumerate(own)) for i, own in enumerate(regrets)}, None
        )
        alarms += any(row["verdict"] in ("better", "worse") for row in rows)
    assert alarms <= stats.binom.ppf(0.99, repeats, 0.05)
    shifted = {"a": dict(enumerate(pool[0, 0])), "b": dict(enumerate(pool[0, 0] + 1))}
    assert paired_tests(shifted, None)[0][1]["verdict"] == "worse"


def test_folders_are_paired_only_within_one_game(caplog):
    first = lb.sweep(config(), grid={"adversary.losses.gap": [0.4, 0.9]}, out="a", plot=False)
    other = config(learners={"ours": "pablo"}, points=5)
    table = first.compare(lb.run(other, out="b", plot=False))
    assert list(table.learner) == ["a: ours", "idle", "b: ours", "a: ours", "idle"]
    assert "too few seeds" in caplog.text and "worse" not in set(table.verdict)
    for changed, words in [
        ({"adversary.noise": 1}, "adversary.noise"),
        ({"seeds": [9]}, "no seed"),
    ]:
        with pytest.raises(lb.InputError, match=words):
            first.compare(lb.run(other, overrides=changed))


def test_tables_for_a_paper_keep_labels_as_text():
    label = "[a_b] & 5% $x^2$ \\input{x} <学|*>"
    lb.run(
        config(seeds=8, learners={label: "zero", "=best": "ader", "twin": "ader"}),
        out="a",
        plot=False,
    )
    for suffix in ("csv", "md", "tex"):
        assert "verdict" in lbandit("compare", "a", "--out", f"t.{suffix}").stdout
    assert list(pd.read_csv("t.csv").learner) == [label, "'=best", "twin"]
    rows = Path("t.md").read_text().splitlines()[2:5]
    assert ["**" in row for row in rows] == [False, True, True] and r"\|\*&gt;" in rows[0]
    latex = Path("t.tex").read_text()
    assert latex.count(r"\textbf") == 2 and r"\input" not in latex and latex.isascii()
    if shutil.which("pdflatex"):
        write(
            "p.tex",
            r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{t}\end{document}",
        )
        subprocess.run(
            ["pdflatex", "-halt-on-error", "p"],
            check=True,
            capture_output=True,
            stdin=subprocess.DEVNULL,
        )
