"""What the learners over a list `of` parts have in common."""

import math
from collections.abc import Callable, Sequence

from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.options import option
from lbandit_cli.kernels import inline
from lbandit_cli.kernels.language.vectors import assign
from lbandit_cli.learners.base import Learner, Shared
from lbandit_cli.learners.clipping import bearing_noise
from lbandit_cli.learners.plan import (
    Context,
    Feedback,
    LearnerSpec,
    Plan,
    Plays,
    Stacks,
    largest_epsilon,
    plan_parts,
)


class Combination(Learner):
    parts: tuple[Learner, ...]
    count: int
    picked: int
    centre: float  # Of the range of a loss, which on arms need not be 0.

    def __init__(self, parts: Sequence[Learner]) -> None:
        super().__init__(parts[0].dimension, parts[0].shared)
        self.parts, self.count = tuple(parts), len(parts)

    def children(self) -> dict[str, Learner]:
        return {f"of.{i}": part for i, part in enumerate(self.parts)}

    @inline
    def reset_parts(self) -> None:
        for i in range(self.count):
            self.parts[i].reset()

    @inline
    def play_picked(self, every_part_acts: bool) -> None:
        if every_part_acts:
            for i in range(self.count):
                self.parts[i].act()
        else:
            self.parts[self.picked].act()
        self.arm = self.parts[self.picked].arm
        assign(self.action, 1.0, self.parts[self.picked].action, self.dimension)


class CombinationSpec(LearnerSpec):
    of: Stacks = option(means="the list of learners to combine")

    def stated_epsilon(self) -> float | None:
        return largest_epsilon(self.of)


class OverBoundedPartsSpec(CombinationSpec):
    """A bandit algorithm whose arms are bounded bandit learners."""

    feedback = "bandit"
    under_noise = "as its parts"
    plays = Plays.ANYTHING

    def over_bounded_parts(
        self,
        context: Context,
        part_horizon: int,
        share: float,
        master: Callable[[list[Learner], float], Combination],
    ) -> Plan:
        inner = context.inner(
            horizon=part_horizon, **self.handed_down(self.within_cap(math.inf, context), context)
        )
        parts = plan_parts(self.of, inner, Feedback.BANDIT, bounded=True)
        bound = max(part.norm_bound for part in parts)
        if bound == 0:
            raise ConfigError.at("of", "every part always plays zero; add one that learns")
        low, high = context.game.loss_range if context.game.arms else (-bound, bound)

        def build(shared: Shared) -> Learner:
            built = master([part.build(shared) for part in parts], (high - low) / 2)
            built.centre = (high + low) / 2
            return built

        plan = Plan.around(
            parts,
            context.dimension,
            share,
            stack=self.written(of=[part.stack for part in parts]),
            feedback=Feedback.BANDIT,
            build=build,
            needs_loss_range=True,
            norm_bound=bound,
            reach=min(bound, max(part.reach for part in parts)),
        )
        return bearing_noise(plan, context)
