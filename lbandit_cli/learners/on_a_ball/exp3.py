"""Exponential weights over arms with rewards in [0, 1].

References: Auer, Cesa-Bianchi, Freund and Schapire 2002: Exp3.S, and Exp3 where nothing is shared.
"""

import math

from lbandit_cli.kernels import State, Vector, inline, virtual
from lbandit_cli.kernels.language.random import Random
from lbandit_cli.kernels.language.vectors import zeros


class Exp3(State):
    """`exploration_rate` is the paper's gamma and `share` its alpha. The weights sum to one."""

    arms: int
    exploration_rate: float
    share: float
    rng: Random
    weights: Vector

    def __init__(self, arms: int, exploration_rate: float, share: float, rng: Random) -> None:
        self.arms, self.exploration_rate, self.share = arms, exploration_rate, share
        self.rng, self.weights = rng, zeros(arms)
        self.reset()

    @virtual
    def reset(self) -> None:
        for arm in range(self.arms):
            self.weights[arm] = 1.0 / self.arms

    @virtual
    def choose(self) -> int:
        if self.rng.uniform() < self.exploration_rate:
            return self.rng.below(self.arms)
        return self.rng.pick(self.weights, self.arms, 1.0)

    @inline
    def chance(self, arm: int) -> float:
        least = self.exploration_rate / self.arms
        return float((1.0 - self.exploration_rate) * self.weights[arm] + least)

    @virtual
    def reward(self, arm: int, value: float) -> None:
        self.reweigh(arm, self.exploration_rate / self.arms * value / self.chance(arm))

    @inline
    def reweigh(self, arm: int, exponent: float) -> None:
        weights, arms = self.weights, self.arms
        weights[arm] *= math.exp(exponent)
        shared, mass = math.e * self.share / arms, 0.0
        for other in range(arms):
            weights[other] += shared
            mass += weights[other]
        for other in range(arms):
            weights[other] /= mass
