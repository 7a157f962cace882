"""The paper's learner with practical constants, and its method around other directions."""

import math

import numpy as np
import pytest
from support import config, game, traced, write

import lbandit_cli as lb
from lbandit_cli.config.loading import load_experiment

PRACTICAL = {"kind": "switch_adaptive", "constants": "practical"}


def expanded(stack, **changed):
    return load_experiment(config(learners={"a": stack}, **changed)).distinct_jobs()[0]


@pytest.mark.parametrize(("switches", "limit"), [(0, 3.2), (15, 2.0), (255, 1.2), (4095, 1.0)])
def test_it_has_taken_off_at_the_first_gaps_that_could_cost_more_than_the_limit(switches, limit):
    scale = math.sqrt(4 * (1 + switches) * 1e5)
    first = math.floor(-4 * math.log2(limit * scale / 1e5))
    for gap in (2 ** (-first / 4), 2 ** (1 / 2 - first / 4)):
        runs = [game(PRACTICAL, 4, 10**5, s, switches=switches, gap=gap) for s in range(7)]
        assert np.median([run.regret for run in runs]) <= limit * scale


def test_the_default_is_proved_and_a_stated_rate_is_kept():
    assert expanded("switch_adaptive").digest == (
        expanded({"kind": "switch_adaptive", "constants": "proved"}).digest
    )
    rate, margin = math.sqrt(8 / (4 * 20_000)), math.sqrt(4 * 8 / 20_000)
    spelled_out = {"kind": "corral", "switches": 7, "pool": "pruned", "meta_rate": 0.02}
    spelled_out |= {"base_rate": 4 * rate, "clip_margin": 0.4 * margin, "mixing_rate": 0.1 / 20_000}
    spelled_out |= {"exploration_rate": 0.4 * margin, "bias_coefficient": 2 / (margin * 20_000)}
    practical = {"kind": "corral", "switches": 7, "constants": "practical", "meta_rate": 0.02}
    plays = [traced(stack, 4, 20_000)[1][:2000] for stack in (practical, spelled_out)]
    np.testing.assert_allclose(*plays, atol=1e-9)


@pytest.mark.parametrize(
    ("horizon", "guesses"), [(10, [0]), (4095, [0]), (1e5, [0, 127]), (1e6, [0, 127, 16383])]
)
def test_the_coarse_grid(horizon, guesses):
    parts = expanded(PRACTICAL, horizon=horizon, dimension=4).stack["of"]
    assert [part["direction"]["switches"] for part in parts] == guesses


def test_a_users_class_is_told_each_guess_and_the_written_config_runs_again():
    write(
        "mine.py",
        "import numpy as np\n"
        "class Told:\n"
        "    def __init__(self, dimension, horizon, loss_bound, rng, switches, axis):\n"
        "        self.switches, self.action = switches, np.eye(dimension)[axis]\n"
        "    def act(self): return self.action\n"
        "    def observe(self, loss): pass\n"
        "    def report(self): return {'told': self.switches}\n",
    )
    mine = {"kind": "python", "class": "mine:Told", "max_norm": 1, "options": {"axis": 1}}
    learners = {"a": {"kind": "switch_adaptive", "direction": mine}}
    learners["b"] = PRACTICAL | {"direction": "exp3s"}
    results = lb.run(config(learners=learners, record=True), out="a", plot=False)
    told = results.internals[results.internals.name.str.endswith("told")]
    assert list(told.groupby("name").value.max()) == [0, 1, 3, 7]
    assert lb.run("a/config.yaml").trials.regret.equals(results.trials.regret)


@pytest.mark.parametrize(
    ("direction", "words"),
    [
        ("lin_ucb", "direction: lin_ucb has no option `switches`"),
        ({"kind": "exp3s", "switches": 3}, "direction: is told each guess"),
        ({"kind": "python", "class": "a:B"}, "direction: .* give it a max_norm"),
    ],
)
def test_a_direction_that_does_not_fit_is_refused(direction, words):
    with pytest.raises(lb.InputError, match=words):
        expanded({"kind": "switch_adaptive", "direction": direction})
