from pathlib import Path

import numpy as np
import pytest
import yaml
from support import lbandit, write

import lbandit_cli as lb
from lbandit_cli.api.scoring import measured_loss
from lbandit_cli.config.loading import load_experiment
from lbandit_cli.experiment.trial import Payload, play_job
from lbandit_cli.suite import SAFETY, load_card, load_references, load_suite

TASKS, REFERENCES = load_suite()[1], load_references()


def losses(name, stack, seeds):
    experiment = load_experiment(TASKS[name].config({"a": stack}))
    (job,), payload = experiment.distinct_jobs(), Payload.of(experiment)
    return [measured_loss(name, play_job(job, job.plan(), seed, payload)) for seed in seeds]


@pytest.mark.parametrize("name", TASKS)
def test_each_task_separates_a_learner_that_has_its_property_from_one_that_lacks_it(name):
    has, lacks = (losses(name, stack, range(3)) for stack in (TASKS[name].has, TASKS[name].lacks))
    if name == SAFETY:
        assert max(has) <= 2 and max(lacks) > 100  # Safety is that of the worst seed.
    else:
        assert (np.median(has) - np.median(lacks)) / np.median(REFERENCES[name]["losses"]) > 0.25


@pytest.mark.parametrize("name", [name for name in TASKS if name != SAFETY])
def test_the_shipped_references_are_what_their_learners_win(name):
    reference = REFERENCES[name]
    # Rounding differs between processors, and lin_ucb's ties amplify it.
    assert losses(name, reference["stack"], [0]) == pytest.approx(reference["losses"][:1], rel=0.05)
    assert losses(name, "path_adaptive", [1]) == pytest.approx(
        reference["built_in"]["path_adaptive"][1:2], rel=1e-6
    )


class Blind:
    """Plays these multiples of the first axis in turn, whatever it sees."""

    def __init__(self, dimension, horizon, loss_bound, rng, game, lengths):
        cap = game.max_norm or np.inf
        self.plays, self.round = np.outer(np.clip(lengths, -cap, cap), np.eye(dimension)[0]), 0

    def act(self):
        return self.plays[self.round % len(self.plays)]

    def observe(self, loss):
        self.round += 1


def test_blind_play_scores_only_on_the_tasks_that_are_not_counted():
    def blind(*lengths):
        options = {"lengths": list(lengths)}
        return {"kind": "python", "class": Blind, "options": options}

    learners = {"turns": blind(4, -4), "steers": blind(100, *[-1] * 10)}
    scores = lb.score(learners, quick=True, compile=True, jobs=1).scores
    assert scores.query("counted").score.max(skipna=False) <= 0.1
    apart = scores.query("not counted").set_index(["learner", "task"]).score
    assert min(apart["turns", "trap"], apart["steers", "contrarian"]) > 1


def test_the_scale_and_resuming(caplog):
    caplog.set_level("INFO", "lbandit")
    results = lb.score({"idle": "zero", "new": "probe_and_bet"}, quick=True, out="a")
    scores = results.scores.set_index(["learner", "task"])
    assert len(scores) == 2 * (len(TASKS) - 1) and (scores.score["idle"] == 0).all()
    assert np.allclose(
        scores.score, (scores.idle - scores.measured) / (scores.idle - scores.reference)
    )
    shipped = results.built_in.query("learner == 'probe_and_bet'").score.dropna()
    assert np.allclose(scores.score["new"], shipped, atol=0.02)
    assert list(results.safety.worst_loss < [1e-9, 2]) == [True, True]
    assert Path("a/scorecard.png").exists()
    own, card = results.safety.set_index("learner"), results.built_in.dropna(subset="adaptive")
    assert list(card.learner) == list(load_card())
    card = card.set_index("learner").adaptive
    assert card["path_adaptive"] < 5.5 < card["track_and_bet"]
    assert own.adaptive["new"] == pytest.approx(card["probe_and_bet"], rel=0.2)
    # The worst game can be run as the screen prints it.
    printed = " ".join(repr(results).split()).partition("The worst for new is")[2]
    game = yaml.safe_load(printed[printed.index("{") : printed.rindex("}") + 1])
    alone = lb.run(game | {"learners": {"a": "probe_and_bet"}}, jobs=1).summary
    assert alone.ratio[0] == pytest.approx(own.adaptive["new"])
    adaptive = results.summary[~results.summary.task.isin(TASKS)].query("learner == 'new'")
    assert adaptive.ratio.max() == pytest.approx(own.adaptive["new"])
    lb.score({"idle": "zero", "new": "probe_and_bet"}, quick=True, out="a", plot=False)
    assert caplog.messages[-1].startswith("0 trials played")


def test_a_task_that_a_class_cannot_play_is_no_failure_of_the_whole():
    write(
        "mine.py",
        "import numpy as np\n"
        "class Long:\n"
        "    def __init__(self, dimension, horizon, loss_bound, rng): self.a = np.ones(4)\n"
        "    def act(self): return self.a\n"
        "    def observe(self, loss): pass\n",
    )
    done = lbandit("score", "mine:Long", "--quick", "--compile")
    unplayed = [line.split()[0] for line in done.stdout.splitlines() if "  cannot play" in line]
    assert unplayed == ["high_dimension", "tight_cap", "noise", "lopsided", "sparse"]
    assert "Long cannot play {horizon: 100000, dimension: 1," in " ".join(done.stdout.split())
    assert "did you mean 'pablo'" in lbandit("score", "pabloo", status=2).stderr
