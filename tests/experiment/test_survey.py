"""The classes to compile are known before a trial is played."""

import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pinning
from support import ROOT, config, lbandit, write

from lbandit_cli.adversaries.comparators.best import Segmentation
from lbandit_cli.config.loading import load_experiment
from lbandit_cli.experiment.survey import classes_of
from lbandit_cli.experiment.trial import Payload, play_job
from lbandit_cli.kernels.language.state import State, Virtual

AFTER_SKETCHES = """
import pinning
from lbandit_cli.experiment.survey import Payload, classes_of

pins = [pin for pin in pinning.read_pins() if "compile" not in str(pin["changes"])]
for pin in pins:
    experiment = pinning.experiment_of(pin["game"], pin["changes"])
    classes_of(experiment.distinct_jobs()[0], Payload.of(experiment))
for pin in pins:
    regrets = pinning.measured(pin["game"], pin["changes"])["regrets"]
    assert pinning.agree(regrets, pin["regrets"]), pin["name"]
"""
LOUD = """
class Loud:
    def __init__(self, dimension, horizon, loss_bound, rng):
        open("built", "w").close()
"""


def test_it_finds_what_the_trials_of_every_kind_and_option_use(monkeypatch):
    used, link = set(), State._link

    def noting(self, method):
        member = getattr(type(self), method.name)
        used.update([member.owner] if isinstance(member, Virtual) else [])
        return link(self, method)

    monkeypatch.setattr(State, "_link", noting)
    for pin in (pin for pin in pinning.read_pins() if "compile" not in str(pin["changes"])):
        experiment = pinning.experiment_of(pin["game"], pin["changes"])
        (job,), payload = experiment.distinct_jobs(), Payload.of(experiment)
        used.clear()
        found = classes_of(job, payload)
        assert not used
        play_job(job, job.plan(), 1, payload)
        # A trial builds no Segmentation if an earlier one has solved its table.
        assert used <= found and found - used <= {Segmentation}, pin["name"]


def test_it_runs_none_of_a_users_code():
    write("loud.py", LOUD)
    learner = {"kind": "python", "class": "loud:Loud", "compile": True}
    experiment = load_experiment(config(learners={"a": learner}))
    found = classes_of(experiment.distinct_jobs()[0], Payload.of(experiment))
    assert {"PythonLearner", "GameLoop"} <= {owner.__name__ for owner in found}
    assert not Path("built").exists()


def test_a_sketch_leaves_nothing_behind_that_changes_a_number():
    """In a fresh interpreter, where no earlier trial has filled a module's memo."""
    env = os.environ | {"PYTHONPATH": str(ROOT / "tests")}
    subprocess.run([sys.executable, "-c", AFTER_SKETCHES], env=env, check=True)


def test_the_command_finds_the_best_comparator_after_its_sketch():
    write("t.csv", "a,b\n" + "1,0\n" * 10 + "-1,0\n" * 10 + "0,1\n" * 10)
    adversary = "{losses: {kind: replay, path: t.csv}, comparator: {kind: best, switches: 2}}"
    write("c.yaml", f"seeds: 1\nadversary: {adversary}\nlearners: {{a: zero}}")
    lbandit("run", "c.yaml", "--no-plot")
    assert pd.read_csv("results/c/trials.csv").regret.tolist() == [30]
