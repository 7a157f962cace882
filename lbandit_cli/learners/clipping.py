"""Keep noisy feedback within the range that an update rule was written for."""

import dataclasses

from lbandit_cli.kernels import virtual
from lbandit_cli.kernels.language.vectors import assign, norm
from lbandit_cli.learners.base import Learner, Wrapper
from lbandit_cli.learners.plan import Context, Plan

# Beyond 30 times the longest action, exponential weights could leave float64's range.
_WIDE = 30.0


class Clipped(Wrapper):
    """To +-`bound`; or, where that is 0, to what exact feedback could be: the action's length."""

    bound: float

    def __init__(self, inner: Learner, bound: float) -> None:
        super().__init__(inner)
        self.bound = bound

    @virtual
    def act(self) -> None:
        self.inner.act()
        self.arm = self.inner.arm
        assign(self.action, 1.0, self.inner.action, self.dimension)

    @virtual
    def observe(self, loss: float) -> None:
        bound = self.bound if self.bound > 0.0 else norm(self.action, self.dimension)
        self.inner.observe(min(max(loss, -bound), bound))


def _clipped(plan: Plan, context: Context, bound: float) -> Plan:
    if not context.noise:
        return plan
    return dataclasses.replace(plan, build=lambda shared: Clipped(plan.build(shared), bound))


def needing_exact_feedback(plan: Plan, context: Context) -> Plan:
    """For a learner that divides the feedback by a scale that may be tiny."""
    return _clipped(dataclasses.replace(plan, needs_exact_feedback=True), context, 0.0)


def bearing_noise(plan: Plan, context: Context) -> Plan:
    """For a bounded learner whose estimates stay unbiased under noise."""
    return _clipped(plan, context, _WIDE * plan.norm_bound)
