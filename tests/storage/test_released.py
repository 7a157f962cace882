"""What released versions wrote. Never regenerate these fixtures: every release must open them."""

import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import ROOT, lbandit, step_through

import lbandit_cli as lb

PICKLES = sorted(ROOT.glob("tests/fixtures/pickles_*/*.pickle"))


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_released_pickle_goes_on_identically_also_past_its_horizon(path, monkeypatch):
    monkeypatch.syspath_prepend(path.parent)
    expected = np.load(path.parent / "next_plays.npz")
    learner = pickle.loads(pickle.dumps(pickle.loads(path.read_bytes())))
    # Another processor's exp and log may differ in the last place.
    np.testing.assert_allclose(
        step_through(learner, expected["losses"]), expected[path.stem], rtol=1e-12
    )


def test_a_version_1_folder_resumes():
    shutil.copytree(ROOT / "tests/fixtures/format_1/sweep", "sweep")
    before = pd.read_csv("sweep/trials.csv")
    done = lbandit("sweep", "sweep/config.yaml", "--out", "sweep", "--seeds", 4)
    assert "8 trials played, 24 reused" in done.stderr
    after = pd.read_csv("sweep/trials.csv").query("seed < 3").reset_index(drop=True)
    assert after.iloc[:, : before.shape[1]].equals(before)


def test_a_corrected_kind_is_played_anew_and_no_other():
    shutil.copytree(ROOT / "tests/fixtures/format_1/corrected", "old")
    before = lb.load("old").trials.set_index("learner").regret
    done = lbandit("run", "old/config.yaml", "--out", "old")
    assert "4 trials played, 2 reused" in done.stderr and "has been corrected" in done.stderr
    after = lb.load("old").trials.set_index("learner").regret
    assert list(after == before) == [False] * 4 + [True] * 2


def test_a_version_1_folder_can_be_compared():
    table = lb.load(ROOT / "tests/fixtures/format_1/sweep").compare(against="ours")
    assert list(table.learner) == ["ours", "=seer"] * 4 and set(table.pairs) == {3}


@pytest.mark.parametrize("verb", ["sweep", "rates"])
def test_a_version_2_folder_resumes_with_every_trial_and_every_old_column(verb):
    shutil.copytree(ROOT / "tests/fixtures/format_2" / verb, "old")
    before = {path: pd.read_csv(path, dtype=str) for path in Path("old").glob("*.csv")}
    assert "learner" in repr(lb.load("old"))
    flags = ["--against", "hindsight"] if verb == "rates" else []
    assert (
        "\n0 trials played"
        in "\n" + lbandit(verb, "old/config.yaml", "--out", "old", *flags).stderr
    )
    for path, table in before.items():
        assert pd.read_csv(path, dtype=str).iloc[:, : table.shape[1]].equals(table), path


def test_a_version_2_score_folder_opens_and_resumes():
    shutil.copytree(ROOT / "tests/fixtures/format_2/score", "old")
    results = lb.load("old")
    assert "few_switches" in repr(results) and results.plot().axes
    assert " 45 reused" in lbandit("score", "zero", "--quick", "--out", "old", "--no-plot").stderr
