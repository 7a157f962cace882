"""Each round, play one part picked uniformly.

References: Rumi, Jacobsen, Cesa-Bianchi and Vitale 2026, Algorithm 1 and Proposition 1.
"""

import math
from collections.abc import Sequence
from typing import Annotated

import numpy as np

from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.options import one_of, option
from lbandit_cli.kernels import Integers, Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import zeros
from lbandit_cli.learners.base import Learner
from lbandit_cli.learners.combinators.combination import Combination, CombinationSpec
from lbandit_cli.learners.plan import Context, Feedback, Plan, Plays, plan_parts

Clock = Annotated[str, one_of("own", "shared")]
CLOCK_MEANS = "own: a part steps only when picked; shared: all step each round, as in the paper"


def part_horizon(horizon: int, parts: int, clock: str) -> int:
    """On its own clock, a part's share of the rounds plus six standard deviations."""
    if clock == "shared":
        return horizon
    return min(horizon, math.ceil(horizon / parts + 6 * math.sqrt(horizon / parts)))


class SharedClockSampling(Combination):
    no_gradient: Vector

    def __init__(self, parts: Sequence[Learner]) -> None:
        super().__init__(parts)
        self.no_gradient = zeros(self.dimension)

    @virtual
    def reset(self) -> None:
        self.reset_parts()

    @virtual
    def act(self) -> None:
        self.picked = self.shared.rng.below(self.count)
        self.play_picked(True)

    @virtual
    def observe(self, loss: float) -> None:
        for i in range(self.count):
            self.parts[i].observe(loss if i == self.picked else 0.0)

    @virtual
    def learn(self, gradient: Vector) -> None:
        for i in range(self.count):
            self.parts[i].learn(gradient if i == self.picked else self.no_gradient)


class OwnClockSampling(Combination):
    horizons: Integers
    rounds_left: Integers

    def __init__(self, parts: Sequence[Learner], horizon: int) -> None:
        super().__init__(parts)
        self.horizons = np.full(self.count, horizon, dtype=np.int64)
        self.rounds_left = self.horizons.copy()

    def double_horizon(self) -> None:
        """Each part does so when its own rounds run out, in `attend`."""

    def attend(self, *, more_rounds: bool = True) -> None:
        for i in np.flatnonzero(self.rounds_left == 0) if more_rounds else ():
            self.parts[i].double_horizon()
            self.horizons[i] *= 2
            self.rounds_left[i] = self.horizons[i]
        super().attend(more_rounds=more_rounds)

    @virtual
    def reset(self) -> None:
        self.reset_parts()
        for i in range(self.count):
            self.rounds_left[i] = self.horizons[i]

    @virtual
    def act(self) -> None:
        self.picked = self.shared.rng.below(self.count)
        self.play_picked(False)

    @virtual
    def observe(self, loss: float) -> None:
        self.parts[self.picked].observe(loss)
        self._count_round()

    @virtual
    def learn(self, gradient: Vector) -> None:
        self.parts[self.picked].learn(gradient)
        self._count_round()

    @inline
    def _count_round(self) -> None:
        self.rounds_left[self.picked] -= 1
        if self.rounds_left[self.picked] == 0:
            self.shared.needs_python = True


class UniformSamplingSpec(CombinationSpec):
    """Each round plays one of its N parts, picked uniformly."""

    kind = "uniform_sampling"
    feedback = "that of its parts"
    under_noise = "as its parts"
    plays = Plays.ANYTHING
    guarantee = "in expectation, the best part's regret against N u, plus what the others can lose"
    source = "Rumi et al. 2026, Algorithm 1"

    clock: Clock = option("own", means=CLOCK_MEANS)

    def plan(self, context: Context) -> Plan:
        count, own = len(self.of), self.clock == "own"
        horizon = part_horizon(context.horizon, count, self.clock)
        is_fed_zeros = context.is_fed_zeros or (count > 1 and not own)
        cap = self.handed_down(self.stated_cap(context), context)
        parts = plan_parts(
            self.of, context.inner(horizon=horizon, is_fed_zeros=is_fed_zeros, **cap)
        )
        feedback = {part.feedback for part in parts} - {Feedback.NONE} or {Feedback.NONE}
        if len(feedback) > 1:
            message = "mixes bandit and full-information learners; wrap the latter in perturbation"
            raise ConfigError.at("of", message)
        reaches = [part.reach for part in parts if part.norm_bound > 0] or [math.inf]
        return Plan.around(
            parts,
            context.dimension,
            1 / count if own else 1,
            stack=self.written(of=[part.stack for part in parts]),
            feedback=feedback.pop(),
            build=lambda shared: (
                OwnClockSampling([part.build(shared) for part in parts], horizon)
                if own
                else SharedClockSampling([part.build(shared) for part in parts])
            ),
            norm_bound=max(part.norm_bound for part in parts),
            reach=max(reaches) / count,
            worst_loss=sum(part.worst_loss for part in parts),
            on_ball=all(part.on_ball for part in parts),
        )
