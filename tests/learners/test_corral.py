import copy
import itertools
import math

import numpy as np
import pytest
from scipy import optimize, stats
from support import game, step_through, traced, two_phases

from lbandit_cli import make_learner


def warmed(d, rounds, horizon=400, **options):
    """A corral that has just acted, after some rounds of learning."""
    learner = make_learner({"kind": "corral", "switches": 1, **options}, d, horizon, seed=3)
    step_through(learner, np.tile(np.linspace(0.2, 0.8, d) / math.sqrt(d), (rounds, 1)))
    learner.act()
    return learner._stepper.learner


def state_of(corral):
    """q, and each base's theta and point a."""
    count = corral.bases.count
    duals = corral.bases.duals[:, :count].T.copy()
    points = duals / (1 + np.sqrt(1 + np.square(duals).sum(axis=1, keepdims=True)))
    return corral.weights[:count] / corral.weights[:count].sum(), duals, points


def test_reference_losses():
    table = two_phases([-0.6, 0.8], [0.6, -0.8], 1500)
    stack = {"kind": "corral", "switches": 1}
    curves = np.array(
        [game(stack, seed=s, table=table, points=6).learner_losses for s in range(60)]
    )
    mean = np.array([-89.2, -295.5, -544.3, -591.4, -824.3, -1091.5])
    deviation = np.array([15.0, 22.0, 25.4, 29.9, 34.0, 36.3])
    assert (abs(curves.mean(axis=0) - mean) < 3.5 * deviation * math.sqrt(1 / 60 + 1 / 120)).all()
    np.testing.assert_allclose(curves.std(axis=0), deviation, rtol=0.35)


def test_both_estimators_are_unbiased_by_enumeration():
    d, loss = 2, np.array([0.5, -0.3])
    corral = warmed(d, 2, base_rate=0.3, clip_margin=1e-6, exploration_rate=0.2)
    corral.bases.duals[:, :3] = [[0.9, -0.2, 0.1], [0.4, 1.5, -0.7]]
    corral.weights[:3] = [0.1, 0.3, 0.2]
    q, duals, points = state_of(corral)
    lengths = np.linalg.norm(points, axis=1)
    corral.bases.lengths[:3], corral.live_weight, corral.rest = lengths, 0.6, 1 - q @ lengths
    axes = [(sign * np.eye(d)[axis], axis) for axis in range(d) for sign in (1, -1)]
    draws = [
        [(size, (a / size, -1)), *(((1 - size) / 4, axis) for axis in axes)]
        for a, size in zip(points, lengths, strict=True)
    ]
    base_mean, offer_costs = np.zeros(d), np.zeros(3)
    for drawn in itertools.product(*draws):
        chance, offers = math.prod(p for p, _ in drawn), [offer for _, offer in drawn]
        plays = [(0.2 / 4, (x, -1)) for x, _ in axes] + list(zip(0.8 * q, offers, strict=True))
        meta_mean = np.zeros(d)
        for probability, (x, axis) in plays:
            trial = copy.deepcopy(corral)
            trial.bases.offers[:d, :3] = np.array([offer for offer, _ in offers]).T
            trial.bases.axes[:3] = [explored for _, explored in offers]
            trial.action[:d], trial.axis = x, axis
            trial.observe(loss @ x)
            meta_mean += probability * trial.solved[:d]
            base_mean += chance * probability * (duals[0] - trial.bases.duals[:, 0]) / 0.3
        np.testing.assert_allclose(meta_mean, loss, atol=1e-12)
        offer_costs += chance * np.array([offer @ meta_mean for offer, _ in offers])
    np.testing.assert_allclose(base_mean, loss, atol=1e-12)
    np.testing.assert_allclose(offer_costs, points @ loss, atol=1e-12)


def test_offers_are_drawn_as_the_enumeration_assumes():
    corral = warmed(3, 150, base_rate=0.02)
    point, seen = state_of(corral)[2][0], []
    for _ in range(20_000):
        corral.bases.draw_offers()
        axis, offer = int(corral.bases.axes[0]), corral.bases.offers[:3, 0]
        seen.append(6 if axis < 0 else 2 * axis + (offer[axis] < 0))
        assert np.allclose(
            abs(offer), abs(point) / np.linalg.norm(point) if axis < 0 else np.eye(3)[axis]
        )
    length = np.linalg.norm(point)
    assert 0.2 < length < 0.8
    expected = 20_000 * np.array([*[(1 - length) / 6] * 6, length])
    assert stats.chisquare(np.bincount(seen), expected).pvalue > 1e-3


@pytest.mark.parametrize(("d", "rounds"), [(3, 30), (9, 12), (9, 300), (40, 60)])
def test_one_update_of_the_weights_over_all_slots(d, rounds):
    """Against the formulas with a dense solve, in the dense and in the low-rank regime."""
    corral, horizon = warmed(d, rounds, base_rate=0.3 / d), 400
    count, (q, _, points) = corral.bases.count, state_of(corral)
    offers, x = corral.bases.offers[:d, :count].T.copy(), corral.action[:d].copy()
    assert (corral.bases.axes[:count] < 0).any()
    p = np.append(corral.weights[:count], np.full(horizon - count, corral.unborn_weight))
    rate = min(math.sqrt(2 / (d * horizon)), 1 / (16 * d), 1 / 32)
    beta, bias = 8 * d * rate, 1 / (4 * math.sqrt(2 * d * horizon))
    lengths = np.linalg.norm(points, axis=1)
    z = np.linalg.solve(beta / d * np.eye(d) + (1 - beta) * (q * offers.T) @ offers, 0.7 * x)
    costs = offers @ z - (1 - lengths) / (bias * horizon * (1 - beta) * (1 - q @ lengths))
    p *= np.exp(-rate * np.append(costs, np.full(horizon - count, q @ costs)))
    p = (1 - 1 / horizon) * p / p.sum() + 1 / horizon**2
    corral.observe(0.7)
    np.testing.assert_allclose(corral.solved[:d], z, rtol=1e-9, atol=1e-12)
    np.testing.assert_allclose(
        [*corral.weights[:count], corral.unborn_weight], p[: count + 1], rtol=1e-11
    )


@pytest.mark.parametrize("step", [0.3, -2.0, 40.0])
def test_the_closed_form_step_solves_the_mirror_descent_problem(step):
    corral = warmed(3, 100, clip_margin=0.2, base_rate=0.02)
    before = state_of(corral)[2][0]
    corral.bases.descend(1, step)

    def objective(a):
        slope = 2 * before / (1 - before @ before)
        return step * a[1] - math.log(max(1 - a @ a, 1e-12)) - slope @ a

    inside = {"type": "ineq", "fun": lambda a: 0.8**2 - a @ a}
    best = optimize.minimize(objective, before, constraints=inside, tol=1e-13, method="SLSQP").x
    np.testing.assert_allclose(state_of(corral)[2][0], best, atol=1e-5)
    assert corral.bases.lengths[0] == pytest.approx(np.linalg.norm(best), abs=1e-5)


def test_the_pruned_pool_keeps_each_base_for_four_times_its_lowest_bit():
    corral = warmed(1, 0, horizon=300, pool="pruned", clip_margin=1e-9)
    for t in range(1, 300):
        corral.bases.descend(0, -1.0)  # So that each base's theta is its age.
        ages = corral.bases.duals[0][corral.weights > 0]
        alive = [s for s in range(1, t + 1) if s == 1 or t < s + 4 * (s & -s)]
        assert sorted(t + 1 - ages) == pytest.approx(alive)
        corral.observe(0.0)
        corral.act()
        assert corral.live_weight <= 1 + ((t + 1) & -(t + 1)) / 300 + 1e-12


def test_the_pruned_pool_stays_near_the_full_one():
    def median(pool):
        stack = {"kind": "corral", "switches": 3, "pool": pool}
        return np.median([game(stack, 4, 4000, s, switches=3, gap=0.5).regret for s in range(7)])

    assert median("pruned") < 1.4 * median("full")


def test_barrier_descent_plays_its_point_on_average_and_learns():
    outcome, actions, *_ = traced("barrier_descent", table=np.tile([0.6, -0.8], (40_000, 1)))
    np.testing.assert_allclose(actions[-5000:].mean(axis=0), [-0.6, 0.8], atol=0.06)
    assert outcome.learner_loss < -0.85 * 40_000
