"""A user's own class as the loss process, called back from the compiled loop."""

from typing import Self

from lbandit_cli.adversaries.base import Arms, Comparator, Losses
from lbandit_cli.adversaries.losses.python_means import PythonRewards
from lbandit_cli.adversaries.reward_range import RewardRange
from lbandit_cli.adversaries.specs import LossesSpec, SeededGame
from lbandit_cli.common.options import option
from lbandit_cli.kernels import virtual
from lbandit_cli.kernels.language.random import Stream
from lbandit_cli.kernels.language.vectors import assign
from lbandit_cli.plugins.objects import user_object
from lbandit_cli.plugins.user_class import Calls, Role, UserClassOptions


class PythonLosses(Losses):
    user: Calls
    has_drawn: bool

    def __init__(self, game: SeededGame, comparator: Comparator, spec: UserClassOptions) -> None:
        role = Role("loss", "vector", "vector")
        self.user = user = user_object(spec, game.code, role, **game.for_class(Stream.LOSSES))
        super().__init__(comparator, game.loss_bound, adaptive=hasattr(user.instance, "observe"))

    @virtual
    def draw(self) -> None:
        if self.adaptive and self.has_drawn:
            assign(self.user.given, 1.0, self.last_action, self.dimension)
            self.user.feed(0.0)
        self.has_drawn = True
        assign(self.user.given, 1.0, self.comparator.vector, self.dimension)
        self.failed = not self.user.fill(self.loss, self.loss_bound)

    def raise_failure(self) -> None:
        mend = "raise loss_bound, or shorten the losses"
        self.user.raise_failure(f"the loss_bound of {self.loss_bound:g}; {mend}")


class PythonLossesSpec(UserClassOptions, LossesSpec):
    """Your own class, with loss(comparator), or means(t, arms) on arms. If it adapts, it has
    observe(action). On arms it may have reward(mean) and observe(arm)."""

    depends_on = "code that sees the comparator and may see the learner"

    reward_range: RewardRange | None = option(
        None, means="on arms: [low, high], where every mean and reward lies (default [0, 1])"
    )

    def on_arms(self) -> Self:
        return self.model_copy(update={"reward_range": self.reward_range or [0.0, 1.0]})

    def gives_means(self) -> bool:
        return True

    def build_on(self, game: SeededGame, arms: Arms) -> Losses:
        return PythonRewards(game, arms, self)

    def build(self, game: SeededGame, comparator: Comparator) -> Losses:
        return PythonLosses(game, comparator, self)
