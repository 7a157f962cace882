import math

import numpy as np
import pytest
from support import game, step_through, traced, two_phases

from lbandit_cli import InputError, make_learner
from lbandit_cli.experiment.worst_case import gap_grid

CAPPED = {"kind": "probe_and_bet", "max_norm": 20}


def noisy(signal, seed=0):
    return signal + np.random.default_rng(seed).uniform(-0.3, 0.3, signal.shape)


def test_it_never_reads_the_horizon():
    losses = noisy(two_phases([0.5, 0], [0, -0.5], 1500))
    plays = [step_through(make_learner(CAPPED, 2, t), losses) for t in (None, 7, 10**9)]
    assert np.array_equal(plays[0], plays[1]) and np.array_equal(plays[0], plays[2])
    with pytest.raises(InputError, match="horizon: path_adaptive needs one"):
        make_learner("path_adaptive", 2)


def worst_path(learner, size_at, rounds=4000):
    """It pays until the bet is large, and then strikes along the action that it has seen."""
    total = worst = 0.0
    for t in range(rounds):
        action = learner.act()
        strikes = t % 500 > 300
        loss = size_at(t) * (np.linalg.norm(action) if strikes else -action[0])
        learner.observe(float(loss))
        total += loss
        worst = max(worst, total)
    return worst


@pytest.mark.parametrize("cap", [None, 50, 1e-7])
def test_no_path_loses_more_than_two_epsilon(cap):
    stack = {"kind": "probe_and_bet", "epsilon": 0.25, "max_norm": cap}
    for seed in range(5):
        assert worst_path(make_learner(stack, 2, None, 7.0, seed), lambda t: 7.0) <= 2 * 0.25 * 7
        for kind in ("trap", "contrarian"):
            outcome = game(stack, seed=seed, points=10_000, losses={"kind": kind, "gap": 0.2})
            assert outcome.learner_losses.max() <= 2 * 0.25


def test_with_no_bound_it_loses_at_most_five_epsilon_and_three_caps():
    for seed in range(5):
        learner = make_learner(CAPPED, 2, None, None, seed)
        largest = 30.0**7
        found = worst_path(learner, lambda t: 30.0 ** ((t + 199) // 500), 3500)
        assert 0.5 * 20 * largest / 30 < found <= (5 + 3 * 20) * largest


@pytest.mark.parametrize("unit", [2.0**-400, 1e-9, 3.7, 1e150])
def test_with_no_bound_any_unit_gives_the_same_plays_through_zeros_and_a_jump(unit):
    losses = noisy(two_phases([0.5, 0], [0, -0.5], 3000))
    losses[:200], losses[3000:] = 0, 1e7 * losses[3000:]
    expected, found = (
        step_through(make_learner(CAPPED, 2, None, None), u * losses) for u in (1, unit)
    )
    np.testing.assert_allclose(found, expected, rtol=1e-6, atol=1e-9)
    for part in (slice(2000, 3000), slice(5000, None)):
        assert np.sum(found[part] * losses[part]) < -0.7 * 20 * np.linalg.norm(losses[part].sum(0))


def test_a_config_can_hide_the_bound_but_not_without_a_cap():
    table, hidden = noisy(two_phases([0.5, 0], [0, -0.5], 500)), CAPPED | {"hide_loss_bound": True}
    expected = step_through(make_learner(CAPPED, 2, None, None), table)
    np.testing.assert_allclose(traced(hidden, table=table, loss_bound=1e3)[1], expected, 1e-6, 1e-9)
    with pytest.raises(InputError, match="max_norm: is needed where G is not known"):
        make_learner("probe_and_bet", 2, None, None)
    with pytest.raises(InputError, match="loss_bound: pablo needs one"):
        make_learner({"kind": "pablo", "max_norm": 1}, 2, 10, None)


def test_the_mixture_bets_as_its_closed_form():
    coins = np.random.default_rng(0).uniform(-1, 0.8, (300, 1))
    bets = step_through(make_learner({"kind": "mixture_betting", "epsilon": 2}, 1), coins)
    fractions, prior = 0.5 ** np.arange(1, 21), 1 / np.maximum(np.arange(-4, 16), 1) ** 2
    wealth = 2 * prior / prior.sum() * np.cumprod(1 - coins * fractions, axis=0)
    np.testing.assert_allclose(bets[1:, 0], (wealth @ fractions)[:-1], rtol=1e-11)


def test_adaptive_descent_tracks_within_its_bound_and_grows_its_pool():
    rounds, switches = 60_000, 59
    outcome = game("adaptive_descent", 3, rounds, switches=switches, gap=0.3, record=True)
    assert outcome.regret < 2 * math.sqrt((1 + outcome.path_length) * rounds) < 0.3 * 0.3 * rounds
    weights = [values[0] for name, values in outcome.internals.items() if "weight" in name]
    assert len(weights) == 3 and sum(weights) == pytest.approx(1)


@pytest.mark.parametrize(("switches", "share"), [(0, 0.75), (7, 0.70), (63, 0.58)])
def test_its_share_of_the_best_gain_under_a_cap(switches, share):
    runs = [game(CAPPED, 4, 10**5, seed, switches=switches) for seed in range(5)]
    assert np.median([run.learner_loss / (20 * run.comparator_loss) for run in runs]) >= share


@pytest.mark.parametrize(("size", "limit"), [(1, 1.25 * 1.16), (0.01, 2.3)])
def test_worst_case_ratio_also_when_told_100_times_the_bound(size, limit):
    scale = math.sqrt(4 * 8 * 1e5)
    for gap in (gap for gap in gap_grid(10**5) if 0.9 * limit * scale < gap * 1e5 < 1e4):
        losses = {"kind": "stochastic", "gap": gap, "size": size}
        runs = [game("probe_and_bet", 4, 10**5, s, switches=7, losses=losses) for s in range(11)]
        assert np.median([run.regret for run in runs]) <= limit * scale * size


def test_the_bettor_stops_growing_at_the_cap():
    """Only a bet within the cap gains, by half at most; and damping is 1 - p or more."""
    found = game({"kind": "probe_and_bet", "max_norm": 20}, gap=0.5, points=100, record=True)
    assert 20 < found.internals["scale.length"].max() <= 1.5 * 20 / 0.7


def test_after_a_reversal_the_alarm_turns_the_leader_round():
    """The sum of all probes points the old way, so a leader that kept it would be distrusted."""
    vectors = [[0.5] * 4, [-0.5] * 4]
    reversal = {"kind": "explicit", "vectors": vectors, "starts": [1, 30_001]}
    trusts = [
        game("probe_and_bet", 4, 40_000, seed, comparator=reversal, record=True).internals["trust"]
        for seed in range(5)
    ]
    assert np.median(trusts) > 0.5
