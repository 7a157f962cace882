"""The learners on arms, each against a slow and literal version of its rule."""

import functools
import math

import numpy as np
import pytest
from scipy import optimize, special, stats
from support import on_arms, traced_trial, trials

import lbandit_cli as lb
from lbandit_cli.kernels.language.random import Random, Stream
from lbandit_cli.learners.on_arms.change_tests import Cusum, Glr, TwoHalves


def kl(x, y):
    return special.rel_entr(x, y) + special.rel_entr(1 - x, 1 - y)


def arms_and_rewards(stack, horizon=400, seed=0, **changed):
    rows = traced_trial(on_arms({"a": stack}, horizon=horizon, **changed), seed)[1]
    return rows[:, -1].astype(int), -rows[:, -2]


def weights_at(t, forgetting):
    ages = t - 1 - np.arange(t)
    if "restart" in forgetting:
        return 1.0 * (ages < t % forgetting["restart"])
    return (ages < forgetting.get("window", t)) * forgetting.get("discount", 1.0) ** ages


def kl_index(mean, pulls, level):
    if mean > 1 - 1e-12 or pulls * kl(mean, 1 - 1e-15) <= level:
        return 1.0
    return (
        optimize.brentq(lambda q: pulls * kl(mean, q) - level, mean, 1 - 1e-15) if level else mean
    )


FORGETTING = [{}, {"window": 30}, {"discount": 0.97}, {"restart": 70}]


@pytest.mark.parametrize("forgetting", FORGETTING, ids=str)
@pytest.mark.parametrize("form", ["ucb", "kl_ucb", "gaussian"])
def test_an_index_learner_plays_the_largest_index(form, forgetting):
    game = {"losses": "linear", "noise": 0.3} if form == "gaussian" else {}
    arms, rewards = arms_and_rewards({"kind": "kl_ucb" if game else form} | forgetting, **game)
    for t, played in enumerate(arms):
        weights, indices = weights_at(t, forgetting), []
        level = math.log(max(weights.sum(), 1))
        for own in (weights * (arms[:t] == k) for k in range(3)):
            if not (pulls := own.sum()):
                indices.append(1.0 if form == "kl_ucb" else math.inf)
            elif form == "kl_ucb":
                indices.append(kl_index(own @ rewards[:t] / pulls, pulls, level))
            else:
                sigma = game.get("noise", 1)
                indices.append(own @ rewards[:t] / pulls + sigma * math.sqrt(2 * level / pulls))
        assert indices[played] >= max(indices) - 1e-8


@pytest.mark.parametrize("forgetting", FORGETTING, ids=str)
@pytest.mark.parametrize(("beta", "theta_norm"), [(None, None), (0.7, None), (None, 2)])
def test_lin_ucb_plays_the_most_optimistic_arm(forgetting, beta, theta_norm):
    vectors = np.random.default_rng(0).uniform(-0.5, 0.5, (6, 3))
    stack = {
        "kind": "lin_ucb",
        "beta": beta,
        "theta_norm": theta_norm,
        "regularization": 0.5,
    } | forgetting
    game = {"arms": {"kind": "explicit", "vectors": vectors}, "losses": "linear", "noise": 0.3}
    arms, rewards = arms_and_rewards(stack, 200, **game)
    for t, played in enumerate(arms):
        w, x = weights_at(t, forgetting), vectors[arms[:t]]
        inverse = np.linalg.inv(0.5 * np.eye(3) + x.T * w @ x)
        shape = inverse @ (0.5 * np.eye(3) + x.T * w**2 @ x) @ inverse
        squares = w**2 @ (x**2).sum(axis=1) if theta_norm else w @ w
        radius = 0.3 * math.sqrt(2 * math.log(100) + 3 * math.log(1 + squares / 1.5))
        radius += 0.5**0.5 * (theta_norm or 1)
        indices = vectors @ inverse @ (x.T @ (w * rewards[:t]))
        indices += (beta or radius) * np.sqrt(np.sum(vectors @ shape * vectors, axis=1))
        assert indices[played] >= indices.max() - 1e-8


@pytest.mark.parametrize("kind", ["ucb", "kl_ucb", "thompson", "lin_ucb", "adswitch"])
def test_ties_are_broken_at_random(kind):
    first = [lb.make_learner(kind, 3, 10, seed=seed, arms="axes").act() for seed in range(300)]
    assert stats.chisquare(np.bincount(first, minlength=3)).pvalue > 0.001


@pytest.mark.parametrize("losses", ["bernoulli", "linear"])
def test_thompson_plays_each_arm_as_often_as_it_may_be_the_best(losses):
    noise = 0.5 if losses == "linear" else 0
    learner = lb.make_learner("thompson", 2, noise=noise, arms="axes", losses=losses)
    state = learner._stepper.learner
    for arm, reward in [(0, 1), (0, 1), (0, 0), *[(1, 1), (1, 0)] * 5]:
        state.observe_forced(arm, -reward)
    chance = stats.beta(3, 2).expect(stats.beta(6, 6).cdf)
    if noise:
        chance = stats.norm.cdf((2 / 3 - 0.5) / (0.5 * math.sqrt(1 / 3 + 1 / 10)))
    zeros = sum(state.act() or state.arm == 0 for _ in range(40_000))
    assert stats.binomtest(zeros, 40_000, chance).pvalue > 0.001


@pytest.mark.parametrize("kind", ["ucb", "lin_ucb"])
def test_a_window_grows_past_the_horizon(kind):
    stack, rng = {"kind": kind, "window": 100}, np.random.default_rng(0)
    short, long = (lb.make_learner(stack, 2, horizon, arms="axes") for horizon in (None, 500))
    for reward in rng.random((500, 2)):
        assert (arm := short.act()) == long.act()
        short.observe(-reward[arm])
        long.observe(-reward[arm])


def glr_by_brute_force(y, horizon, sigma):
    n, s = len(y), np.arange(1, len(y))
    before, after = np.cumsum(y)[:-1] / s, np.cumsum(y[::-1])[-2::-1] / (n - s)
    divergence = (lambda x, m: (x - m) ** 2 / (2 * sigma**2)) if sigma else kl
    found = s * divergence(before, y.mean()) + (n - s) * divergence(after, y.mean())
    return found.max(initial=0) > math.log(n**1.5 * math.sqrt(horizon))


def halves_by_brute_force(y):
    return len(y) >= 20 and abs(y[-10:].sum() - y[-20:-10].sum()) > 5.5


def cusum_by_brute_force(y):
    ends = y[20:][::-1] - y[:20].mean()
    return max(np.cumsum(side * ends - 0.1).max(initial=0) for side in (1, -1)) > 3.01


@pytest.mark.parametrize("name", ["bernoulli", "fractions", "gaussian", "convex", "m_ucb", "cusum"])
def test_each_change_test_fires_exactly_when_brute_force_does(name):
    rng, sigma = np.random.default_rng(0), {"gaussian": 0.4, "convex": 0.05}.get(name, 0.0)
    means = np.repeat(rng.random(25), 120)
    rewards = {
        "fractions": rng.beta(0.5 * means, 0.5 * (1 - means)),
        "gaussian": means + 0.4 * rng.standard_normal(3000),
        "convex": np.linspace(0, 1, 3000) ** 2,  # Every point is a corner, so the hull must grow.
    }.get(name, 1.0 * (rng.random(3000) < means))
    test, expected = {
        "m_ucb": (TwoHalves(2, 20, 5.5), halves_by_brute_force),
        "cusum": (Cusum(2, 20, 0.1, 3.01), cusum_by_brute_force),
    }.get(name) or (
        Glr(2, 50, sigma),
        functools.partial(glr_by_brute_force, horizon=50, sigma=sigma),
    )
    start = alarms = 0
    for t, reward in enumerate(rewards):
        test.alarm(0, 0.5)
        fired, seen = test.alarm(1, reward), rewards[start : t + 1]
        assert abs(fired) == expected(seen)
        if fired and name in ("m_ucb", "cusum"):  # The sign tells a rise from a fall.
            before = seen[-20:-10] if name == "m_ucb" else seen[:20]
            assert fired == np.sign(
                (seen[-10:].mean() if name == "m_ucb" else reward) - before.mean()
            )
        if test.needs_room:
            test.make_room()
            test.needs_room = False
        if fired:
            test.pulls[1], start, alarms = 0, t + 1, alarms + 1
    assert alarms >= 5 and (name != "convex" or test.capacity > 100)


def test_the_hull_stays_logarithmic_on_random_rewards():
    test = Glr(1, 10**12, 0.0)
    for reward in np.random.default_rng(0).random(100_000) < 0.3:
        test.alarm(0, float(reward))
        assert not test.needs_room
    assert test.corners.sum() < 4 * math.log(100_000)


@pytest.mark.parametrize("game", [{}, {"losses": "linear", "noise": 1}], ids=str)
@pytest.mark.parametrize("test", [{"test": "glr"}, {"test": "m_ucb", "switches": 4}], ids=str)
def test_false_alarms_are_rare(test, game):
    """GLR is tuned for a chance of 1 / sqrt(T) for each arm, and M-UCB for less."""
    given = on_arms(
        {"a": {"kind": "detect", "of": "kl_ucb"} | test}, [[0.5, 0.4, 0.2]], 2500, **game
    )
    assert np.mean([run.restarts > 0 for run in trials(given, range(400))]) <= 3 / 50


def test_forced_exploration_and_its_factor():
    for factor, period in [(None, 30), (0.1, 309)]:  # 3 / sqrt(3 ln T / T) is 30.9.
        stack = {"kind": "detect", "of": "thompson", "exploration": factor}
        arms, _ = arms_and_rewards(stack, 2500, means=[[1, 0, 0]])
        forced = np.flatnonzero(arms == 2)
        assert list(forced[forced > 100]) == [t for t in range(2, 2500, period) if t > 100]


def test_around_a_linear_learner_it_explores_only_a_basis_and_sees_a_change():
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    circle = {"kind": "explicit", "vectors": np.column_stack([np.cos(angles), np.sin(angles)])}
    game = {"means": [[1, 0], [-1, 0]], "arms": circle, "losses": "linear", "noise": 0.1}
    plain, wrapped = (
        trials(on_arms({"a": stack}, horizon=4000, **game))[0]
        for stack in ("lin_ucb", {"kind": "detect", "of": "lin_ucb"})
    )
    assert wrapped.restarts == 1 and wrapped.regret < 0.3 * plain.regret


def test_a_local_restart_forgets_only_the_changed_arm_also_in_a_window():
    inner = {"kind": "ucb", "window": 300}
    stack = {"kind": "detect", "of": inner, "test": "oracle", "scope": "local"}
    given = on_arms({"a": stack}, [[0.5, 0.5], [0.5, 0.6]], 1000) | {"record": True, "points": 1000}
    outcome, rows = traced_trial(given)
    for t in (500, 501, 700, 1000):
        first = max(t - 300, 500 if t > 500 else 0)
        assert outcome.internals["of.pulls.1"][t - 1] == np.sum(rows[first:t, -1] == 1)
        assert outcome.internals["of.pulls.0"][t - 1] == np.sum(rows[t - 300 : t, -1] == 0)


class Renewed:
    built = 0

    def __init__(self, dimension, horizon, loss_bound, rng):
        Renewed.built += 1
        self.waits = False

    def act(self, arms):
        self.waits = True
        return 0

    def observe(self, loss):
        assert self.waits
        self.waits = False


def test_a_users_class_is_built_anew_at_each_restart_and_sees_only_its_own_rounds():
    (outcome,) = trials(on_arms({"a": {"kind": "detect", "of": Renewed}}, [[1, 0], [0, 0]]))
    assert (outcome.restarts, Renewed.built) == (1, 2)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"test": "m_ucb"}, "switches: is missing"),
        ({"window": 10}, "window: is no option of the test glr"),
        ({"test": "m_ucb", "switches": 1, "window": 11}, "must be even"),
        ({"of": "exp3s", "scope": "local"}, "exp3s cannot forget a single arm"),
        ({"kind": "master", "of": "thompson"}, "gives no upper confidence bound"),
        ({"kind": "exp4"}, "of.0: must be exp3s"),
    ],
)
def test_a_wrong_option_is_named(options, words):
    with pytest.raises(lb.InputError, match=words):
        lb.run(on_arms({"a": {"kind": "detect", "of": "ucb"} | options}))


class LiteralAdSwitch:
    """Algorithm 1, line by line. Where several s evict an arm, the latest counts."""

    def __init__(self, count, horizon, c1, scale, spans, seed):
        self.count, self.horizon, self.c1, self.spans = count, horizon, c1 * scale**2, spans
        self.log, self.two = math.log(horizon), 2 * scale**2
        self.rng, self.arms, self.rewards, self.episode = Random(seed, Stream.LEARNER), [], [], 0
        self.causes = set()
        self.begin()

    def begin(self):
        self.episode, self.first, self.bad, self.owed = self.episode + 1, len(self.arms), {}, {}

    def seen(self, a, s, t=None):
        return [r for b, r in zip(self.arms[s:t], self.rewards[s:t], strict=True) if a == b]

    def act(self):
        chance = math.sqrt(self.episode / (self.count * self.horizon * self.log))
        for a, (_, gap) in sorted(self.bad.items()):
            for size in (2.0**-i for i in range(1, 60) if 2.0**-i >= gap / 16):
                if self.rng.uniform() < size * chance:
                    self.owed[a].append((math.ceil(self.two * self.log / size**2), len(self.arms)))
        eligible = [a for a in range(self.count) if a not in self.bad or self.owed[a]]
        last = {a: t for t, a in enumerate(self.arms)}
        oldest = [a for a in eligible if last.get(a, -1) == min(last.get(b, -1) for b in eligible)]
        self.arms.append(oldest[self.rng.below(len(oldest)) if len(oldest) > 1 else 0])
        return self.arms[-1]

    def intervals(self, a, ends):
        spans = ((t - span, t) for t in ends for span in self.spans if t - span >= self.first)
        found = [own for s, t in spans if (own := self.seen(a, s, t))]
        return np.array([(sum(y) / len(y), math.sqrt(self.two * self.log / len(y))) for y in found])

    def observe(self, reward):
        self.rewards.append(reward)
        t, good = len(self.arms), [a for a in range(self.count) if a not in self.bad]
        for a in range(self.count):
            for mean, width in self.intervals(a, [t]):
                if a in self.bad and abs(mean - self.bad[a][0]) > self.bad[a][1] / 4 + width:
                    return self.causes.add("bad") or self.begin()
        for a in good:
            every, latest = self.intervals(a, range(self.first, t + 1)), self.intervals(a, [t])
            if any((abs(every[:, 0] - mean) > every[:, 1] + width).any() for mean, width in latest):
                return self.causes.add("good") or self.begin()
        for a in self.bad:
            self.owed[a] = [(n, s) for n, s in self.owed[a] if len(self.seen(a, s)) < n]
        for s in (t - span for span in self.spans if t - span >= self.first):
            means = {a: np.mean(own) for a in good if (own := self.seen(a, s))}
            for a in set(means) - set(self.bad):
                gap, n = max(means.values()) - means[a], len(self.seen(a, s))
                if n >= 2 and gap > math.sqrt(self.c1 * self.log / (n - 1)):
                    self.bad[a], self.owed[a] = (means[a], gap), []
        return self.begin() if len(self.bad) == self.count else None


@pytest.mark.parametrize(("intervals", "horizon"), [("all", 100), ("dyadic", 500)])
def test_adswitch_plays_as_its_literal_transcription(intervals, horizon):
    """Little noise narrows its bounds, so that a short game has evictions and both alarms."""
    dyadic = [math.ceil(2**k * math.log(horizon)) for k in range(3, 9)]
    spans, causes = dyadic if intervals == "dyadic" else range(1, horizon + 1), set()
    means = [[0.9, 0.5, 0.1], [0.9, 0.5, 0.8], [0.2, 0.5, 0.8], [0.2, 0.9, 0.3]]
    for seed in range(4):
        stack = {"kind": "adswitch", "intervals": intervals, "c1": 8}
        arms, rewards = arms_and_rewards(
            stack, horizon, seed, means=means, losses="linear", noise=0.04
        )
        twin = LiteralAdSwitch(3, horizon, 8, 0.04, spans, seed)
        for arm, reward in zip(arms, rewards, strict=True):
            assert twin.act() == arm
            twin.observe((1 + reward) / 2)
        causes |= twin.causes
    assert causes == {"good", "bad"}


@pytest.mark.parametrize("scope", ["global", "local"])
@pytest.mark.parametrize("noise", [0, 0.5])
def test_cusum_ucb_plays_as_its_literal_transcription(scope, noise):
    """Liu et al.'s Algorithms 1 and 2, tuned as the notes say, in the rewards' own unit."""
    horizon, window, rng, alarms = 3000, 20, Random(0, Stream.LEARNER), 0
    stack = {"kind": "detect", "of": "ucb", "test": "cusum", "switches": 4, "window": window}
    game = {"losses": "linear", "noise": noise} if noise else {}
    arms, rewards = arms_and_rewards(stack | {"scope": scope}, horizon, **game)
    margin = noise * math.sqrt(8 / window) or 0.1
    threshold = math.log(horizon / 4) * (max(2 * noise, noise**2 / margin) or 1)
    seen, walks = [[], [], []], np.zeros((3, 2))
    for arm, reward in zip(arms, rewards, strict=True):
        if rng.uniform() < math.sqrt(4 * 3 * math.log(horizon) / horizon):
            assert arm == rng.below(3)
        else:
            level = 2 * (noise or 1) ** 2 * math.log(max(sum(map(len, seen)), 1))
            indices = [np.mean(y) + math.sqrt(level / len(y)) if y else math.inf for y in seen]
            best = np.flatnonzero(np.isclose(indices, max(indices), rtol=1e-13))
            assert arm == best[rng.below(len(best)) if len(best) > 1 else 0]
        seen[arm].append(reward)
        if len(seen[arm]) > window:
            step = reward - np.mean(seen[arm][:window])
            walks[arm] = np.maximum(walks[arm] + [step - margin, -step - margin], 0)
        if walks[arm].max() > threshold:
            alarms += 1
            for forgotten in [arm] if scope == "local" else range(3):
                seen[forgotten], walks[forgotten] = [], 0
    assert alarms >= 2


@pytest.mark.parametrize(
    ("factor", "is_linear"), [(1, False), (2e-5, False), (1e-4, False), (1, True), (3e-6, True)]
)
def test_master_plays_as_its_literal_transcription(factor, is_linear):
    horizon, rng, failed = 2000, Random(0, Stream.LEARNER), set()
    inner = {"kind": "lin_ucb", "beta": 1} if is_linear else "ucb"
    stack = {"kind": "master", "of": inner, "first_block": 16, "threshold": factor}
    arms, rewards = arms_and_rewards(stack, horizon, means=[[0.1, 0.2], [0.9, 0.2]] * 4)
    log_odds = math.log(horizon**2)
    inflation = factor * 6 * (math.log2(horizon) + 1) * log_odds

    def rho(t):
        if is_linear:
            return 4 * math.sqrt(2 * log_odds) * math.sqrt(2 * log_odds / t)
        return math.sqrt(2 * log_odds / t) + 2 * log_odds / t

    order, first, instances, optimism = 4, 0, [], []
    for t, arm in enumerate(arms):
        for m in range(order + 1):
            if (t - first) % 2**m == 0 and rng.uniform() < rho(2**order) / rho(2**m):
                instances.append({"start": t, "length": 2**m, "seen": ([], [])})
        alive = [i for i in instances if t < i["start"] + i["length"]]
        seen = min(alive, key=lambda instance: instance["length"])["seen"]
        level = math.log(max(sum(map(len, seen)), 1))
        indices = [np.mean(y) + math.sqrt(2 * level / len(y)) if y else math.inf for y in seen]
        if is_linear:
            indices = [sum(y) / (1 + len(y)) + (1 + len(y)) ** -0.5 for y in seen]
        assert arm == (rng.below(2) if math.isclose(*indices) else np.argmax(indices))
        seen[arm].append(rewards[t])
        optimism.append(min(max(indices), 1))
        ending = (i for i in alive if t + 1 == i["start"] + i["length"])
        tests = (
            any(
                rewards[i["start"] : t + 1].mean()
                >= min(optimism) + 9 * inflation * rho(i["length"])
                for i in ending
            ),
            np.mean(optimism - rewards[first : t + 1]) >= 3 * inflation * rho(t + 1 - first),
        )
        if any(tests) or t + 1 - first == 2**order:
            failed |= set(np.flatnonzero(tests))
            order, first, optimism = 4 if any(tests) else order + 1, t + 1, []
            alive = []
        instances = alive
    assert bool(failed) == (factor < 1)


@pytest.mark.parametrize("bonus", [False, True])
def test_exp4_follows_its_update(bonus):
    gammas, shares = np.array([[0.1], [0.4]]), np.array([[0.0], [0.01]])
    bases = [
        {"kind": "exp3s", "exploration_rate": gamma, "share": share}
        for (gamma,), (share,) in zip(gammas, shares, strict=True)
    ]
    arms, rewards = arms_and_rewards({"kind": "exp4", "of": bases, "bonus": bonus, "rate": 0.05})
    rng, weights, costs = Random(0, Stream.LEARNER), np.full((2, 3), 1 / 3), np.zeros(2)
    for arm, reward in zip(arms, rewards, strict=True):
        advice = (1 - gammas) * weights + gammas / 3
        chances = special.softmax(-0.05 * costs) @ advice
        assert arm == np.searchsorted(np.cumsum(chances), rng.uniform())
        estimate = np.eye(3)[arm] * (1 - reward) / chances[arm]
        costs += advice @ estimate - bonus * gammas[:, 0] / 3 * (advice / chances).sum(axis=1)
        weights = weights * np.exp(-gammas / 3 * estimate) + math.e * shares / 3
        weights /= weights.sum(axis=1, keepdims=True)
