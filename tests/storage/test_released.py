"""What released versions wrote. Never regenerate these fixtures: every release must open them."""

import pickle
import shutil
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import ROOT, lbandit

import lbandit_cli as lb

PICKLES = sorted(ROOT.glob("tests/fixtures/pickles_*/*.pickle"))


def fused_dot(left, right):
    """As the fixtures were made. NumPy's `@` rounds otherwise on some processors."""
    total = 0.0
    for x, y in zip(left, right, strict=True):
        total = float(Fraction(x) * Fraction(y) + Fraction(total))
    return total


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_released_pickle_goes_on_identically_also_past_its_horizon(path, monkeypatch):
    monkeypatch.syspath_prepend(path.parent)
    expected = np.load(path.parent / "next_plays.npz")
    learner = pickle.loads(pickle.dumps(pickle.loads(path.read_bytes())))
    if hasattr(learner, "arms"):
        for losses, arms, arm in zip(
            *map(expected.get, ("arm_losses", "offered", path.stem)), strict=True
        ):
            assert learner.act(arms if learner.are_arms_fresh else None) == arm
            learner.observe(losses[arm])
        return
    for loss, action in zip(expected["losses"], expected[path.stem], strict=True):
        played = learner.act()
        # Another processor's exp and log may differ in the last place.
        np.testing.assert_allclose(played, action, rtol=1e-12)
        learner.observe(loss if learner.feedback == "full" else fused_dot(loss, played))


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


@pytest.mark.parametrize(
    ("version", "name", "command"),
    [
        (2, "sweep", ["sweep"]),
        (2, "rates", ["rates", "--against", "hindsight"]),
        (3, "sweep", ["sweep"]),
        (3, "arms", ["sweep"]),
        (3, "table", ["run"]),
        (3, "rates", ["rates"]),
    ],
)
def test_a_folder_resumes_with_every_trial_and_every_old_column(version, name, command):
    shutil.copytree(ROOT / f"tests/fixtures/format_{version}", "old")
    folder = Path("old", name)
    before = {path: pd.read_csv(path, dtype=str) for path in folder.glob("*.csv")}
    results = lb.load(folder)
    assert "learner" in repr(results) and results.plot().axes
    done = lbandit(*command, folder / "config.yaml", "--out", folder, "--no-plot")
    if name == "table":  # The share of best arms was wrong where arms tie, as none do here.
        assert "best comparator has been corrected" in done.stderr
        del before[folder / "trials.csv"]["seconds"]
    else:
        assert "\n0 trials played" in "\n" + done.stderr
    for path, table in before.items():
        now = pd.read_csv(path, dtype=str)
        now = now.drop(columns="seconds") if "seconds" in now and "seconds" not in table else now
        now = now.iloc[:, : table.shape[1]]
        if path.name == "exponents.csv":  # LAPACK's last digits depend on the processor.
            fitted = ["exponent", "exponent_low", "exponent_high"]
            np.testing.assert_allclose(
                now[fitted].astype(float), table[fitted].astype(float), 1e-12
            )
            now, table = now.drop(columns=fitted), table.drop(columns=fitted)
        assert now.equals(table), path


@pytest.mark.parametrize(("version", "trials"), [(2, 45), (3, 66)])
def test_a_score_folder_opens_and_resumes(version, trials):
    shutil.copytree(ROOT / f"tests/fixtures/format_{version}/score", "old")
    results = lb.load("old")
    assert "few_switches" in repr(results) and results.plot().axes
    done = lbandit("score", "zero", "--quick", "--out", "old", "--no-plot")
    assert f" {trials} reused" in done.stderr
    assert "adaptive: not measured" in repr(results) and lb.load("old").safety.adaptive[0] > 100
