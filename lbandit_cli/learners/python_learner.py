"""A user's own class as a learner, called back from the compiled loop."""

import math

from lbandit_cli.common import limits
from lbandit_cli.common.errors import ConfigError
from lbandit_cli.kernels.language.random import Stream, numpy_generator
from lbandit_cli.learners.base import Learner, Shared
from lbandit_cli.learners.plan import Feedback, LearnerSpec, Plan, Setting
from lbandit_cli.plugins.user_class import UserClassOptions, UserObject


class PythonLearner(Learner):
    def __init__(self, setting: Setting, shared: Shared, spec: "PythonLearnerSpec") -> None:
        super().__init__(setting.dimension, shared)
        self.max_norm = spec.max_norm or math.inf
        self.user = UserObject(
            spec,
            shared.code,
            dimension=setting.dimension,
            horizon=setting.horizon,
            loss_bound=setting.loss_bound,
            rng=numpy_generator(shared.seed, Stream.LEARNER, shared.generators_made),
        )
        shared.generators_made += 1

    def attend(self, *, more_rounds: bool = True) -> None:
        self.user.raise_failure()

    def _report_failure(self) -> None:
        if self.user.failure:
            self.shared.needs_python = True

    def reset(self) -> None:
        self.user.renew()
        self._report_failure()

    def act(self) -> None:
        if self.user.fill(self.action, "act"):
            size = math.hypot(*self.action.tolist())
            if size > min(self.max_norm * limits.ROUNDING, limits.NORM[1]):
                bound = min(self.max_norm, limits.NORM[1])
                self.user.fail(f"act() returned a norm of {size:g}, above the bound of {bound:g}")
        self._report_failure()

    def observe(self, loss: float) -> None:
        self.user.call("observe", loss)
        self._report_failure()


class PythonLearnerSpec(UserClassOptions, LearnerSpec):
    """Your own class, with act() and observe(loss). Its max_norm is checked, not imposed."""

    feedback = "bandit"
    guarantee = "yours"
    source = "docs/your-own-learner.md"

    def plan(self, setting: Setting) -> Plan:
        bound = self.max_norm or math.inf
        if bound > (setting.cap or math.inf) * limits.ROUNDING:
            message = "the max_norm around this learner cannot be imposed on your code"
            raise ConfigError.at("max_norm", f"{message}; state one here that is no larger")
        return Plan(
            stack=self.written(),
            feedback=Feedback.BANDIT,
            build=lambda shared: PythonLearner(setting, shared, self),
            norm_bound=bound,
            reach=bound,
            round_ns=15_000,
            state_bytes=8 * setting.dimension,
            divides_feedback=False,
            classes=(self.class_name,),
        )
