import math

import numpy as np
import pytest
from scipy import optimize
from support import ROOT, game, traced, two_phases

from lbandit_cli import make_learner
from lbandit_cli.config.loading import load_experiment

# Each is good on one of the two problems that the masters meet below.
SLOW_AND_FAST = [
    {"kind": "barrier_descent", "barrier": "corral", "base_rate": rate} for rate in (1e-9, 0.02)
]


def mean_regret(stack, **options):
    return np.mean([game(stack, seed=seed, **options).regret for seed in range(5)])


def test_bandit_gradient_meets_its_bound_where_that_is_not_trivial():
    horizon, bound = 10**6, 2 * math.sqrt(6 * 2) * 10**4.5
    assert bound < 0.25 * horizon
    assert mean_regret("bandit_gradient", d=2, horizon=horizon, gap=1) <= bound


def test_exp3s_meets_its_bound_against_switching_axes():
    horizon, arms, segments = 400_000, 4, 2
    # Twice the bound for rewards in [0, 1], since losses span [-1, 1].
    bound = 4 * math.sqrt(
        (math.e - 1) * arms * horizon * (segments * math.log(arms * horizon) + math.e)
    )
    assert bound < 0.1 * horizon
    options = {"table": two_phases([1, 0], [-1, 0], horizon // 2)}
    options["comparator"] = {"kind": "best", "switches": 1}
    assert mean_regret({"kind": "exp3s", "switches": 1}, **options) <= bound
    assert mean_regret({"kind": "exp3s", "switches": 1, "share": 0}, **options) > bound


@pytest.mark.parametrize("master", ["bandit_over_bandit", "log_barrier_corral"])
def test_a_master_finds_the_part_that_learns(master):
    _, _, _, _, feedback = traced({"kind": master, "of": SLOW_AND_FAST}, 2, 300_000, gap=1)
    assert feedback[-50_000:].mean() < -0.7  # Choosing blindly gives about -0.45.


def test_bandit_over_bandit_meets_the_exp3_bound_over_blocks():
    horizon, block = 10**6, 200
    fresh = np.mean([game(SLOW_AND_FAST[1], 2, block, s, gap=1).learner_loss for s in range(200)])
    stack = {"kind": "bandit_over_bandit", "of": SLOW_AND_FAST, "block": block}
    bound = 2 * block * 2 * math.sqrt((math.e - 1) * horizon / block * 2 * math.log(2))
    best = fresh * horizon / block
    assert bound < -best / 2
    assert abs(game(stack, 2, horizon, gap=1).learner_loss - best) <= bound


def test_the_log_barrier_step_against_a_root_finder():
    stack = {"kind": "log_barrier_corral", "of": ["exp3s"] * 3, "rate": 0.4}
    learner, rng = make_learner(stack, 2, 500), np.random.default_rng(0)
    master = learner._stepper.learner
    for _ in range(300):
        learner.act()
        p, rates, loss = master.weights[:3].copy(), master.rates[:3].copy(), rng.uniform(-1, 1)
        costs = np.eye(3)[master.picked] * (1 + loss) / 2 / master.smoothed[:3]

        def updated(shift, p=p, rates=rates, costs=costs):
            return 1 / (1 / p + rates * (costs - shift))

        pole = (1 / (p * rates) + costs).min()
        shift = optimize.brentq(lambda s: updated(s).sum() - 1, 0, pole - 1e-9, xtol=1e-14)
        learner.observe(loss)
        np.testing.assert_allclose(master.weights[:3], updated(shift), rtol=1e-8)
        assert (master.smoothed[:3] * master.ranges[:3] >= 1).all()
    assert master.rates.max() > 0.4


@pytest.mark.parametrize(
    ("label", "switches"), [("van_der_hoeven_2020", 0), ("told_the_switches", 7)]
)
def test_the_shipped_stacks_learn(label, switches):
    stack = load_experiment(ROOT / "configs/baselines.yaml").cells[0].jobs[label].stack
    stack = stack | {"max_norm": None}
    assert max(game(stack, 4, 10**5, s, switches=switches).regret for s in range(5)) < 0


def test_barrier_descent_is_theorem_6_of_bubeck_et_al():
    d, horizon = 3, 4000
    _, actions, losses, _, _ = traced("barrier_descent", d, horizon, switches=1, gap=0.9)
    rate, point = math.sqrt(math.log(horizon) / (2 * d * horizon)), np.zeros(d)
    learner = make_learner("barrier_descent", d, horizon)
    for action, loss in zip(actions, losses, strict=True):
        learner.act()
        size = np.linalg.norm(point)
        assert learner._stepper.learner.length == pytest.approx(size, abs=1e-9)
        learner.observe(float(loss @ action))
        if learner._stepper.learner.axis < 0:
            np.testing.assert_allclose(action, point / size, atol=1e-7)
            continue
        dual = point / (1 - size) - rate * d / (1 - size) * (loss @ action) * action
        point = dual / (1 + np.linalg.norm(dual))
        point *= min(1, (1 - horizon**-0.5) / np.linalg.norm(point))
    bound = 3 * math.sqrt(4 * 1e5 * math.log(1e5))
    assert mean_regret("barrier_descent", horizon=10**5, gap=0.1) <= bound < 0.7 * 0.1 * 1e5


def test_refined_mirror_descent_solves_its_proximal_step():
    """Each iterate minimises <g, w> + Bregman(w, before) + (eta g^2 / 2 + gamma) |w|."""
    horizon, alpha = 8, 3 / 8
    learner = make_learner({"kind": "refined_mirror_descent", "epsilon": 3}, 1, horizon)
    iterates = dict.fromkeys([1 / 8, 1 / 4, 1 / 2, 1], 0.0)
    for gradient in (-1, -0.9, -0.6, 0.8, 1, 1, 0.9):
        learner.act(), learner.observe([gradient])
        for eta, before in iterates.items():

            def objective(w, eta=eta, before=before, gradient=gradient):
                mirror = (abs(w) + alpha) * math.log1p(abs(w) / alpha) - abs(w)
                slope = math.copysign(math.log1p(abs(before) / alpha), before)
                toll = eta * gradient**2 / 2 + 1 / horizon
                return gradient * w + 4 / eta * (mirror - slope * w) + toll * abs(w)

            options = {"bounds": (-2, 2), "method": "bounded", "options": {"xatol": 1e-11}}
            iterates[eta] = optimize.minimize_scalar(objective, **options).x
        assert learner.act()[0] == pytest.approx(sum(iterates.values()), abs=1e-6)
    assert abs(sum(iterates.values())) > 0.01
