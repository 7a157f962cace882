import math

import numpy as np
import pytest
from support import game, step_through, two_phases

from lbandit_cli import make_learner

REFERENCE = {
    "mirror_descent": (
        [-0.6, 0.8],
        [
            [0.000577101522684, -0.000769468696911],
            [0.00477954171671, -0.00637272228895],
            [0.0366956005203, -0.0489274673604],
            [0.0235591524405, -0.0929925621084],
        ],
    ),
    "dynamic_mirror_descent": (
        [-0.3, 0.4],
        [
            [0.00246444990171, -0.00328593320228],
            [0.0116531007217, -0.0155374676289],
            [0.29295604849, -0.390608064653],
            [-1.82325579064, -4.34740224005],
        ],
    ),
}


@pytest.mark.parametrize("kind", REFERENCE)
def test_reference_actions(kind):
    first_loss, expected = REFERENCE[kind]
    actions = step_through(make_learner(kind, 2, 200), two_phases(first_loss, [0.3, 0.4], 100))
    np.testing.assert_allclose(actions[[1, 9, 100, 199]], expected, rtol=1e-9)


def along(w):
    return w / np.linalg.norm(w) if w.any() else np.eye(len(w))[0]


HOSTILE = {
    "along the action": lambda t, w, rng: along(w),
    "lure, then punish": lambda t, w, rng: along(w) * (1 if t > 900 else -1),
    "sawtooth": lambda t, w, rng: along(w) * (1 if np.linalg.norm(w) > 3 else -1),
    "weak signal": lambda t, w, rng: along(rng.standard_normal(len(w)) + 0.4),
    "tiny losses": lambda t, w, rng: 0.02 * along(np.ones(len(w))),
}


def against(stack, d, name):
    learner, rng, actions, losses = make_learner(stack, d, 2000), np.random.default_rng(1), [], []
    for t in range(2000):
        actions.append(learner.act())
        losses.append(HOSTILE[name](t, actions[-1], rng))
        learner.observe(losses[-1])
    return np.array(actions), np.array(losses)


@pytest.mark.parametrize("d", [1, 3])
@pytest.mark.parametrize("name", HOSTILE)
def test_mirror_descent_meets_its_bound(name, d):
    actions, losses = against("mirror_descent", d, name)
    variation = 4 + np.square(losses).sum()
    unit = 1 / (math.sqrt(variation) * math.log(variation) ** 2)
    for size in (0, 0.01, 1, 1e3, 1e8):
        regret = math.fsum((actions * losses).flat) + size * np.linalg.norm(losses.sum(axis=0))
        log = math.log(size / unit + 1)
        assert regret <= 4 + 6 * size * max(math.sqrt(variation * log), log)


@pytest.mark.parametrize("cap", [None, 5])
@pytest.mark.parametrize(("rule", "d"), [("newton", 1), ("kt", 1), ("kt", 3)])
@pytest.mark.parametrize("name", HOSTILE)
def test_coin_betting_never_loses_more_than_epsilon(name, rule, d, cap):
    stack = {"kind": "coin_betting", "rule": rule, "epsilon": 0.5, "max_norm": cap}
    actions, losses = against(stack, d, name)
    assert np.cumsum((actions * losses).sum(axis=1)).max() <= 0.5


def test_kt_wealth_is_the_closed_form_of_its_mixture():
    coins = np.where(np.random.default_rng(2).random((60, 1)) < 0.7, -1.0, 1.0)
    actions = step_through(make_learner({"kind": "coin_betting", "rule": "kt"}, 1, 60), coins)
    heads = int((coins < 0).sum())
    mixture = math.gamma(heads + 0.5) * math.gamma(60.5 - heads) / (math.pi * math.gamma(61))
    assert 1 - (actions * coins).sum() == pytest.approx(2**60 * mixture)


def test_a_capped_learner_turns_along_the_sphere():
    """Dropping the whole outward gradient would leave it pointing the first way for good."""
    losses = two_phases([-1, 0], [-0.6, -0.8], [200, 5000])
    stack = {"kind": "coin_betting", "max_norm": 2}
    actions = step_through(make_learner(stack, 2, len(losses)), losses)
    np.testing.assert_allclose(actions[-1], [1.2, 1.6], atol=0.05)


def test_ogd_meets_zinkevichs_bound():
    for name in HOSTILE:
        actions, losses = against({"kind": "ogd", "radius": 3}, 3, name)
        regret = (actions * losses).sum() + 3 * np.linalg.norm(losses.sum(axis=0))
        assert regret <= 3 * math.sqrt(2000)


def test_ader_is_adahedge_over_doubling_steps():
    losses = np.random.default_rng(3).uniform(-0.3, 0.6, (300, 2))
    losses[150:] *= -1
    steps = np.minimum(2.0 ** np.arange(6) / math.sqrt(300), 1)
    points, totals, gaps, expected = np.zeros((6, 2)), np.zeros(6), 0.0, []
    for loss in losses:
        rate = math.log(6) / gaps if gaps else 1e15
        weights = np.exp(-rate * (totals - totals.min()))
        weights /= weights.sum()
        expected.append(weights @ points)
        costs = points @ loss
        mix = costs.min() - math.log(weights @ np.exp(-rate * (costs - costs.min()))) / rate
        gaps, totals = gaps + max(weights @ costs - mix, 0), totals + costs
        points = points - np.outer(steps, loss)
        points /= np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1)
    np.testing.assert_allclose(
        step_through(make_learner("ader", 2, 300), losses), expected, atol=1e-8
    )


def test_ader_tracks_switches_that_ogd_cannot():
    regrets = {kind: game(kind, switches=63, gap=0.5).regret for kind in ("ader", "ogd")}
    assert regrets["ader"] < 0.5 * regrets["ogd"]
