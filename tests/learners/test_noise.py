import math

import numpy as np
import pytest
from scipy import stats
from support import BUILT_IN, SMALL, game, lbandit, traced, write

from lbandit_cli import InputError, make_learner

ABRUPT = {"kind": "explicit", "vectors": [[1, 0], [-1, 0], [0, 1], [0, -1]]}
ABRUPT["starts"] = [1, 1002, 2002, 3002]


def test_noise_is_gaussian_has_its_own_stream_and_is_not_counted():
    quiet, (outcome, actions, losses, _, feedback) = traced("exp3s"), traced("exp3s", noise=0.5)
    exact = (actions * losses).sum(axis=1)
    assert np.array_equal(losses, quiet[2]) and outcome.learner_loss == pytest.approx(exact.sum())
    assert stats.kstest((feedback - exact) / 0.5, "norm").pvalue > 0.01
    assert game("ader", noise=0.5).regret == game("ader").regret


@pytest.mark.parametrize("stack", BUILT_IN.values(), ids=BUILT_IN)
def test_no_learner_breaks_under_any_noise(stack):
    for noise, cap in [(1e-9, None), (1, None), (1e12, None), (1e3, 1e-90)]:
        outcome = game(stack | {"max_norm": cap}, 3, 400, noise=noise)
        assert math.isfinite(outcome.regret) and outcome.max_action_norm <= (cap or math.inf)


def test_make_learner_takes_noisy_feedback_and_plays_as_the_trial(caplog):
    _, actions, _, _, feedback = traced("path_adaptive", 3, 200, noise=2.0)
    learner = make_learner("path_adaptive", 3, 200, noise=2.0)
    assert "exact feedback" in caplog.text
    for action, number in zip(actions, feedback, strict=True):
        assert np.array_equal(learner.act(), action)
        learner.observe(number)
    learner.act()
    with pytest.raises(ValueError, match="finite"):
        learner.observe(math.inf)


def test_the_warning_and_the_list_name_those_that_need_exact_feedback():
    more = [
        "learners.ucb=lin_ucb",
        "learners.new={kind: path_adaptive, noisy: true}",
        "adversary.noise=1",
    ]
    notes = lbandit("check", write("c.yaml", SMALL), *(f"--set={s}" for s in more)).stderr
    assert [line.split(": ")[1] for line in notes.splitlines() if "exact" in line] == ["ours"]
    assert "needs exact feedback" in lbandit("list", "pablo").stdout


def test_noisy_path_adaptive_learns_where_the_plain_one_does_not():
    def loss(noisy, seed, noise=1.0):
        stack = {"kind": "path_adaptive", "max_norm": 20, "noisy": noisy}
        return game(stack, 4, 10**5, seed, switches=7, noise=noise).learner_loss

    assert max(loss(True, seed) for seed in range(3)) < -250_000
    assert np.median([loss(False, seed) for seed in range(3)]) > -100_000
    assert loss(True, 0, 0.0) == loss(False, 0, 0.0)


@pytest.mark.parametrize(
    ("forgetting", "mean", "deviation"),
    [({}, 5437, 176), ({"discount": 0.994}, 1400, 63), ({"restart": 500}, 562, 22)],
)
def test_reference_values_on_the_abrupt_environment(forgetting, mean, deviation):
    stack = {"kind": "lin_ucb", "regularization": 0.1, "delta": 0.01} | forgetting
    regrets = [
        game(stack, 2, 6000, s, gap=1, noise=1.0, comparator=ABRUPT).regret for s in range(100)
    ]
    assert abs(np.mean(regrets) - mean) < 3 * deviation * math.sqrt(2 / 100)


def ellipsoids(kind, d, forgetting, rounds):
    """Each action, with theta, beta and V^-1 U V^-1 worked out afresh from the whole past."""
    stack = {"kind": kind, "regularization": 0.5, "noise": 0.3} | forgetting
    learner, rng = make_learner(stack, d, noise=0.3), np.random.default_rng(d)
    truth, xs, rewards = rng.standard_normal(d) / math.sqrt(d), np.zeros((0, d)), np.zeros(0)
    for t in range(rounds):
        age = np.arange(t)[::-1]
        w = forgetting.get("discount", 1.0) ** age * (age < forgetting.get("window", t))
        w = w * (age < t % forgetting.get("restart", rounds))
        inverse = np.linalg.inv(0.5 * np.eye(d) + xs.T * w @ xs)
        shape = inverse @ (0.5 * np.eye(d) + xs.T * w**2 @ xs) @ inverse
        beta = 0.5**0.5 + 0.3 * math.sqrt(2 * math.log(100) + d * math.log1p(w @ w / (0.5 * d)))
        yield (action := learner.act()), inverse @ (xs.T * w @ rewards), beta, shape
        xs, rewards = (
            np.vstack([xs, action]),
            np.append(rewards, truth @ action + rng.normal(0, 0.3)),
        )
        learner.observe(-rewards[-1])


FORGETTING = [{}, {"discount": 0.95}, {"window": 20}, {"restart": 40}]


@pytest.mark.parametrize("forgetting", FORGETTING, ids=str)
@pytest.mark.parametrize(
    ("d", "shortfall"), [(1, 1e-9), (2, 1e-8), (3, 1e-8), (8, 1e-7), (20, 0.05)]
)
def test_the_optimistic_action_against_a_dense_search(d, shortfall, forgetting):
    points = np.random.default_rng(0).standard_normal((3000, d))
    for action, theta, beta, shape in list(ellipsoids("lin_ucb", d, forgetting, 130))[::7]:

        def widths(x, shape=shape):
            return np.sqrt(((x @ shape) * x).sum(axis=-1, keepdims=True))

        best = points / np.linalg.norm(points, axis=1, keepdims=True)
        best = best[np.argsort(best @ theta + beta * widths(best)[:, 0])[-20:]]
        for _ in range(200):  # Each step climbs, since the objective is convex.
            best = theta + beta * best @ shape / widths(best)
            best /= np.linalg.norm(best, axis=1, keepdims=True)
        largest = (best @ theta + beta * widths(best)[:, 0]).max()
        assert np.linalg.norm(action) == pytest.approx(1)
        assert action @ theta + beta * widths(action)[0] >= (1 - shortfall) * largest


@pytest.mark.parametrize("forgetting", FORGETTING[1:3], ids=str)
def test_thompson_sampling_draws_from_its_ellipsoid(forgetting):
    """Each action's angle from theta, ranked among draws from the right law, is uniform."""
    rng, ranks = np.random.default_rng(1), []
    for action, theta, beta, shape in list(ellipsoids("lin_ts", 3, forgetting, 600))[1:]:
        draws = rng.multivariate_normal(theta, beta**2 * shape, 200)
        ranks.append(np.mean(draws @ theta / np.linalg.norm(draws, axis=1) < action @ theta))
    assert stats.kstest(ranks, "uniform").pvalue > 0.01


def test_one_way_to_forget():
    with pytest.raises(InputError, match="window: cannot be combined with discount"):
        make_learner({"kind": "lin_ts", "discount": 0.9, "window": 5}, 2)
