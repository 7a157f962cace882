"""Bandit learners written for the unit ball, on a ball of any radius."""

from collections.abc import Callable
from typing import Any

from lbandit_cli.common.options import Norm, option
from lbandit_cli.kernels import virtual
from lbandit_cli.kernels.language.vectors import assign
from lbandit_cli.learners.base import Learner, Shared, Wrapper
from lbandit_cli.learners.clipping import bearing_noise
from lbandit_cli.learners.plan import BEARS_NOISE, Context, Feedback, LearnerSpec, Plan


class Rescaled(Wrapper):
    radius: float

    def __init__(self, inner: Learner, radius: float) -> None:
        super().__init__(inner)
        self.radius = radius

    @virtual
    def act(self) -> None:
        self.inner.act()
        assign(self.action, self.radius, self.inner.action, self.dimension)

    @virtual
    def observe(self, loss: float) -> None:
        self.inner.observe(loss / self.radius)


class BallSpec(LearnerSpec):
    radius: Norm = option(1.0, means="the radius of its ball")


class BanditBallSpec(BallSpec):
    feedback = "bandit, with bounded actions"
    under_noise = BEARS_NOISE

    def on_its_ball(
        self, context: Context, build: Callable[[Shared], Learner], **costs: Any
    ) -> Plan:
        radius = self.within_cap(self.radius, context)
        plan = Plan(
            stack=self.written(),
            feedback=Feedback.BANDIT,
            build=build if radius == 1 else lambda shared: Rescaled(build(shared), radius),
            norm_bound=radius,
            reach=radius,
            **costs,
        )
        # Only a learner that reads rewards as lying in a range needs the noise on arms clipped.
        is_robust = context.game.arms and not plan.needs_loss_range
        return plan if is_robust else bearing_noise(plan, context)
