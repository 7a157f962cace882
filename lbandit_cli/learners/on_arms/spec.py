"""What the plans of all learners that exist only on arms have in common."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from lbandit_cli.learners.base import Learner, Shared
from lbandit_cli.learners.plan import Context, Feedback, LearnerSpec, Plan, Plays

_LEAST_SCALE = 1e-4  # Below it, the rounding errors of long sums would pass for changes.


def deviation_scale(context: Context) -> float:
    """How many times as far rewards stray as those in [0, 1] can, whose sigma is 1/2."""
    noise = context.reward_noise
    return 1.0 if noise is None else max(2 * noise, _LEAST_SCALE)


class OnArmsSpec(LearnerSpec):
    feedback = "bandit"
    plays = Plays.FIXED_ARMS

    def on_arms(
        self, build: Callable[[Shared], Learner], parts: Sequence[Plan] = (), **known: Any
    ) -> Plan:
        usual: dict[str, Any] = {"stack": self.written(), "needs_loss_range": True}
        return Plan.around(
            parts,
            1,
            feedback=Feedback.BANDIT,
            build=build,
            norm_bound=1.0,
            reach=math.inf,
            **usual | known,
        )
