"""Restart a learner when a test sees an arm change, and force enough exploration for the test.

References: Besson, Kaufmann, Maillard and Seznec 2022, Algorithm 1 and Section 6.1; around a
linear learner, Gerogiannis, Huang and Veeravalli's DAL.
"""

import math
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator

from lbandit_cli.common.errors import ConfigError, Problem
from lbandit_cli.common.options import Count, Rounds, number, one_of, option
from lbandit_cli.kernels import Integers, Matrix, Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import assign, zeros
from lbandit_cli.learners.base import Learner, Shared, Wrapper
from lbandit_cli.learners.on_arms.change_tests import (
    FALL,
    FIRST_CORNERS,
    ChangeTest,
    Cusum,
    Glr,
    TwoHalves,
)
from lbandit_cli.learners.on_arms.spec import OnArmsSpec, deviation_scale
from lbandit_cli.learners.plan import Context, Feedback, Plan, Plays, Stack, plan_part

_NEVER = 2.0**62
_WINDOW = 200
_MARGIN = 0.1  # Of the range of the rewards, whose sigma is at most 1/2. So it is sigma / 5.
_OPTIONS = {
    "glr": ("exploration",),
    "m_ucb": ("exploration", "switches", "window"),
    "cusum": ("exploration", "switches", "window", "margin"),
    "oracle": (),
}


def spanning_arms(arms: Matrix) -> list[int]:
    """Arms that span all the others: each time the one furthest from the span so far."""
    chosen: list[int] = []
    rest = arms / (np.abs(arms).max() or 1.0)
    while (lengths := np.linalg.norm(rest, axis=1)).max() > 1e-9:
        chosen.append(int(lengths.argmax()))
        direction = rest[chosen[-1]] / lengths.max()
        rest = rest - np.outer(rest @ direction, direction)
    return sorted(chosen) or [0]


class Restarting(Wrapper):
    is_local: bool

    def __init__(self, inner: Learner, spec: "DetectSpec") -> None:
        super().__init__(inner)
        self.is_local = spec.scope == "local"

    def children(self) -> dict[str, Learner]:
        return {"of": self.inner}

    def report(self) -> dict[str, float]:
        return {"restarts": self.shared.restarts}


class Detect(Restarting):
    """`rate` is the paper's alpha. In episode k it is sqrt(k) times the first, if it grows."""

    test: ChangeTest
    explored: Integers
    watched_as: Integers  # The arm whose test takes in this one's rewards.
    explored_count: int
    explores_at_random: bool
    rate_grows: bool
    first_rate: float
    rate: float
    period: int
    episode: int
    round: int
    is_forced: bool

    def __init__(
        self, inner: Learner, spec: "DetectSpec", context: Context, is_linear: bool
    ) -> None:
        super().__init__(inner, spec)
        arms, horizon = self.shared.arms, context.horizon
        self.explored = np.arange(arms.count, dtype=np.int64)
        self.watched_as = np.arange(arms.count, dtype=np.int64)
        if is_linear and not arms.is_axes:
            self.explored = np.array(spanning_arms(arms.matrix()), dtype=np.int64)
            # Copies of one vector have one mean, so they share a test.
            _, firsts, groups = np.unique(
                arms.matrix(), axis=0, return_index=True, return_inverse=True
            )
            self.watched_as = firsts[groups.ravel()].astype(np.int64)
        self.test = spec.change_test(context, len(set(self.watched_as.tolist())))
        self.explored_count = len(self.explored)
        self.explores_at_random, self.rate_grows = spec.test == "cusum", spec.test == "glr"
        squared_rate = (
            max(spec.switches or 1, 1) * self.explored_count * math.log(horizon) / horizon
        )
        factor = 1.0 if spec.exploration is None else spec.exploration
        self.first_rate, self.episode = factor * math.sqrt(squared_rate), 1
        self._set_rate()

    def __setstate__(self, values: dict[str, Any]) -> None:
        each_alone = np.arange(len(values["test"].pulls), dtype=np.int64)  # As in released ones.
        super().__setstate__({"watched_as": each_alone} | values)

    def attend(self, *, more_rounds: bool = True) -> None:
        self.test.attend()
        super().attend(more_rounds=more_rounds)

    @inline
    def _set_rate(self) -> None:
        self.rate = min(self.first_rate * math.sqrt(self.episode if self.rate_grows else 1), 1.0)
        self.period = int(min(self.explored_count / max(self.rate, 1.0 / _NEVER), _NEVER))

    @inline
    def _forget_all(self) -> None:
        self.inner.reset()
        for k in range(self.shared.arms.count):
            self.test.pulls[k] = 0

    @virtual
    def reset(self) -> None:
        self._forget_all()
        self.round, self.episode = 0, 1
        self._set_rate()

    @virtual
    def act(self) -> None:
        self.round += 1
        turn = -1
        if self.explores_at_random:
            if self.shared.rng.uniform() < self.rate:
                turn = self.shared.rng.below(self.explored_count)
        elif self.rate > 0.0:
            turn = (self.round - 1) % self.period
        self.is_forced = 0 <= turn < self.explored_count
        if self.is_forced:
            self.arm = self.explored[turn]
        else:
            self.inner.act()
            self.arm = self.inner.arm

    @virtual
    def observe(self, loss: float) -> None:
        if self.is_forced:
            self.inner.observe_forced(self.arm, loss)
        else:
            self.inner.observe(loss)
        if self.test.alarm(self.watched_as[self.arm], self.shared.arms.unit_reward(loss)):
            if self.is_local:
                self.inner.forget_arm(self.arm)
                self.test.pulls[self.arm] = 0
            else:
                self._forget_all()
            self.shared.restarts += 1
            self.episode += 1
            self._set_rate()
        self.shared.needs_python |= self.test.needs_room


class DetectFall(Restarting):
    """For a learner that reads a row's features. What a class pays then depends on when it is
    picked, and rises with learning. So one test takes all rewards, and only a fall restarts it.
    """

    test: ChangeTest

    def __init__(self, inner: Learner, spec: "DetectSpec", context: Context) -> None:
        super().__init__(inner, spec)
        self.test = spec.change_test(context, 1)

    def attend(self, *, more_rounds: bool = True) -> None:
        self.test.attend()
        super().attend(more_rounds=more_rounds)

    @virtual
    def reset(self) -> None:
        self.inner.reset()
        self.test.pulls[0] = 0

    @virtual
    def act(self) -> None:
        self.inner.act()
        self.arm = self.inner.arm

    @virtual
    def observe(self, loss: float) -> None:
        self.inner.observe(loss)
        change = self.test.alarm(0, self.shared.arms.unit_reward(loss))
        if change != 0:
            self.test.pulls[0] = 0
        if change == FALL:
            self.inner.reset()
            self.shared.restarts += 1
        self.shared.needs_python |= self.test.needs_room


class Oracle(Restarting):
    """It is told each change as it happens, and which arms it moved."""

    changes: int
    last_means: Vector

    def __init__(self, inner: Learner, spec: "DetectSpec") -> None:
        super().__init__(inner, spec)
        self.last_means, self.changes = zeros(self.shared.arms.count), -1

    @virtual
    def act(self) -> None:
        arms = self.shared.arms
        if arms.changes != self.changes:
            if self.changes >= 0:
                self._restart()
            self.changes = arms.changes
            assign(self.last_means, 1.0, arms.mean_losses, arms.count)
        self.inner.act()
        self.arm = self.inner.arm

    @inline
    def _restart(self) -> None:
        self.shared.restarts += 1
        if not self.is_local:
            self.inner.reset()
            return
        for k in range(self.shared.arms.count):
            if self.shared.arms.mean_losses[k] != self.last_means[k]:
                self.inner.forget_arm(k)

    @virtual
    def observe(self, loss: float) -> None:
        self.inner.observe(loss)


class DetectSpec(OnArmsSpec):
    """Restarts a learner when a test (GLR, M-UCB, CUSUM) sees a change. It forces exploration for
    the test."""

    kind = "detect"
    reads_spread = True
    plays = Plays.ARMS
    under_noise = "its tests take their Gaussian form"
    guarantee = "glr around kl_ucb: regret O(sqrt(S K T ln T)) if the changes are far enough apart"
    source = "Besson et al. 2022 (glr); Cao et al. 2019 (m_ucb); Liu et al. 2018 (cusum)"

    of: Stack = option(means="one learner on arms")
    test: Annotated[str, one_of(*_OPTIONS)] = option(
        "glr", means="glr, m_ucb or cusum; or oracle, which is told the changes"
    )
    scope: Annotated[str, one_of("global", "local")] = option(
        "global", means="global: restart all arms; local: only the changed one"
    )
    exploration: Annotated[float, PlainValidator(number(0, 1e6))] | None = option(
        None, means="a factor on the paper's rate of forced exploration (default 1)"
    )
    switches: Count | None = option(None, means="S, which m_ucb and cusum must be told")
    window: Rounds | None = option(
        None, means=f"m_ucb: the rewards that it halves; cusum: those of the first mean ({_WINDOW})"
    )
    margin: Annotated[float, PlainValidator(number(0, 1e200))] | None = option(
        None,
        means="cusum: the change in a mean reward that it ignores (default: a tenth of the "
        "rewards' range, or a fifth of Gaussian noise)",
    )

    def change_test(self, context: Context, distinct_arms: int) -> ChangeTest:
        game, horizon, scale = context.game, context.horizon, deviation_scale(context)
        count, window = game.arm_count, self._window(context)
        if self.test == "glr":
            return Glr(count, horizon, 0.0 if context.reward_noise is None else scale / 2)
        if self.test == "m_ucb":
            threshold = math.sqrt(window * math.log(2 * distinct_arms * horizon**2) / 2)
            return TwoHalves(count, window, scale * threshold)
        margin, odds = self._margin(context), math.log(max(horizon / max(self.switches or 1, 1), 1))
        if context.reward_noise is None:
            return Cusum(count, window, margin, odds)
        # A walk that drifts down by half the margin passes sigma^2 odds / margin once in e^odds.
        sigma = scale / 2
        return Cusum(count, window, margin, odds * max(scale, sigma**2 / max(margin, sigma / 10)))

    def _margin(self, context: Context) -> float:
        """In the units of `Arms.unit_reward`."""
        if self.margin is not None:
            low, high = context.game.loss_range
            return self.margin / context.game.feedback_unit / (high - low)
        if context.reward_noise is None:
            return _MARGIN
        # A shorter window gives a rougher first mean, whose error must not pass for a change.
        roughness = math.sqrt(max(_WINDOW / (self.window or _WINDOW), 1))
        return _MARGIN * deviation_scale(context) * roughness

    def _doubts(self, context: Context) -> tuple[str, ...]:
        if self.test == "oracle" and context.game.comparator.moves_every_round():
            return (
                "its oracle restarts it whenever theta moves, which here may be in every round; "
                "forget by a `window` or a `discount` instead",
            )
        sigma = 0.5 if context.reward_noise is None else context.reward_noise
        error = sigma / math.sqrt(self.window or _WINDOW)
        if self.test != "cusum" or self._margin(context) >= 2 * error:
            return ()
        return (
            "cusum's margin is within the error of its first mean, so it will restart where "
            "nothing has changed; raise `margin` or `window`, or leave both out",
        )

    def _window(self, context: Context) -> int:
        """One that the horizon cannot fill needs no more room than that."""
        return min(self.window or _WINDOW, 2 * context.horizon)

    def _option_faults(self) -> dict[str, str]:
        own = _OPTIONS[self.test]
        faults = {
            key: f"is no option of the test {self.test}; remove it"
            for key in _OPTIONS["cusum"]
            if key not in own and getattr(self, key) is not None
        }
        if "switches" in own and self.switches is None:
            faults["switches"] = f"is missing; {self.test} is told the number of changes"
        if self.test == "m_ucb" and (self.window or 0) % 2:
            faults["window"] = "must be even, since it is cut in half"
        return faults

    def _check(self, context: Context, inner: Plan) -> None:
        game, faults = context.game, self._option_faults()
        assert game.arms is not None
        if self.test != "oracle":
            if not game.arms.keep_their_meaning():
                faults["test"] = f"{self.test} needs arms that stay; use oracle, or `fresh: false`"
        elif game.class_count:
            faults["test"] = "no oracle knows when a table's labels change; use `test: glr`"
        elif game.losses.gives_means() and game.arms.is_fresh():
            faults["test"] = "no oracle can tell a change of your means from one of the arms"
            faults["test"] += "; set `fresh: false` on them"
        elif game.comparator.kind == "unknown":
            faults["test"] = "no oracle knows the changes in your own loop; use glr"
        elif self.scope == "local" and game.table_digest and game.comparator.written()["switches"]:
            faults["scope"] = "a table does not tell which arms' means changed; use `scope: global`"
        if self.scope == "local" and not inner.forgets_one_arm:
            faults["scope"] = f"{self.of.kind} cannot forget a single arm; use `scope: global`"
        if game.class_count and inner.reads_arms and self.exploration is not None:
            faults["exploration"] = "none is forced on a learner that reads the features; remove it"
        if faults:
            raise ConfigError(Problem((key,), fault) for key, fault in faults.items())

    def plan(self, context: Context) -> Plan:
        inner = plan_part(("of",), self.of, context.inner(), Feedback.BANDIT)
        self._check(context, inner)

        def build(shared: Shared) -> Learner:
            if self.test == "oracle":
                return Oracle(inner.build(shared), self)
            if context.game.class_count and inner.reads_arms:
                return DetectFall(inner.build(shared), self, context)
            return Detect(inner.build(shared), self, context, inner.is_linear)

        # The hull's rows share one capacity, which doubles once or twice in a long game.
        floats = {"glr": 16 * FIRST_CORNERS, "m_ucb": self._window(context)}.get(self.test, 4)
        return self.on_arms(
            build,
            [inner],
            stack=self.written(of=inner.stack),
            round_ns=inner.round_ns + (80 if self.test == "glr" else 15),
            state_bytes=inner.state_bytes + 8 * floats * context.game.arm_count,
            is_told_changes=inner.is_told_changes or self.test == "oracle",
            warnings=inner.warnings + self._doubts(context),
        ).with_versions(self.corrected() if self._was_corrected(context, inner) else {})

    def _was_corrected(self, context: Context, inner: Plan) -> bool:
        """CUSUM's tuning away from rewards in a range of G; and the arms that it watches."""
        low, high = context.game.loss_range
        if self.test == "cusum" and (context.reward_noise is not None or high - low != 1):
            return True
        assert context.game.arms is not None
        return self.test != "oracle" and inner.is_linear and context.game.arms.kind != "axes"
