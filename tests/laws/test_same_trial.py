"""A trial is the same alone, in a sweep, after another experiment, under `tune:`, and resumed."""

import tempfile
from pathlib import Path

import pandas as pd
import pytest
import yaml
from drawing import Drawer, configs, every_kind, law, pick, problems_of, saved_table, tables
from hypothesis import assume, given
from hypothesis import strategies as st
from playing import results
from support import lbandit

import lbandit_cli as lb

MEASURED = ["seed", "regret", "learner_loss", "comparator_loss", "switches", "max_action_norm"]


def own_trials(found, **cell):
    rows = found.trials.query("learner == 'a'")
    for key, value in cell.items():
        rows = rows[rows[key] == value]
    return rows[MEASURED].reset_index(drop=True)


def tuned_to_itself(config):
    return config | {"tune": {"a": {"kind": [config["learners"]["a"]["kind"]]}}}


@every_kind
@law(2)
@given(st.data())
def test_in_a_sweep_beside_another_learner_under_tuning_and_resumed(kind, data):
    config = data.draw(configs(kind)) | {"seeds": [1, 4]}
    alone = own_trials(results(lb.run, config))
    crowd = Drawer(data.draw).with_learner(tuned_to_itself(config), label="b")
    with tempfile.TemporaryDirectory() as folder:
        results(lb.sweep, crowd, grid={"points": [2]}, seeds=[4], out=folder)
        resumed = results(lb.sweep, crowd, grid={"points": [3, 2]}, out=folder)
    for points in (2, 3):
        pd.testing.assert_frame_equal(own_trials(resumed, points=points), alone, check_exact=True)


@pytest.mark.parametrize("on_arms", [True, False])
@law(3)
@given(st.data())
def test_on_held_out_rows_it_is_that_of_a_fresh_process(on_arms, data):
    cells = data.draw(tables(40, 3))
    adversary = {"losses": {"kind": "replay", "path": saved_table(cells), "values": "rewards"}}
    adversary |= {"comparator": {"switches": data.draw(pick(0, 2))}}
    game = {"horizon": 40, "dimension": 3, "seeds": 2, "tuning_rows": data.draw(pick(0.5, 0.25))}
    game["adversary"] = adversary | ({"arms": "axes"} if on_arms else {})
    config = Drawer(data.draw, leaves=["lin_ucb", "exp3s", "ucb"]).with_learner(game)
    assume(not problems_of(tuned_to_itself(config)))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "c.yaml").write_text(yaml.safe_dump(config))
        lbandit("run", Path(folder, "c.yaml"), "--out", f"{folder}/out", "--jobs", 1, "--no-plot")
        fresh = own_trials(lb.load(f"{folder}/out"))
    swept = results(lb.sweep, tuned_to_itself(config), grid={"tuning_rows": [0.75, 0.5, 0.25]})
    pd.testing.assert_frame_equal(own_trials(swept, tuning_rows=game["tuning_rows"]), fresh)
