"""A user's own class as the loss process, called back from the compiled loop."""

import math

from lbandit_cli.adversaries.base import Arena, Comparator, Losses, LossesSpec
from lbandit_cli.common.limits import ROUNDING
from lbandit_cli.kernels.language.random import Stream, numpy_generator
from lbandit_cli.plugins.user_class import UserClassOptions, UserObject


class PythonLosses(Losses):
    def __init__(self, arena: Arena, comparator: Comparator, spec: UserClassOptions) -> None:
        self.user = UserObject(
            spec,
            arena.code,
            dimension=arena.dimension,
            horizon=arena.horizon,
            loss_bound=arena.loss_bound,
            rng=numpy_generator(arena.seed, Stream.LOSSES),
        )
        super().__init__(arena, comparator, adaptive=hasattr(self.user.instance, "observe"))
        self.has_drawn = False

    def draw(self) -> None:
        if self.adaptive and self.has_drawn:
            self.user.call("observe", self.last_action[: self.dimension].copy())
        self.has_drawn = True
        if self.user.fill(self.loss, "loss", self.comparator.vector[: self.dimension].copy()):
            size = math.hypot(*self.loss.tolist())
            if size > self.loss_bound * ROUNDING:
                self.user.fail(
                    f"loss() returned a norm of {size!r}, above the loss_bound of "
                    f"{self.loss_bound:g}; raise loss_bound, or shorten the losses"
                )
        self.failed = self.user.failure is not None

    def raise_failure(self) -> None:
        self.user.raise_failure()


class PythonLossesSpec(UserClassOptions, LossesSpec):
    """Your own class, with loss(comparator) and, if it adapts, observe(action)."""

    depends_on = "code that sees the comparator and may see the learner"

    def build(self, arena: Arena, comparator: Comparator) -> Losses:
        return PythonLosses(arena, comparator, self)
