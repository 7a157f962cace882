import pandas as pd
import pytest
from support import ROOT, lbandit

REFERENCE = {
    "stocks": (8312, 20, 0.6703384504113714, -28.99898080444146),
    "shuttle": (49097, 9, 26739.75738483803, -5015775.668164596),
}


@pytest.mark.skipif(not (ROOT / "data").is_dir(), reason="needs `make data`")
@pytest.mark.parametrize("name", REFERENCE)
def test_reference_values(name):
    lbandit("run", ROOT / f"configs/{name}.yaml", "--seeds", 2, "--no-plot")
    trials = pd.read_csv(f"results/{name}/trials.csv")
    found = trials[["horizon", "dimension", "loss_bound", "comparator_loss"]].iloc[0]
    assert tuple(found) == pytest.approx(REFERENCE[name], rel=1e-12)
    ours = trials[trials.learner == "path_adaptive"]
    assert (ours.learner_loss <= 2 * ours.loss_bound).all()


@pytest.mark.parametrize("name", REFERENCE)
def test_a_missing_file_names_make_data(name):
    lbandit("init", name)
    assert "make data" in lbandit("run", f"{name}.yaml", status=2).stderr
