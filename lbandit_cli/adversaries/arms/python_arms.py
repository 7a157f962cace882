"""A user's own class as the source of the arms."""

from lbandit_cli.adversaries.arms.random_arms import ArmCount
from lbandit_cli.adversaries.base import Arms
from lbandit_cli.adversaries.specs import ArmsSpec, SeededGame
from lbandit_cli.common import limits
from lbandit_cli.common.options import option
from lbandit_cli.kernels import virtual
from lbandit_cli.kernels.language.random import Stream
from lbandit_cli.plugins.objects import user_object
from lbandit_cli.plugins.user_class import Calls, Role, UserClassOptions

_LONGEST = limits.NORM[1]


class PythonArms(Arms):
    user: Calls

    def __init__(self, game: SeededGame, spec: "PythonArmsSpec") -> None:
        super().__init__(game.dimension, spec.count, is_axes=False, is_fresh=spec.fresh)
        role = Role("arms", "round", "", returns="arms", arm_count=spec.count)
        self.user = user_object(spec, game.code, role, **game.for_class(Stream.ARMS))
        if not spec.fresh:
            self.draw()
            self.raise_failure()

    @virtual
    def draw(self) -> None:
        self.user.round += 1
        self.failed = not self.user.fill_arms(self.coordinates, _LONGEST)

    def raise_failure(self) -> None:
        self.user.raise_failure(f"the limit of {_LONGEST:g}")


class PythonArmsSpec(UserClassOptions, ArmsSpec):
    """Your own class, whose arms(t) returns a K by d array for t = 1, 2, ..."""

    count: ArmCount = option(means="the number of arms K")
    fresh: bool = option(True, means="false: arms(1) is called once, and those arms stay")

    def arm_count(self, dimension: int) -> int:
        return self.count

    def is_fresh(self) -> bool:
        return self.fresh

    def build(self, game: SeededGame) -> Arms:
        return PythonArms(game, self)
