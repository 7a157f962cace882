"""Learn how far to play and which way separately.

References: van der Hoeven, Cutkosky and Luo 2020; Rumi et al. 2026, Algorithm 2.
"""

from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.options import option
from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.vectors import assign, zeros
from lbandit_cli.learners.base import Learner
from lbandit_cli.learners.plan import Feedback, Plan, Setting, Stack, UnboundedSpec, plan_part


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

    def children(self) -> tuple[Learner, ...]:
        return self.scale, self.direction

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


class ScaleDirectionSpec(UnboundedSpec):
    """Plays a learned number times the action of a bounded bandit learner."""

    kind = "scale_direction"
    feedback = "bandit"
    guarantee = "the scale's regret at M, plus M times the direction's regret, plus epsilon G"
    source = "van der Hoeven, Cutkosky and Luo 2020; Rumi et al. 2026, Algorithm 2"

    scale: Stack = option(means="a full-information learner, which runs in one dimension")
    direction: Stack = option(means="a bandit learner with bounded actions")

    def stated_epsilon(self) -> float | None:
        return self.epsilon or self.scale.stated_epsilon()

    def plan(self, setting: Setting) -> Plan:
        epsilon, cap = self.epsilon_in(setting), self.cap_in(setting)
        scale_setting = setting.inner(dimension=1, cap=cap, epsilon=epsilon)
        scale = plan_part(("scale",), self.scale, scale_setting, Feedback.FULL)
        direction = plan_part(
            ("direction",), self.direction, setting.inner(), Feedback.BANDIT, bounded=True
        )
        bound, floor = direction.norm_bound, min(epsilon / setting.game_horizon, cap)
        if bound == 0:
            raise ConfigError.at("direction", "always plays zero; use one that learns, like corral")
        return Plan.around(
            [scale, direction],
            setting.dimension,
            stack=self.written(epsilon=epsilon, scale=scale.stack, direction=direction.stack),
            feedback=Feedback.BANDIT,
            build=lambda shared: ScaleDirection(
                scale.build(shared), direction.build(shared), bound, floor
            ),
            norm_bound=max(scale.norm_bound, floor),
            reach=scale.reach * direction.reach / bound,
            worst_loss=scale.worst_loss + epsilon,
        )
