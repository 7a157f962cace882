"""Learn how far to play and which way separately.

References: van der Hoeven, Cutkosky and Luo 2020; Rumi et al. 2026, Algorithm 2.
"""

import math

from lbandit_cli.common import limits
from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.options import Rate, option
from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.vectors import assign, zeros
from lbandit_cli.learners.base import Learner
from lbandit_cli.learners.clipping import needing_exact_feedback
from lbandit_cli.learners.plan import (
    EXACT,
    Context,
    Feedback,
    Plan,
    Stack,
    UnboundedSpec,
    plan_part,
)


class ScaleDirection(Learner):
    """Plays v b, with `factor` for v and 1 / `inverse_bound` for the bound B on |b|."""

    scale: Learner
    direction: Learner
    inverse_bound: float
    floor: float
    factor: float
    scale_gradient: Vector

    def __init__(self, scale: Learner, direction: Learner, bound: float, floor: float) -> None:
        super().__init__(direction.dimension, direction.shared)
        self.scale, self.direction, self.scale_gradient = scale, direction, zeros(1)
        self.inverse_bound, self.floor = 1 / bound, floor

    def children(self) -> dict[str, Learner]:
        return {"scale": self.scale, "direction": self.direction}

    def report(self) -> dict[str, float]:
        return {"factor": self.factor}

    def double_horizon(self) -> None:
        self.floor /= 2
        self.direction.double_horizon()

    @virtual
    def reset(self) -> None:
        self.scale.reset()
        self.direction.reset()

    @virtual
    def act(self) -> None:
        self.scale.act()
        self.direction.act()
        # The feedback is divided by v, so v keeps away from zero.
        wanted = self.scale.action[0]
        size = max(abs(wanted), self.floor) * self.inverse_bound
        self.factor = -size if wanted < 0.0 else size
        assign(self.action, self.factor, self.direction.action, self.dimension)

    @virtual
    def observe(self, loss: float) -> None:
        direction_loss = loss / self.factor
        self.direction.observe(direction_loss)
        self.scale_gradient[0] = direction_loss * self.inverse_bound
        self.scale.learn(self.scale_gradient)


class ShiftedScaleDirection(ScaleDirection):
    """Plays (floor + max(v, 0)) b, so that the direction hears its signal above the noise."""

    def double_horizon(self) -> None:
        self.direction.double_horizon()

    @virtual
    def act(self) -> None:
        self.scale.act()
        self.direction.act()
        self.factor = (self.floor + max(self.scale.action[0], 0.0)) * self.inverse_bound
        assign(self.action, self.factor, self.direction.action, self.dimension)

    @virtual
    def observe(self, loss: float) -> None:
        direction_loss = loss / self.factor
        self.direction.observe(direction_loss)
        # While v is clipped at 0, a push further down is dropped, as it is at a cap.
        largest = 0.0 if self.scale.action[0] < 0.0 else 1.0
        self.scale_gradient[0] = min(max(direction_loss * self.inverse_bound, -1.0), largest)
        self.scale.learn(self.scale_gradient)


class ScaleDirectionSpec(UnboundedSpec):
    """Plays a learned number times the action of a bounded bandit learner."""

    kind = "scale_direction"
    feedback = "bandit"
    under_noise = f"{EXACT}, unless it has a noise_floor"
    guarantee = "the scale's regret at M, plus M times the direction's regret, plus epsilon G"
    source = "van der Hoeven, Cutkosky and Luo 2020; Rumi et al. 2026, Algorithm 2"

    scale: Stack = option(means="a full-information learner, which runs in one dimension")
    direction: Stack = option(means="a bandit learner with bounded actions")
    noise_floor: Rate | None = option(
        None, means="under noise, the least scale, over noise / G; no path is then safe"
    )

    def stated_epsilon(self) -> float | None:
        return self.epsilon or self.scale.stated_epsilon()

    def plan(self, context: Context) -> Plan:
        epsilon, cap = self.epsilon_in(context), self.cap_in(context)
        shift = (self.noise_floor or 0.0) * context.noise
        shift = shift and min(max(shift, limits.NORM[0]), 0.999 * cap)
        scale_context = context.inner(
            dimension=1, epsilon=epsilon, **self.handed_down(cap - shift, context)
        )
        scale = plan_part(("scale",), self.scale, scale_context, Feedback.FULL)
        direction = plan_part(
            ("direction",), self.direction, context.inner(), Feedback.BANDIT, bounded=True
        )
        bound, floor = direction.norm_bound, min(epsilon / context.game.horizon, cap)
        if bound == 0:
            raise ConfigError.at("direction", "always plays zero; use one that learns, like corral")
        combined = ShiftedScaleDirection if shift else ScaleDirection
        plan = Plan.around(
            [scale, direction],
            context.dimension,
            stack=self.written(epsilon=epsilon, scale=scale.stack, direction=direction.stack),
            feedback=Feedback.BANDIT,
            build=lambda shared: combined(
                scale.build(shared), direction.build(shared), bound, shift or floor
            ),
            norm_bound=scale.norm_bound + shift if shift else max(scale.norm_bound, floor),
            reach=(scale.reach + shift) * direction.reach / bound,
            worst_loss=math.inf if shift else scale.worst_loss + epsilon,
        )
        return plan if shift else needing_exact_feedback(plan, context)
