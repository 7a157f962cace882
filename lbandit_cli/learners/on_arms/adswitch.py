"""Play the good arms in turn, check the bad ones at random, and start afresh at a change.

References: Auer, Gajane and Ortner 2019, Algorithm 1, and its Remark 3 for the dyadic intervals.
"""

import math
from typing import Annotated

from lbandit_cli.common.options import Moderate, one_of, option
from lbandit_cli.kernels import Matrix, Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import zero_matrix, zeros
from lbandit_cli.learners.base import Shared, TunedLearner
from lbandit_cli.learners.on_arms.spec import OnArmsSpec, deviation_scale
from lbandit_cli.learners.plan import Context, Plan


class AdSwitch(TunedLearner):
    """`pulls[a][t]` and `sums[a][t]` add up arm a's first t rounds of the episode.

    A good arm has `gaps[a]` = 0. Two of its intervals contradict each other, which is the paper's
    condition (3), exactly when the largest lower bound so far passes the least upper bound. Of a
    bad arm's sampling obligations only the longest matters, and `owed` is what is left of it.
    """

    count: int
    is_dyadic: bool
    log_horizon: float
    radius: float  # sqrt(2 ln T), for rewards in [0, 1].
    eviction_radius: float
    episode: int
    length: int
    round: int
    pulls: Matrix
    sums: Matrix
    last_rounds: Vector
    largest_lowers: Vector
    least_uppers: Vector
    evicted_means: Vector
    gaps: Vector
    new_gaps: Vector
    owed: Vector
    scores: Vector

    def __init__(self, context: Context, shared: Shared, spec: "AdSwitchSpec") -> None:
        super().__init__(context.dimension, shared)
        self.count, self.is_dyadic = shared.arms.count, spec.intervals == "dyadic"
        self.scale, self.c1 = deviation_scale(context), spec.c1
        self.last_rounds, self.largest_lowers, self.least_uppers, self.evicted_means = (
            zeros(self.count) for _ in range(4)
        )
        self.gaps, self.new_gaps, self.owed, self.scores = (zeros(self.count) for _ in range(4))
        self.start(context.horizon)

    def tune(self) -> None:
        self.log_horizon = math.log(max(self.horizon, 2))
        self.radius = self.scale * math.sqrt(2 * self.log_horizon)
        self.eviction_radius = self.scale * math.sqrt(self.c1 * self.log_horizon)
        self.pulls, self.sums = (zero_matrix(self.count, self.horizon + 1) for _ in range(2))

    def report(self) -> dict[str, float]:
        return {"good_arms": float((self.gaps[: self.count] == 0).sum()), "episode": self.episode}

    @virtual
    def reset(self) -> None:
        self.episode = 0
        self._begin_episode()

    @inline
    def _begin_episode(self) -> None:
        self.episode, self.length = self.episode + 1, 0
        for a in range(self.count):
            self.gaps[a] = self.new_gaps[a] = self.owed[a] = 0.0
            self.largest_lowers[a], self.least_uppers[a] = -math.inf, math.inf

    @virtual
    def act(self) -> None:
        chance = math.sqrt(self.episode / (self.log_horizon * self.count * self.horizon))
        for a in range(self.count):
            size = 0.5
            while self.gaps[a] > 0.0 and size >= self.gaps[a] / 16.0:
                if self.shared.rng.uniform() < size * chance:
                    self.owed[a] = max(self.owed[a], self.radius * self.radius / (size * size))
                size *= 0.5
            is_eligible = self.gaps[a] == 0.0 or self.owed[a] > 0.0
            self.scores[a] = self.round - self.last_rounds[a] if is_eligible else -1.0
        self.arm = self.shared.rng.argmax(self.scores, self.count)

    @virtual
    def observe(self, loss: float) -> None:
        arm, now = self.arm, self.length + 1
        self.length, self.round = now, self.round + 1
        for a in range(self.count):
            self.pulls[a][now], self.sums[a][now] = self.pulls[a][now - 1], self.sums[a][now - 1]
        self.pulls[arm][now] += 1.0
        self.sums[arm][now] += self.shared.arms.unit_reward(loss)
        self.last_rounds[arm], self.owed[arm] = self.round, max(self.owed[arm] - 1.0, 0.0)

        has_changed, span = False, 8.0 * self.log_horizon if self.is_dyadic else 1.0
        while span <= now and not has_changed:
            has_changed = self._review_since(int(now - span))
            span = 2.0 * span if self.is_dyadic else span + 1.0
        good_arms = 0
        for a in range(self.count):
            self.gaps[a] = self.new_gaps[a]
            good_arms += self.gaps[a] == 0.0
        if has_changed or good_arms == 0:  # Arms can evict each other, on different intervals.
            self._begin_episode()
            self.shared.restarts += 1

    @inline
    def _review_since(self, start: int) -> bool:
        """Whether the rounds after `start` show a change. Also marks the arms that they evict."""
        now, best, has_changed = self.length, -math.inf, False
        for a in range(self.count):
            pulls = self.pulls[a][now] - self.pulls[a][start]
            if pulls == 0.0:
                continue
            mean = self.scores[a] = (self.sums[a][now] - self.sums[a][start]) / pulls
            width = self.radius / math.sqrt(pulls)
            if self.gaps[a] > 0.0:
                has_changed |= abs(mean - self.evicted_means[a]) > self.gaps[a] / 4.0 + width
            else:
                best = max(best, mean)
                self.largest_lowers[a] = max(self.largest_lowers[a], mean - width)
                self.least_uppers[a] = min(self.least_uppers[a], mean + width)
                has_changed |= self.largest_lowers[a] > self.least_uppers[a]
        for a in range(self.count):
            pulls, gap = self.pulls[a][now] - self.pulls[a][start], best - self.scores[a]
            is_clear = gap * gap * (pulls - 1.0) > self.eviction_radius * self.eviction_radius
            if self.new_gaps[a] == 0.0 and is_clear:
                self.evicted_means[a], self.new_gaps[a] = self.scores[a], gap
        return has_changed


class AdSwitchSpec(OnArmsSpec):
    """AdSwitch: drops arms that look worse, and checks them at random. It restarts at a change."""

    kind = "adswitch"
    reads_spread = True
    under_noise = "its confidence bounds widen with it"
    guarantee = "expected regret O(sqrt(K (1 + S) T ln T)), not told S, for a large enough c1"
    source = "Auer, Gajane and Ortner 2019"

    intervals: Annotated[str, one_of("all", "dyadic")] = option(
        "all", means="all: exact, at O(K t) a round; dyadic: lengths 2^k ln T only, at O(K log t)"
    )
    c1: Moderate = option(1.0, means="the constant in the test that drops an arm")

    def plan(self, context: Context) -> Plan:
        arms, horizon = context.game.arm_count, context.horizon
        spans = horizon / 2 if self.intervals == "all" else horizon.bit_length()
        return self.on_arms(
            lambda shared: AdSwitch(context, shared, self),
            round_ns=50 + 5 * arms * spans,
            state_bytes=16 * arms * (horizon + 8),
        )
