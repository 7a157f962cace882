"""`compile: true`, the other roles of a class, and `record: true`."""

import re

import numpy as np
import pytest
from support import BUILT_IN, ROOT, SMALL, config, game, lbandit, step_through, write

import lbandit_cli as lb


def unit(vector):
    return vector / np.linalg.norm(vector)


class Greedy:
    """With Python's habits: a helper, a constant, a list, and fields that change type."""

    RATE = 0.5

    def __init__(self, dimension, horizon, loss_bound, rng, fault=0):
        self.loss_bound, self.rng, self.fault = loss_bound, rng, fault
        self.estimate, self.rounds, self.late_total, self.first = np.zeros(dimension), 0, 0, []

    def act(self):
        self.axis = None
        if self.estimate.any() and self.rng.random() > 0.2:
            return -unit(self.estimate)
        self.axis = self.rng.integers(len(self.estimate))
        return np.eye(len(self.estimate) + (self.fault == 3))[self.axis]

    def observe(self, loss):
        self.rounds += 1
        if self.rounds < 3:
            self.first.append(loss)
        if self.rounds > 150:
            self.late_total += loss
        if self.axis is not None:
            self.estimate[self.axis] += self.RATE * loss / self.loss_bound
        if self.rounds == 200 and self.fault == 1:
            self.estimate[10**9] = 1.0
        if self.rounds == 200 and self.fault == 2:
            raise KeyError("mine")

    def report(self):
        return {"late total": self.late_total}


class Bettor:
    """Krichevsky and Trofimov's, as `coin_betting` with `rule: kt`."""

    def __init__(self, dimension, horizon, loss_bound, rng):
        self.wealth, self.gain, self.round, self.unit = 1.0, np.zeros(dimension), 1, loss_bound

    def act(self):
        return self.wealth / self.round * self.gain

    def observe(self, gradient):
        self.wealth -= (gradient / self.unit * self.act()).sum()
        self.gain, self.round = self.gain - gradient / self.unit, self.round + 1


class World:
    def __init__(self, dimension, horizon, loss_bound, rng):
        self.last, self.rng = np.zeros(dimension), rng

    def comparator(self, t):
        return [2.0 if t <= 100 else -2.0, 0.0, 0.0]

    def loss(self, comparator):
        return 0.2 * (self.last - comparator) + 0.1 * self.rng.random()

    def observe(self, action):
        self.last = np.tanh(action)


class Uncompilable(Greedy):
    def observe(self, loss):
        self.rng.bytes(3)


class Overflowing(Bettor):
    def act(self):
        return np.full(len(self.gain), 1.0 if 2 ** (self.round % 70) > 0 else 0.0)

    def observe(self, loss):
        self.round += 1


def own(owner, **more):
    return {"kind": "python", "class": owner} | more


@pytest.mark.portable
def test_compiled_classes_play_as_plain_ones_and_fail_as_they_do():
    def learners(**flag):
        part = own(Greedy, max_norm=1, **flag)
        return {
            "alone": own(Greedy, **flag),
            "restarted": {"kind": "bandit_over_bandit", "of": [part, "exp3s"], "block": 40},
            **{f"fault {n}": own(Greedy, options={"fault": n}, **flag) for n in (1, 2, 3)},
        }

    found = []
    for flag in ({}, {"compile": True}):
        with pytest.raises(lb.RunError) as caught:
            lb.run(config(learners=learners(**flag), record=True), jobs=1)
        found.append(caught.value.results)
    plain, compiled = found
    np.testing.assert_allclose(compiled.curves.regret, plain.curves.regret, rtol=1e-9)
    np.testing.assert_allclose(compiled.internals.value, plain.internals.value, rtol=1e-9)
    assert (plain.internals.query("name == 'late total' and t == 300").value % 1 != 0).all()
    causes = compiled.failures.query("seed == 0").cause
    for cause, words in zip(
        causes, ("200: .*IndexError", "200: .*KeyError", "length"), strict=True
    ):
        assert re.search(words, cause)


class Degenerates:
    """Its matrix becomes singular, or its covariance indefinite, after the rehearsal."""

    def __init__(self, dimension, horizon, loss_bound, rng, last=0.0):
        self.rng, self.matrix, self.last, self.rounds = rng, np.eye(dimension), last, 0

    def act(self):
        covariance = np.linalg.inv(self.matrix)
        return self.rng.multivariate_normal(self.matrix[0], covariance, method="cholesky")

    def observe(self, loss):
        self.rounds += 1
        if self.rounds == 199:
            self.matrix[0, 0] = self.last


def test_an_error_of_numpy_under_compiled_code_names_its_round():
    learners = {f"{x}": own(Degenerates, options={"last": x}, compile=True) for x in (0.0, -1.0)}
    with pytest.raises(lb.RunError) as caught:
        lb.run(config(learners=learners), seeds=[1], jobs=1)
    singular, indefinite = caught.value.results.failures.cause
    assert re.search("round 200: .*LinAlgError: .*singular", singular)
    assert re.search("round 200: .*LinAlgError: .*positive definite", indefinite)


def test_what_numba_cannot_compile_is_named_with_its_line():
    line = Uncompilable.observe.__code__.co_firstlineno + 1
    with pytest.raises(
        lb.ConformanceError, match=rf"^compiling: .*rng.bytes.*test_compiled.py, line {line}"
    ) as caught:
        lb.check_learner(Uncompilable, compile=True)
    assert len(str(caught.value)) < 300


def test_check_learner_compares_compiled_with_plain():
    lb.check_learner(Bettor, compile=True, feedback="full")
    line = Overflowing.act.__code__.co_firstlineno + 1
    with pytest.raises(lb.ConformanceError, match=f"passes 64 bits.*line {line}"):
        lb.check_learner(Overflowing, compile=True)


@pytest.mark.parametrize(
    "around",
    [
        lambda part: part,
        lambda part: {
            "kind": "scale_direction",
            "scale": part,
            "direction": "exp3s",
            "max_norm": 5,
        },
        lambda part: {"kind": "perturbation", "of": part},
        lambda part: {"kind": "sum", "of": [part, "ogd"]},
    ],
    ids=["alone", "scale", "perturbation", "sum"],
)
def test_a_full_information_class_fills_every_role(around):
    losses = np.random.default_rng(0).uniform(-1, 2, (120, 2))
    mine, ours = (
        step_through(lb.make_learner(around(part), 2, 120, 3.0), losses)
        for part in (own(Bettor, feedback="full"), {"kind": "coin_betting", "rule": "kt"})
    )
    np.testing.assert_allclose(mine, ours, rtol=1e-9, atol=1e-12)


def test_a_bandit_class_in_a_full_information_role_is_told_the_mend():
    with pytest.raises(lb.InputError, match="add `feedback: full`"):
        lb.make_learner({"kind": "perturbation", "of": Bettor}, 2, 10)


def test_classes_as_comparator_and_losses_plain_or_compiled():
    def trials(comparator, **flag):
        adversary = {"comparator": comparator, "losses": own(World, **flag)}
        return lb.run(config(adversary=adversary), jobs=1).trials.drop(columns="seconds")

    explicit = trials({"kind": "explicit", "vectors": [[2, 0, 0], [-2, 0, 0]], "starts": [1, 101]})
    assert trials(World).equals(explicit)
    np.testing.assert_allclose(
        trials(own(World, compile=True), compile=True).regret, explicit.regret
    )


@pytest.mark.parametrize("stack", BUILT_IN.values(), ids=BUILT_IN)
def test_recording_changes_no_number(stack):
    plain, recorded = (game(stack, 3, 200, points=7, record=flag) for flag in (False, True))
    assert np.array_equal(plain.regrets, recorded.regrets) and not plain.internals
    assert all(np.isfinite(values).all() for values in recorded.internals.values())


def test_parts_report_under_their_paths():
    outcome = game("path_adaptive", 2, 500, gap=0.1, points=5, record=True)
    found = outcome.internals
    np.testing.assert_allclose(found["scale.wealth"], 1 - outcome.learner_losses, atol=1)
    np.testing.assert_allclose(found["scale.length"], abs(found["factor"]) * (1 + 0.35 * 2**0.5))
    np.testing.assert_allclose(found["length"], outcome.action_norms)
    np.testing.assert_allclose(sum(found[f"direction.of.weight.{k}"] for k in range(2)), 1)


def test_init_learner_is_ready_to_run_and_the_manual_shows_it():
    lbandit("init", "learner")
    lbandit("run", "learner.yaml", "--set", "horizon=3e4", "--seeds", 2, "--jobs", 1, "--no-plot")
    summary = lb.load("results/learner").summary.set_index("learner").regret_median
    assert summary["mine"] < 0.6 * summary["idle"]
    lbandit("plot", "results/learner", "--y", "evidence")
    assert "evidence, " in lbandit("plot", "results/learner", "--y", "x", status=2).stderr + ", "
    assert (ROOT / "configs/my_learner.py").read_text() in (
        ROOT / "docs/your-own-learner.md"
    ).read_text()


def test_check_times_a_class():
    write(
        "slow.py",
        "import time\nclass Slow:\n    def __init__(self, **game): pass\n"
        "    def act(self): return [0, 0, 0]\n    def observe(self, loss): time.sleep(0.002)\n",
    )
    write("c.yaml", SMALL.replace("300", "1e8") + "  slow: {kind: python, class: 'slow:Slow'}")
    assert " days of one core" in lbandit("check", "c.yaml").stdout  # A guess would say an hour.
