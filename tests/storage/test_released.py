"""What version 0.1.0 wrote. Never regenerate these fixtures: every release must open them."""

import pickle
import shutil

import numpy as np
import pandas as pd
import pytest
from support import ROOT, lbandit, step_through

import lbandit_cli as lb

PICKLES = ROOT / "tests/fixtures/pickles_1"


@pytest.mark.parametrize("path", sorted(PICKLES.glob("*.pickle")), ids=lambda path: path.stem)
def test_a_released_pickle_goes_on_identically_also_past_its_horizon(path, monkeypatch):
    monkeypatch.syspath_prepend(PICKLES)
    expected = np.load(PICKLES / "next_plays.npz")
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
