"""The classes to compile are known before a trial is played."""

from pathlib import Path

import pinning
from support import config, write

from lbandit_cli.config.loading import load_experiment
from lbandit_cli.experiment.survey import classes_of
from lbandit_cli.experiment.trial import Payload, play_job
from lbandit_cli.kernels.language.state import State, Virtual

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
        assert found == used, pin["name"]


def test_it_runs_none_of_a_users_code():
    write("loud.py", LOUD)
    learner = {"kind": "python", "class": "loud:Loud", "compile": True}
    experiment = load_experiment(config(learners={"a": learner}))
    found = classes_of(experiment.distinct_jobs()[0], Payload.of(experiment))
    assert {"PythonLearner", "GameLoop"} <= {owner.__name__ for owner in found}
    assert not Path("built").exists()
