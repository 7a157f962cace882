"""The instance behind the sqrt(d T) lower bound on the ball, once per segment."""

import math

import numpy as np

from lbandit_cli.adversaries.base import Comparator, Losses
from lbandit_cli.adversaries.specs import LossesSpec, SeededGame
from lbandit_cli.common.options import Rate, option
from lbandit_cli.kernels import virtual
from lbandit_cli.kernels.language.random import Random, Stream


class LowerBound(Losses):
    """Each coordinate is +-G / sqrt(d), by a biased coin; if continuous, times a uniform share.

    Either way its mean is the same, as far as the range allows.
    """

    size: float
    continuous: bool
    rng: Random

    def __init__(
        self, game: SeededGame, comparator: Comparator, size: float, continuous: bool
    ) -> None:
        super().__init__(comparator, game.loss_bound)
        self.continuous = continuous
        self.size, self.rng = size * (2 if continuous else 1), Random(game.seed, Stream.LOSSES)

    @virtual
    def draw(self) -> None:
        dimension, direction = self.dimension, self.comparator.direction
        bias = min(self.size * math.sqrt(dimension / self.comparator.segment_length), 1.0)
        magnitude = self.loss_bound / math.sqrt(dimension)
        for i in range(dimension):
            draw = 2.0 * self.rng.uniform() - 1.0
            self.loss[i] = math.copysign(magnitude, draw - bias * np.sign(direction[i]))
            if self.continuous:
                self.loss[i] *= self.rng.uniform()


class LowerBoundSpec(LossesSpec):
    """Random signs with a faint bias, as in the proof of the lower bound. Their mean is -size G
    sign(h) / sqrt(L) per coordinate, in a segment of L. With signs alone it is not a hard instance:
    one look at w = (1, 1/2, 1/4, ...) reveals the whole loss. `continuous` closes that door."""

    kind = "lower_bound"
    directions = "corners"

    size: Rate = option(1.0, means="the mean of a coordinate, in units of G / sqrt(L)")
    continuous: bool | None = option(None, means="true: each sign has a uniform random size")

    def build(self, game: SeededGame, comparator: Comparator) -> Losses:
        return LowerBound(game, comparator, self.size, bool(self.continuous))
