"""Arms that are drawn from the seed, once or in every round."""

from typing import Annotated

from pydantic import PlainValidator

from lbandit_cli.adversaries.base import Arms
from lbandit_cli.adversaries.specs import ArmsSpec, SeededGame
from lbandit_cli.common import limits
from lbandit_cli.common.options import one_of, option, whole
from lbandit_cli.kernels import virtual
from lbandit_cli.kernels.language.lanes import WIDTH, load, maximum, splat, sqrt, store
from lbandit_cli.kernels.language.random import Random, Stream

ArmCount = Annotated[int, PlainValidator(whole(1, limits.ARMS))]


class RandomArms(Arms):
    is_sphere: bool
    rng: Random

    def __init__(self, game: SeededGame, spec: "RandomArmsSpec") -> None:
        super().__init__(game.dimension, spec.count, is_axes=False, is_fresh=spec.fresh)
        self.is_sphere, self.rng = spec.law == "sphere", Random(game.seed, Stream.ARMS)
        if not spec.fresh:
            self.draw()

    @virtual
    def draw(self) -> None:
        dimension, count, coordinates = self.dimension, self.count, self.coordinates
        for i in range(dimension):
            row = coordinates[i]
            if self.is_sphere:
                for k in range(count):
                    row[k] = self.rng.normal()
            else:
                self.rng.fill_uniform(row, count)
                for k in range(count):
                    row[k] = 2.0 * row[k] - 1.0
        for k in range(0, count, WIDTH):
            squares = splat(0.0)
            for i in range(dimension):
                squares = squares + load(coordinates[i], k) * load(coordinates[i], k)
            shrink = 1.0 / sqrt(maximum(squares, 1e-200 if self.is_sphere else 1.0))
            for i in range(dimension):
                store(coordinates[i], k, shrink * load(coordinates[i], k))


class RandomArmsSpec(ArmsSpec):
    """Random vectors of length at most 1. Under one seed, all learners meet the same ones."""

    kind = "random"

    count: ArmCount = option(means="the number of arms K")
    fresh: bool = option(False, means="true: new arms in every round")
    law: Annotated[str, one_of("sphere", "cube")] = option(
        "sphere", means="sphere; or cube: uniform on [-1, 1]^d, and shortened to length 1 if longer"
    )

    def arm_count(self, dimension: int) -> int:
        return self.count

    def is_fresh(self) -> bool:
        return self.fresh

    def build(self, game: SeededGame) -> Arms:
        return RandomArms(game, self)
