"""The instance behind the sqrt(d T) lower bound on the ball, once per segment."""

import math

import numpy as np

from lbandit_cli.adversaries.base import Arena, Comparator, Losses, LossesSpec
from lbandit_cli.common.options import Rate, option
from lbandit_cli.kernels import virtual
from lbandit_cli.kernels.language.random import Random, Stream


class LowerBound(Losses):
    """Each coordinate is +-G / sqrt(d): biased coins, so that no single round gives a sign away."""

    size: float
    rng: Random

    def __init__(self, arena: Arena, comparator: Comparator, size: float) -> None:
        super().__init__(arena, comparator)
        self.size, self.rng = size, Random(arena.seed, Stream.LOSSES)

    @virtual
    def draw(self) -> None:
        dimension, direction = self.dimension, self.comparator.direction
        bias = min(self.size * math.sqrt(dimension / self.comparator.segment_length), 1.0)
        magnitude = self.loss_bound / math.sqrt(dimension)
        for i in range(dimension):
            draw = 2.0 * self.rng.uniform() - 1.0
            self.loss[i] = math.copysign(magnitude, draw - bias * np.sign(direction[i]))


class LowerBoundSpec(LossesSpec):
    """Random signs whose mean is -size G sign(h) / sqrt(L) per coordinate, in a segment of L."""

    kind = "lower_bound"

    size: Rate = option(1.0, means="the mean of a coordinate, in units of G / sqrt(L)")

    def build(self, arena: Arena, comparator: Comparator) -> Losses:
        return LowerBound(arena, comparator, self.size)
