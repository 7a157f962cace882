import math

import numpy as np
import pytest
from scipy.optimize import minimize
from support import game, step_through

from lbandit_cli import check_learner, make_learner
from lbandit_cli.learners.full_information.interval_betting import IntervalBetting


@pytest.mark.parametrize("factor", [1, 500])
def test_each_step_solves_the_papers_problem(factor):
    """argmin <w, l + a> + D(w, w_t) over the clipped simplex, by a general solver."""
    horizon, rng = 8, np.random.default_rng(0)
    stack = {"kind": "multiscale", "max_norm": 1.5, "rate_factor": factor}
    learner = make_learner(stack, 1, horizon)
    state = learner._stepper.learner
    i, r = np.indices((5, 3)).reshape(2, -1) + 1
    scales, rates = np.minimum(2.0 ** (i - 1) / horizon, 1.5), factor / (32 * 2.0**r)
    floors, weights = 4.0**-i / horizon**2, (rates / scales) ** 2 / np.sum((rates / scales) ** 2)
    floored = 0
    for gradient in rng.uniform(-1, -0.5, horizon) * np.repeat([1, -1], horizon // 2):
        plays = scales * state.base.point
        assert learner.act()[0] == pytest.approx(weights @ plays, rel=1e-4)
        costs = gradient * plays + 32 / factor * rates / scales * (gradient * plays) ** 2
        old, stiffness = weights, scales / rates

        def objective(x, old=old, costs=costs, stiffness=stiffness):  # x is w over the old w.
            value = (old * (costs * x + stiffness * (x * np.log(x) - x + 1))).sum()
            return value, old * (costs + stiffness * np.log(x))

        solved = minimize(
            objective,
            np.ones(len(old)),
            jac=True,
            method="SLSQP",
            bounds=[(low, None) for low in floors / old],
            constraints={"type": "eq", "fun": lambda x, w: w @ x - 1, "args": (old,)},
            options={"ftol": 1e-17, "maxiter": 2000},
        )
        learner.observe([gradient])
        weights = np.exp(state.log_weights[: len(old)])
        np.testing.assert_allclose(weights, solved.x * old, rtol=2e-4)
        floored += np.isclose(weights, floors, rtol=1e-9, atol=0).sum()
    assert bool(floored) == (factor > 1)


def test_the_base_has_low_regret_on_every_interval():
    rng, rounds = np.random.default_rng(1), 3000
    gradients = np.repeat(rng.choice([-0.5, 0.5], 12), 250) + rng.uniform(-0.5, 0.5, rounds)
    base, points = IntervalBetting(), []
    base.reset()
    for gradient in gradients:
        points.append(base.point)
        base.learn(gradient)
    losses, sums = (np.append(0, np.cumsum(x)) for x in (gradients * points, gradients))
    for length in range(1, rounds + 1):
        regrets = losses[length:] - losses[:-length] + np.abs(sums[length:] - sums[:-length])
        assert regrets.max() <= 1.5 * math.sqrt(length * math.log(rounds))


def test_it_grows_to_a_long_comparator_and_turns_round_within_the_cap():
    learner = make_learner({"kind": "multiscale", "max_norm": 50, "rate_factor": 16}, 1, 20_000)
    plays = step_through(learner, np.repeat([[-0.3], [0.3]], 10_000, axis=0))[:, 0]
    assert np.abs(plays).max() <= 50 and plays[9999] > 45 and plays[10_300] < -40


@pytest.mark.parametrize("cap", [None, 1e-9, 1e100])
def test_as_the_scale_of_luos_learner(cap):
    direction = {"kind": "corral", "switches": 1, "pool": "pruned"}
    stack = {"kind": "scale_direction", "scale": "multiscale", "direction": direction}
    check_learner(stack | {"max_norm": cap})
    assert game(stack | {"max_norm": cap}, gap=0.9, horizon=3000).learner_loss < 0
