import math

import numpy as np
import pytest
from support import game, step_through, traced, two_phases
from test_probe_and_bet import noisy, worst_path

from lbandit_cli import InputError, make_learner

CAPPED = {"kind": "track_and_bet", "max_norm": 20}


@pytest.mark.parametrize("d", [1, 2])
def test_it_needs_no_horizon_and_follows_a_switch(d):
    losses = noisy(two_phases([0.5, 0], [-0.4, -0.3], 1500))[:, :d]
    plays = [step_through(make_learner(CAPPED, d, t), losses) for t in (None, 7)]
    assert np.array_equal(*plays)
    for part in (slice(1000, 1500), slice(2000, None)):
        best = -20 * np.linalg.norm(losses[part].sum(axis=0))
        assert np.sum(plays[0][part] * losses[part]) < 0.9 * best


@pytest.mark.parametrize("cap", [None, 50, 1e-7])
@pytest.mark.parametrize("d", [1, 3])
def test_no_path_loses_more_than_two_epsilon(cap, d):
    stack = {"kind": "track_and_bet", "epsilon": 0.25, "max_norm": cap}
    for seed in range(3):
        assert worst_path(make_learner(stack, d, None, 7.0, seed), lambda t: 7.0) <= 2 * 0.25 * 7
        for kind in ("trap", "contrarian"):
            outcome = game(stack, d, seed=seed, points=10_000, losses={"kind": kind, "gap": 0.2})
            assert outcome.learner_losses.max() <= 2 * 0.25


def test_an_adversary_that_always_strikes_takes_the_reserve_too_but_no_more():
    learner, total = make_learner("track_and_bet", 2), 0.0
    for _ in range(20_000):
        learner.observe(loss := float(np.linalg.norm(learner.act())))
        total += loss
    assert 0.9 < total <= 2


def test_the_recovering_bettor_bets_as_written():
    coins = np.random.default_rng(0).uniform(-1, 0.9, (300, 1))
    stack = {"kind": "mixture_betting", "epsilon": 2, "recovers": True}
    fractions, prior = 0.5 ** np.arange(1, 21), 1 / np.maximum(np.arange(-4, 16), 1) ** 2
    prior /= prior.sum()
    wealth = 0.7 * 2 * prior
    bets = step_through(make_learner(stack, 1), coins)
    for n, (bet, coin) in enumerate(zip(bets, coins, strict=True), 1):
        assert bet[0] == pytest.approx(wealth @ fractions, rel=1e-10)
        wealth = wealth * (1 - coin * fractions)
        wealth += 0.1 / (n + 1) * (wealth.sum() * prior - wealth)
        wealth += 0.3 * 2 * (1 / math.log(n + 2) - 1 / math.log(n + 3)) * prior


@pytest.mark.parametrize("unit", [2.0**-400, 2.0**300])
@pytest.mark.parametrize("kind", ["track_and_bet", "track_and_hedge"])
def test_under_a_cap_it_does_without_the_bound(kind, unit):
    stack = CAPPED | {"kind": kind}
    losses = noisy(two_phases([0.5, 0], [0, -0.5], 2000))
    losses[:200], losses[2000:] = 0, 1e7 * losses[2000:]
    expected, found = (
        step_through(make_learner(stack, 2, None, None), u * losses) for u in (1, unit)
    )
    np.testing.assert_allclose(found, expected, rtol=1e-6, atol=1e-9)
    assert np.sum(found[3000:] * losses[3000:]) < -0.9 * 20 * np.linalg.norm(losses[3000:].sum(0))
    with pytest.raises(InputError, match="G cannot be found from noisy feedback"):
        make_learner(stack, 2, None, None, noise=0.1)


@pytest.mark.parametrize(
    ("noise", "told"), [(1e-8, None), (1, None), (10, None), (1, 3), (1, 0.33)]
)
def test_it_wins_under_noise_also_when_told_wrong(noise, told):
    runs = [game(CAPPED | {"noise": told}, 4, 10**5, s, switches=7, noise=noise) for s in range(3)]
    assert np.median([run.learner_loss / (20 * run.comparator_loss) for run in runs]) > 0.8


def test_under_noise_short_bets_are_played_long_with_their_own_mean():
    _, actions, *_ = traced("track_and_bet", 1, 40_000, gap=0, noise=0.25)
    assert np.abs(actions).max() == pytest.approx(0.5) and np.median(np.abs(actions)) > 0.45
    assert abs(actions.mean()) < 0.01


def test_its_memories_stay_bounded_in_1024_dimensions():
    """About 20 s: no shorter game shows a slow divergence."""
    found = game(CAPPED, 1024, 10**6, switches=1, points=100, record=True)
    assert 0.25 < found.internals["longest_memory"].max() < 2
    assert found.learner_loss < 0.5 * 20 * found.comparator_loss
