"""A compiled class gives the plain numbers, or is refused with its line."""

import collections
import functools
import inspect
import pickle
import time

import numba
import numpy as np
import pytest
from scipy.special import logsumexp, softmax
from scipy.stats import norm
from support import config, lbandit, step_through, trials, write

import lbandit_cli as lb
from lbandit_cli.plugins.compiling import guard, program  # noqa: F401
from lbandit_cli.plugins.compiling.adoption import Adoption

LOSSES = np.random.default_rng(0).uniform(-0.3, 0.5, (400, 3))


def made(owner, compiled, horizon=400):
    return lb.make_learner({"kind": "python", "class": owner, "compile": compiled}, 3, horizon)


def line_of(owner, words):
    lines, first = inspect.getsourcelines(owner)
    return f"line {first + next(i for i, line in enumerate(lines) if words in line)})"


class Descent:
    def __init__(self, dimension, rate):
        self.point, self.rate = np.zeros(dimension), rate

    def update(self, gradient):
        self.point -= self.rate * gradient


def settle(learner):
    learner.size = learner.tables[0][0] / 7


class Habits:
    """Each of these once changed its meaning in silence."""

    def __init__(self, dimension, horizon, loss_bound, rng):
        self.rng, self.round, self.size = rng, 0, 0
        self.tables = [[0.0] * dimension, [0.0] * dimension]
        self.current, self.matrix = self.tables[0], np.zeros((dimension, dimension))
        self.bases = [Descent(dimension, 0.1), Descent(dimension, 0.01)]
        self.favourite = self.bases[1]

    def act(self):
        self.noise = self.rng.random(3)
        return self.noise + self.size * self.matrix[2] + self.bases[1].point

    def observe(self, loss):
        self.round += 1
        self.current[0] += 2 ** -(self.round % 3) * np.tanh(loss)
        self.matrix[0, 2] += np.tanh(loss)
        self.matrix += self.matrix.T
        self.matrix *= 0.4
        self.favourite.update(self.noise)
        if self.round == 300:
            settle(self)


@pytest.mark.portable
def test_pythons_habits_keep_their_meaning_also_across_a_pickle():
    expected, learner = step_through(made(Habits, False), LOSSES), made(Habits, True)
    first = step_through(learner, LOSSES[:200])
    rest = step_through(pickle.loads(pickle.dumps(learner)), LOSSES[200:])
    np.testing.assert_allclose(np.vstack([first, rest]), expected, rtol=1e-12)


class Hopeless:
    def __init__(self, dimension, horizon, loss_bound, rng):
        self.horizon, self.rng, self.counts = horizon, rng, {}

    def __setattr__(self, name, value):
        object.__setattr__(self, name, value)

    @functools.cached_property
    def exploring(self):
        return self.horizon // 2

    def act(self):
        if not hasattr(self, "start"):
            self.start = self.exploring
        return Descent(3, norm.cdf(0.5)).point

    def observe(self, loss):
        self.rng.bytes(1)


def test_a_refusal_lists_every_cause_with_its_line():
    with pytest.raises(lb.ConformanceError) as caught:
        lb.check_learner(Hopeless, compile=True)
    reasons = str(caught.value).split("; ")
    for named, written in [
        ("__setattr__", "def __setattr__"),
        ("cached_property", "cached_property"),
        ("hasattr", "hasattr"),
        ("a Descent is built", "Descent("),
        ("norm.cdf", "norm.cdf"),
        ("rng.bytes", "rng.bytes"),
    ]:
        assert any(named in text and line_of(Hopeless, written) in text for text in reasons), named
    assert "self.counts is a dict" in reasons[0]


class CutShort:
    def __init__(self, dimension, horizon, loss_bound, rng):
        pass

    def act(self):
        action = [0] * 3
        action[0] = 0.5
        return np.array(action)

    def observe(self, loss):
        pass


def test_a_float_in_a_list_of_ints_is_refused():
    with pytest.raises(lb.ConformanceError, match="cut short") as caught:
        lb.check_learner(CutShort, compile=True)
    assert line_of(CutShort, "= 0.5") in str(caught.value)


class LateSurprise:
    """No rule knows this one: a sum of Python's integers does not wrap round."""

    def __init__(self, dimension, horizon, loss_bound, rng):
        self.round, self.late, self.large = 0, 0.9 * horizon, 2**62

    def act(self):
        self.total = self.large + (self.large if self.round > self.late else 0)
        return [1.0, 0.0, 0.0]

    def observe(self, loss):
        self.round += 1


def test_the_guard_finds_a_difference_that_no_rule_knows_late_in_the_game():
    stack = {"kind": "python", "class": LateSurprise, "compile": True}
    with pytest.raises(lb.RunError, match="round 9.*plays otherwise than in Python") as caught:
        lb.run(config(learners={"a": stack}, horizon=100_000), jobs=1)
    assert line_of(LateSurprise, "def act") in str(caught.value)
    assert caught.value.results.trials.empty


def test_the_guard_forgives_a_tie_that_rounding_decides_and_nothing_else():
    twin = Descent(2, 0.3)
    twin.point[:] = 0.1 + 0.2, 0.3
    tied = guard.Comparison(twin, lambda own: np.argmax(own.point))
    assert not tied.difference(guard.values_of(twin, 1))
    twin.point[1] = 0.29
    clear = guard.Comparison(twin, lambda own: np.argmax(own.point))
    assert "is 1, not 0" in clear.difference(guard.values_of(twin, 1))
    assert twin.point.tolist() == [0.1 + 0.2, 0.29]


def test_the_guard_does_not_take_an_exact_tie_for_rounding():
    twin = Descent(3, 0.3)
    twin.point[:] = 0.7, 0.2, 0.7
    last = guard.Comparison(twin, lambda own: np.argsort(own.point, kind="stable")[-1])
    assert "is 0, not 2" in last.difference(guard.values_of(twin, 0))


class Watched:
    def __init__(self, dimension, horizon, loss_bound, rng):
        self.round = 0

    def act(self):
        return [0.0, 0.0, 0.0]

    def observe(self, loss):
        self.round += 1


def test_the_guarded_rounds_follow_from_the_seed_and_not_from_the_clock(monkeypatch):
    rounds, compare = [], guard.Comparison.__init__

    def guarded(seed, pause=0):
        def noting(self, twin, call):
            rounds.append(twin.round + 1)
            time.sleep(pause)
            compare(self, twin, call)

        rounds.clear()
        monkeypatch.setattr(guard.Comparison, "__init__", noting)
        stack = {"kind": "python", "class": Watched, "compile": True}
        trials(config(learners={"a": stack}, horizon=10**6), [seed])
        return sorted(set(rounds))

    thorough, first, second = guarded(0), guarded(1), guarded(2)
    assert guarded(1, pause=0.01) == first != second
    assert thorough[:100] == list(range(1, 101)) and np.diff(thorough).max() <= 40_001
    assert (first[0], first[-1]) == (1, 10**6) and 20 < len(first) < 80


def halved(k):
    return 2**-k


class Calling(Watched):
    def act(self):
        return np.full(3, halved(self.round % 4))


def test_other_numba_code_in_the_process_is_left_alone():
    assert step_through(made(Calling, True), LOSSES[:2])[1, 0] == 0.5
    assert numba.njit(halved)(1) == 0  # numba's own reading of that very function.
    assert numba.njit(lambda n: sum([k for k in range(n)]))(4) == 6  # noqa: C416
    for lacking in (lambda rng: rng.choice(3), lambda rng: halved(1), lambda rng: logsumexp(1.0)):
        with pytest.raises(numba.TypingError):
            numba.njit(lacking)(np.random.default_rng(0))


class Unsupported:
    def __init__(self, dimension, horizon, loss_bound, rng):
        self.recent = collections.deque(maxlen=3)

    def act(self):
        with np.errstate(divide="ignore"):
            return np.einsum("ii->i", np.eye(3))

    def observe(self, loss):
        pass


class GammaOfArrays(Watched):
    def __init__(self, dimension, horizon, loss_bound, rng):
        self.round, self.rng = 0, rng

    def act(self):
        return self.rng.gamma(np.ones(3))


class DividesByZero(Watched):
    def act(self):
        return np.full(3, min(np.ones(1)[0] / self.round, 1.0))


@pytest.mark.parametrize(
    ("owner", "rewrites"),
    [
        (Unsupported, ["deque: use a list", "errstate: remove the `with`", "einsum: write it"]),
        (GammaOfArrays, ["rng.gamma takes no array here: draw one number at a time"]),
        (DividesByZero, ["test for zero first"]),
    ],
)
def test_what_numba_lacks_is_refused_with_its_rewrite(owner, rewrites):
    with pytest.raises(lb.ConformanceError) as caught:
        lb.check_learner(owner, compile=True)
    assert [words for words in rewrites if words not in str(caught.value)] == []


def by_mask(values, count):
    return values[np.ones(count) > 0].sum()


def by_flat(values, count):
    return values.flat[count - 1] + values.flat[2]


@pytest.mark.parametrize(("function", "wrong"), [(by_mask, 2), (by_flat, 4)])
def test_masks_and_flat_indices_are_checked(function, wrong):
    compiled = numba.njit(Adoption([function]).copy_of(function))
    assert compiled(np.arange(3.0), 3) == function(np.arange(3.0), 3)
    with pytest.raises(IndexError):
        compiled(np.arange(3.0), wrong)


def everyday(rng, matrix, p):
    covariance = np.eye(4) + np.outer(p, p)  # With three equal singular values.
    normal = rng.normal
    return (
        normal() + normal(1, 2),
        rng.choice(7),
        rng.choice(4, p=p),
        rng.choice(matrix),
        rng.choice(9, 5, replace=False),
        rng.choice(4, size=3, replace=False, p=p),
        rng.multivariate_normal(p, covariance),
        np.linalg.norm(matrix, axis=0),
        np.linalg.norm(matrix, axis=1, keepdims=True),
        softmax(800 * p),
        logsumexp(matrix, axis=1),
        np.partition(matrix, 1),
        rng.beta(p, 2),
        rng.normal(matrix, p),
        rng.normal(p, size=(2, 4)),
        rng.normal(scale=2),
        np.argsort(np.round(matrix.ravel()), kind="stable"),
        rng.random(),
    )


def test_everyday_numpy_gives_numpys_numbers_and_leaves_its_stream():
    compiled = numba.njit(Adoption([everyday]).copy_of(everyday))
    for seed in range(20):
        rng = np.random.default_rng(seed)
        given = rng.normal(size=(3, 4)), rng.dirichlet(np.ones(4))
        found, expected = (f(np.random.default_rng(seed), *given) for f in (compiled, everyday))
        for own, numpys in zip(found, expected, strict=True):
            np.testing.assert_allclose(own, numpys, rtol=1e-12, strict=True)


def test_score_refuses_once_and_names_the_flag():
    write(
        "mine.py",
        "class A:\n    def __init__(self, **game): self.seen = {}\n"
        "    def act(self): pass\n    def observe(self, loss): pass\n",
    )
    done = lbandit("score", "mine:A", "--quick", "--compile", "--jobs", 1, "--no-plot", status=1)
    said = done.stdout + done.stderr
    assert said.count("cannot be compiled") == 1 and "remove --compile" in said
