"""What the losses that favour the comparator by a `gap` have in common."""

from typing import Annotated

from pydantic import PlainValidator

from lbandit_cli.adversaries.base import Comparator, Losses
from lbandit_cli.adversaries.specs import LossesSpec, SeededGame
from lbandit_cli.common.options import Fraction, number, option
from lbandit_cli.kernels import inline, virtual
from lbandit_cli.kernels.language.random import Random, Stream
from lbandit_cli.kernels.language.vectors import add


class Stochastic(Losses):
    signal: float
    noise: float
    rng: Random

    def __init__(
        self, game: SeededGame, comparator: Comparator, spec: "GapSpec", *, adaptive: bool = False
    ) -> None:
        super().__init__(comparator, game.loss_bound, adaptive=adaptive)
        size = game.loss_bound * (spec.size or 1.0)
        self.signal, self.noise = size * spec.gap, size * (1 - spec.gap)
        self.rng = Random(game.seed, Stream.LOSSES)

    @inline
    def add_signal(self) -> None:
        add(self.loss, -self.signal, self.comparator.direction, self.dimension)

    @inline
    def draw_stochastic(self) -> None:
        self.rng.on_sphere(self.loss, self.noise, self.dimension)
        self.add_signal()

    @virtual
    def draw(self) -> None:
        self.draw_stochastic()


class GapSpec(LossesSpec):
    gap: Fraction = option(0.3, means="the share of the loss that is signal, from 0 to 1")
    size: Annotated[float, PlainValidator(number(1e-12, 1))] | None = option(
        None, means="the longest loss, over G (default 1); less makes G a loose bound"
    )

    def spread(self, dimension: int) -> float:
        return (self.size or 1.0) * (1 - self.gap) * super().spread(dimension)
