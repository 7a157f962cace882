"""The learner that never plays."""

import math

from lbandit_cli.learners.base import Learner
from lbandit_cli.learners.plan import Context, Feedback, LearnerSpec, Plan


class ZeroSpec(LearnerSpec):
    """Always plays the origin, so its regret is the comparator's gain."""

    kind = "zero"
    feedback = "none"
    guarantee = "it loses nothing"
    source = "a yardstick"

    def plan(self, context: Context) -> Plan:
        return Plan(
            stack=self.written(),
            feedback=Feedback.NONE,
            build=lambda shared: Learner(context.dimension, shared),
            norm_bound=0.0,
            reach=math.inf,
            round_ns=2,
            state_bytes=8 * context.dimension,
            worst_loss=0.0,
            needs_horizon=False,
            needs_loss_bound=False,
        )
