import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support import PRUNED, game, traced, two_phases

from lbandit_cli.adversaries.comparators import best


def norms(vectors):
    return np.linalg.norm(vectors, axis=1)


def switch_rounds(u):
    return np.flatnonzero(np.diff(u, axis=0).any(axis=1)) + 2


@given(
    st.integers(1, 60), st.data(), st.integers(1, 3), st.sampled_from(["even", "random", "burst"])
)
def test_switching_makes_exactly_its_switches(horizon, data, d, spacing):
    switches = data.draw(st.integers(0, horizon - 1))
    comparator = {"kind": "switching", "switches": switches, "norm": 2.5, "spacing": spacing}
    comparator["directions"] = data.draw(st.sampled_from(["sphere", "corners"]))
    outcome, _, _, u, _ = traced("zero", d, horizon, comparator=comparator)
    assert outcome.switches == switches
    assert list(outcome.switch_rounds) == list(switch_rounds(u))
    assert outcome.path_length == pytest.approx(norms(np.diff(u, axis=0)).sum())
    np.testing.assert_allclose(norms(u), 2.5)


def test_the_three_spacings():
    def rounds(spacing, seed=0):
        comparator = {"kind": "switching", "switches": 3, "spacing": spacing}
        return list(game("zero", 2, 1000, seed, comparator=comparator).switch_rounds)

    assert rounds("even") == [251, 501, 751]
    assert rounds("burst") == [476, 501, 526]
    drawn = np.ravel([rounds("random", seed) for seed in range(300)])
    assert stats.kstest(drawn, stats.uniform(1.5, 999).cdf).pvalue > 1e-3


@pytest.mark.parametrize("d", [1, 2, 5])
@pytest.mark.parametrize("length", [0.5, 33.3, 3996])
def test_drifting_moves_every_round_by_its_path_length(d, length):
    drift = {"kind": "drifting", "path_length": length, "norm": 2}
    outcome, _, _, u, _ = traced("zero", d, 1000, comparator=drift)
    np.testing.assert_allclose(norms(np.diff(u, axis=0)), length / 999, rtol=1e-8)
    assert (outcome.switches, outcome.comparator_norm) == (999, pytest.approx(2))


def test_explicit_vectors_and_no_signal_at_the_origin():
    comparator = {"kind": "explicit", "vectors": [[3, 4], [0, 0], [0, 0]], "starts": [1, 3, 4]}
    outcome, _, losses, u, _ = traced("zero", 2, 4, gap=1, comparator=comparator)
    np.testing.assert_allclose(losses, [[-0.6, -0.8]] * 2 + [[0, 0]] * 2)
    assert (outcome.switches, outcome.path_length, outcome.regret) == (1, 5, pytest.approx(10))


def test_stochastic_noise_is_uniform_on_the_sphere():
    _, _, losses, u, _ = traced("zero", 3, 20_000, switches=3, gap=0.25, loss_bound=2.0)
    noise = (losses / 2 + 0.25 * u) / 0.75
    np.testing.assert_allclose(norms(noise), 1)
    for coordinate in noise.T:  # In three dimensions each is uniform, by Archimedes.
        assert stats.kstest(coordinate, stats.uniform(-1, 2).cdf).pvalue > 1e-3


@pytest.mark.parametrize("memory", [1, 2, 7, 10**9])
def test_contrarian_follows_past_actions_only(memory):
    contrarian = {"kind": "contrarian", "gap": 0.7, "memory": memory}
    _, actions, losses, u, _ = traced("path_adaptive", 3, 600, switches=2, losses=contrarian)
    recent = np.array([actions[max(t - memory, 0) : t].sum(axis=0) for t in range(1, 600)])
    np.testing.assert_allclose(losses[0], -0.7 * u[0])
    np.testing.assert_allclose(
        losses[1:], -0.7 * u[1:] + 0.3 * recent / norms(recent)[:, None], atol=1e-9
    )


def test_the_trap_springs_on_the_last_action_and_keeps_the_noise():
    trap = {"kind": "trap", "gap": 0.5, "threshold": 3}
    _, actions, losses, _, _ = traced("path_adaptive", 3, 2000, losses=trap)
    expected = traced("zero", 3, 2000, gap=0.5)[2]
    sprung = np.flatnonzero(norms(actions[:-1]) > 3)
    expected[sprung + 1] = actions[sprung] / norms(actions[sprung])[:, None]
    assert 50 < len(sprung) < 1900
    np.testing.assert_allclose(losses, expected)


def test_lower_bound_means_in_each_segment():
    corners = {"kind": "switching", "switches": 1, "directions": "corners"}
    instance = {"kind": "lower_bound", "size": 20}
    _, _, losses, u, _ = traced("zero", 4, 80_000, comparator=corners, losses=instance)
    assert set(losses.flat) == {-0.5, 0.5}
    for part in (slice(40_000), slice(40_000, None)):
        np.testing.assert_allclose(losses[part].mean(axis=0), -0.1 * np.sign(u[part][0]), atol=0.01)


def test_all_learners_meet_the_same_comparator_and_noise():
    first, second = (traced(stack, 3, 500, 5, switches=4) for stack in ("ogd", PRUNED))
    assert np.array_equal(first[2], second[2]) and np.array_equal(first[3], second[3])
    assert not np.array_equal(first[2], traced("ogd", 3, 500, 6, switches=4)[2])


def brute_force(table, switches, cuts):
    return min(
        -sum(np.linalg.norm(part.sum(axis=0)) for part in np.split(table, chosen))
        for count in range(switches + 1)
        for chosen in itertools.combinations(cuts, count)
    )


@given(st.integers(1, 10), st.integers(1, 3), st.integers(0, 9), st.integers(0, 99))
def test_best_equals_brute_force(horizon, d, switches, seed):
    switches = min(switches, horizon - 1)
    table = np.random.default_rng(seed).integers(-2, 3, (horizon, d)) / 4
    outcome = game(
        "zero", table=table, comparator={"kind": "best", "switches": switches, "norm": 2}
    )
    assert outcome.comparator_loss == pytest.approx(
        2 * brute_force(table, switches, range(1, horizon))
    )
    assert outcome.switches <= switches and outcome.comparator_norm == pytest.approx(2)


def test_best_beyond_the_exact_horizon_is_best_on_its_grid(monkeypatch):
    monkeypatch.setattr(best, "EXACT_HORIZON", 10)
    table = np.random.default_rng(1).uniform(-0.5, 0.5, (70, 2))
    outcome = game("zero", table=table, comparator={"kind": "best", "switches": 3})
    assert outcome.comparator_loss == pytest.approx(brute_force(table, 3, range(7, 70, 7)))


def test_small_losses_are_not_lost_beside_huge_winnings():
    table = np.vstack([two_phases([-1.0], [1.0], 100), np.full((1000, 1), 1e-20)])
    comparator = {"kind": "explicit", "vectors": [[1]]}
    outcome = game("zero", table=np.roll(table, -100, axis=0), comparator=comparator)
    assert outcome.comparator_loss == pytest.approx(math.fsum(table.flat), rel=1e-9, abs=0)


def shaped(d=4, comparator=None, **options):
    """The losses and the comparators of 20,000 rounds."""
    comparator = {"kind": "switching"} | (comparator or {})
    found = traced(
        "zero", d, 20_000, losses={"kind": "stochastic"} | options, comparator=comparator
    )
    assert np.linalg.norm(found[2], axis=1).max() <= 1 + 1e-12
    return found[2], found[3]


def test_a_signal_that_flips_or_pauses():
    losses, h = shaped(gap=0.5, flip_every=50)
    signs = np.tile(np.repeat([1, -1], 50), 200)[:, None]
    np.testing.assert_allclose(np.linalg.norm(losses + 0.5 * signs * h, axis=1), 0.5)
    losses, h = shaped(comparator={"switches": 3}, gap=0.1, quiet_rounds=4000)
    is_on = np.tile(np.arange(5000) >= 4000, 4)[:, None]
    np.testing.assert_allclose(np.linalg.norm(losses + 0.1 * is_on * h, axis=1), 0.9)


def test_the_laws_of_the_noise():
    losses, h = shaped(gap=0.2, law="along")
    along = (losses * h).sum(axis=1)
    assert np.allclose(np.abs(along), 1) and np.mean(along < 0) == pytest.approx(0.6, abs=0.015)
    losses, h = shaped(gap=0.005, law="heavy_tailed")
    sizes = np.linalg.norm(losses + 0.005 * h, axis=1)
    assert (sizes.min(), sizes.max()) == pytest.approx((0.03, 0.99), rel=1e-3)
    assert np.mean(sizes > 0.12) == pytest.approx(4**-1.5, abs=0.01)
    losses, _ = shaped(8, gap=0.005, law="lopsided")
    (loud,) = np.flatnonzero(np.abs(losses[0]) == 0.95)
    quiet = np.delete(losses, loud, axis=1)
    assert np.linalg.norm(quiet.mean(axis=0)) == pytest.approx(0.005, rel=0.1)
    assert np.allclose(np.linalg.norm(quiet - quiet.mean(axis=0), axis=1), 0.02, rtol=0.05)
    losses, h = shaped(16, {"directions": "axes"}, gap=0.1, law="sparse")
    assert np.count_nonzero(h[0]) == 1
    assert np.allclose(np.sort(np.abs(losses + 0.1 * h))[:, -2:], [0, 0.9])
