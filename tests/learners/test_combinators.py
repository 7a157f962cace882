import copy
import math

import numpy as np
import pytest
from support import PRUNED, game, step_through, traced

from lbandit_cli import make_learner
from lbandit_cli.adversaries.specs import GameSpec
from lbandit_cli.learners import LEARNERS
from lbandit_cli.learners.plan import plan_stack

PARTS = [{"kind": "coin_betting"}, {"kind": "ogd", "step": 0.3}]


@pytest.mark.parametrize("clock", ["own", "shared"])
def test_proposition_1_by_enumerating_the_picks(clock):
    """E R(u) = E R_n(N u) + the other parts' loss, for each n, against adaptive losses."""
    comparators = np.array([[1, 0], [1, 0], [0, -2], [0, -2]])
    paths = {}
    for seed in range(200):
        whole = make_learner(
            {"kind": "uniform_sampling", "of": PARTS, "clock": clock}, 2, 4, 1, seed
        )
        parts = [make_learner(part, 2, 4) for part in PARTS]
        picks, regret, own_loss, scaled_gain, last = [], 0.0, np.zeros(2), np.zeros(2), np.zeros(2)
        for u in comparators:
            loss, last = 0.5 * np.tanh(np.array([1, -1]) + 3 * last), whole.act()
            picks.append(picked := whole._stepper.learner.picked)
            np.testing.assert_array_equal(last, parts[picked].act())
            whole.observe(loss)
            regret += loss @ (last - u)
            for i, part in enumerate(parts):
                if i == picked or clock == "shared":
                    seen = loss * (i == picked)
                    own_loss[i] += seen @ part.act()
                    scaled_gain[i] += seen @ (2 * u)
                    part.observe(seen)
        paths[tuple(picks)] = [regret, *(own_loss.sum() - scaled_gain)]
    assert len(paths) == 2**4
    regret, *decomposed = np.mean(list(paths.values()), axis=0)
    np.testing.assert_allclose(decomposed, regret, rtol=1e-12)


def test_proposition_2_with_the_parts_stepped_alone():
    """The regret is the scale's regret at M plus M times the direction's."""
    stack = {"kind": "scale_direction", "scale": "mirror_descent", "direction": "barrier_descent"}
    comparator = {"kind": "switching", "switches": 1, "norm": 3}
    outcome, actions, losses, u, _ = traced(stack, 2, 1500, 4, gap=0.9, comparator=comparator)
    directions = step_through(make_learner("barrier_descent", 2, 1500, seed=4), losses)
    feedback = (losses * directions).sum(axis=1)
    scales = step_through(make_learner("mirror_descent", 1, 1500), feedback[:, None])[:, 0]
    scales = np.where(scales < 0, -1, 1) * np.maximum(abs(scales), 1 / 1500)
    np.testing.assert_allclose(actions, scales[:, None] * directions, rtol=1e-7)
    decomposed = feedback @ (scales - 3) + 3 * (losses * (directions - u / 3)).sum()
    assert outcome.regret == pytest.approx(decomposed)


def test_sum_adds_the_actions_of_its_parts():
    losses = np.random.default_rng(0).uniform(-0.4, 0.6, (50, 2))
    alone = sum(step_through(make_learner(part, 2, 50), losses) for part in PARTS)
    together = step_through(make_learner({"kind": "sum", "of": PARTS}, 2, 50), losses)
    np.testing.assert_allclose(together, alone)


@pytest.mark.parametrize("spread", [0.35, 1.0])
@pytest.mark.parametrize("d", [1, 2, 5])
@pytest.mark.parametrize("inner", ["ogd", "mirror_descent"])
def test_perturbation_estimator_by_enumeration(inner, d, spread):
    loss = np.linspace(1, -2, d) / np.linalg.norm(np.linspace(1, -2, d))
    largest = d + math.sqrt(d) / spread
    of = {"kind": "ogd", "step": 1e-3, "radius": 2} if inner == "ogd" else inner
    learner = make_learner({"kind": "perturbation", "of": of, "spread": spread}, d, 100)
    perturbation = learner._stepper.learner
    core = perturbation.inner if inner == "ogd" else perturbation.inner.inner
    centre = core.action[:d] = 1.9 * loss  # Along the loss, where the estimate is largest.
    estimates = {}
    while len(estimates) < 2 * d:
        perturbation.act()
        trial = copy.deepcopy(perturbation)
        offset = trial.action[:d] - centre
        assert np.linalg.norm(offset) == pytest.approx(
            spread * d**0.5 * (2 if inner == "ogd" else 1.9)
        )
        trial.observe(loss @ trial.action[:d])
        if inner == "ogd":
            estimate = (centre - trial.inner.action[:d]) / 1e-3
        else:
            estimate = -largest * trial.inner.inner.gain[:d]
        estimates[tuple(np.sign(offset.round(9)))] = estimate
    found = np.array(list(estimates.values()))
    np.testing.assert_allclose(found.mean(axis=0), loss, atol=1e-9)
    assert np.linalg.norm(found, axis=1).max() <= largest * (1 + 1e-9)
    bound = d * (1 + 1 / spread**2)
    assert 0.9 * bound <= np.square(found).sum(axis=1).mean() <= bound * (1 + 1e-9)


def guesses(horizon, **options):
    plan = plan_stack(LEARNERS.parse({"kind": "switch_adaptive", **options}), GameSpec(4, horizon))
    return [part["direction"]["switches"] for part in plan.stack["of"]]


def test_the_grids_of_switch_adaptive():
    assert guesses(10, grid="full") == [0, 1, 2, 4, 8, 16, 20]
    assert guesses(8, grid="full") == [0, 1, 2, 4, 8, 16]
    # H(10) = 10,600 and 512 <= 10,600 / 16, but H(11) = 9,663 and 1,024 > 9,663 / 16.
    assert guesses(100_000) == [2**n - 1 for n in range(10)]
    assert guesses(5) == [0]


@pytest.mark.parametrize(
    "preset",
    [
        {"kind": "switch_adaptive", "clock": "shared", "grid": "full", "epsilon": 2},
        {**PRUNED, "scale": "coin_betting", "max_norm": 3},
        {"kind": "path_adaptive", "max_norm": 3},
        {"kind": "pablo", "epsilon": 0.1},
    ],
)
def test_a_preset_plays_as_its_expansion(preset):
    typed = make_learner(preset, 3, 200).stack
    assert typed["kind"] != preset["kind"]
    assert game(typed, 3, 200, gap=0.9).regret == game(preset, 3, 200, gap=0.9).regret


@pytest.mark.parametrize(
    "losses", [{"kind": "stochastic", "gap": 0}, {"kind": "contrarian", "gap": 0}]
)
def test_with_no_signal_switch_adaptive_loses_at_most_5_n_epsilon(losses):
    for stack, horizon in [(PRUNED, 20_000), ({"kind": "switch_adaptive"}, 2000)]:
        for seed in range(10):
            outcome = game(stack, 4, horizon, seed, losses=losses, points=horizon)
            assert outcome.learner_losses.max() <= 5 * len(guesses(horizon))


def test_the_pruned_learner_beats_a_comparator_with_seven_switches():
    regrets = [game(PRUNED, 4, 100_000, seed, switches=7, gap=0.6).regret for seed in range(11)]
    assert np.median(regrets) < 0


@pytest.mark.parametrize(
    ("stack", "words"),
    [
        ({"kind": "scale_direction", "scale": "corral", "direction": "corral"}, "scale: corral"),
        ({"kind": "scale_direction", "scale": "ogd", "direction": "ogd"}, "perturbation"),
        ({"kind": "scale_direction", "scale": "ogd", "direction": "pablo"}, "unbounded"),
        ({"kind": "scale_direction", "scale": "ogd", "direction": "zero"}, "always plays zero"),
        ({"kind": "uniform_sampling", "of": ["ogd", "corral"]}, "mixes"),
        ({"kind": "sum", "of": ["ogd", "corral"]}, "of.1"),
        ({"kind": "log_barrier_corral", "of": ["path_adaptive"]}, "max_norm"),
        ({"kind": "coin_betting", "rule": "newton"}, "rule: kt"),
    ],
)
def test_parts_that_do_not_fit_are_refused_with_the_reason(stack, words):
    with pytest.raises(ValueError, match=words):
        make_learner(stack, 3, 100)
