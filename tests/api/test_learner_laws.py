"""The laws that `check_learner` offers."""

import numpy as np
import pytest

import lbandit_cli as lb


class BetaThompson:
    """It is made for rewards of 0 and 1, and knows no other unit."""

    def __init__(self, dimension, horizon, loss_bound, rng, game, is_confused=False):
        self.rng, self.counts, self.is_confused = rng, np.ones((2, game.arms)), is_confused

    def act(self, arms):
        self.arm = int(np.argmax(self.rng.beta(*self.counts)))
        return self.arm

    def observe(self, loss):
        self.counts[int((loss > -0.5) != self.is_confused), self.arm] += 1


class Greedy:
    def __init__(self, dimension, horizon, loss_bound, rng, game):
        self.sums, self.pulls = np.zeros(game.arms), np.ones(game.arms)

    def act(self, arms):
        self.arm = int(np.argmax(self.sums / self.pulls))
        return self.arm

    def observe(self, loss):
        self.sums[self.arm] -= loss
        self.pulls[self.arm] += 1


class Exp3:
    def __init__(self, dimension, horizon, loss_bound, rng, game, in_logs):
        self.rng, self.in_logs, self.logs = rng, in_logs, np.zeros(game.arms)

    def act(self, arms):
        weights = np.exp(self.logs)
        self.chances = 0.8 * weights / weights.sum() + 0.2 / len(arms)
        self.arm = int(np.searchsorted(self.chances.cumsum()[:-1], self.rng.random()))
        return self.arm

    def observe(self, loss):
        self.logs[self.arm] -= 0.1 * loss / self.chances[self.arm]
        self.logs -= self.logs.max()
        if not self.in_logs:
            self.logs[np.exp(self.logs) == 0] = -np.inf


class SlowExp3(Exp3):
    """Its steps are too small to round the least float down to 0, so it comes back too early."""

    def __init__(self, dimension, horizon, loss_bound, rng, game):
        super().__init__(dimension, horizon, loss_bound, rng, game, False)
        self.weights = np.ones(game.arms)

    def observe(self, loss):
        self.weights[self.arm] *= np.exp(-0.05 * loss / self.chances[self.arm])
        self.weights /= self.weights.sum()
        self.logs = np.log(self.weights)


def test_a_policy_for_bernoulli_rewards_is_not_asked_for_other_units():
    lb.check_learner(BetaThompson, laws=["learning", "arm_order"])
    with pytest.raises(lb.ConformanceError, match="^units"):
        lb.check_learner(BetaThompson, losses="linear")


@pytest.mark.parametrize(
    ("owner", "options", "law"),
    [
        (BetaThompson, {"is_confused": True}, "learning"),
        (Greedy, {}, "arm_order"),
        (SlowExp3, {}, "long_runs"),
        (Exp3, {"in_logs": False}, "long_runs"),
    ],
)
def test_each_law_finds_its_fault(owner, options, law):
    lb.check_learner(owner, 2, **options)
    with pytest.raises(lb.ConformanceError, match=f"^{law}: "):
        lb.check_learner(owner, 2, laws=law, **options)


def test_sound_learners_obey_them_all():
    lb.check_learner(Exp3, 2, laws="long_runs", in_logs=True)
    lb.check_learner("ucb", 2, arms="axes", losses="linear", laws="all")
    lb.check_learner("exp3s", 2, laws="learning")


def test_a_law_that_does_not_apply_is_refused():
    with pytest.raises(lb.InputError, match="'arm_order' is no law for this learner"):
        lb.check_learner("ogd", laws=["arm_order"])
