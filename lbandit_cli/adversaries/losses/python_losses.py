"""A user's own class as the loss process, called back from the compiled loop."""

from lbandit_cli.adversaries.base import Comparator, Losses
from lbandit_cli.adversaries.specs import LossesSpec, SeededGame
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
    """Your own class, with loss(comparator) and, if it adapts, observe(action)."""

    depends_on = "code that sees the comparator and may see the learner"

    def build(self, game: SeededGame, comparator: Comparator) -> Losses:
        return PythonLosses(game, comparator, self)
