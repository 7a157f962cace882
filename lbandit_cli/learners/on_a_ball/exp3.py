"""Exponential weights over arms with rewards in [0, 1].

References: Auer, Cesa-Bianchi, Freund and Schapire 2002: Exp3.S, and Exp3 where nothing is shared.
"""

import math
from typing import Any

import numpy as np

from lbandit_cli.kernels import State, Vector, inline, virtual
from lbandit_cli.kernels.language.random import Random
from lbandit_cli.kernels.language.vectors import zeros

# It survives the largest step down, e^-300, and after the largest step up it still counts as 0.
_FLOOR = 1e-170


class Exp3(State):
    """`exploration_rate` is the paper's gamma and `share` its alpha. The weights sum to one.

    Where nothing is shared, a weight could underflow and never come back. So it stops at a floor,
    and `debts` holds the logarithm of how much lower it really is.
    """

    arms: int
    exploration_rate: float
    share: float
    rng: Random
    weights: Vector
    debts: Vector

    def __init__(self, arms: int, exploration_rate: float, share: float, rng: Random) -> None:
        self.arms, self.exploration_rate, self.share = arms, exploration_rate, share
        self.rng, self.weights, self.debts = rng, zeros(arms), zeros(arms)
        self.reset()

    def __setstate__(self, values: dict[str, Any]) -> None:
        super().__setstate__({"debts": zeros(values["arms"])} | values)  # Released ones have none.

    def true_weights(self) -> Vector:
        with np.errstate(under="ignore"):
            return (self.weights * np.exp(-self.debts))[: self.arms]

    @virtual
    def reset(self) -> None:
        for arm in range(self.arms):
            self.weights[arm], self.debts[arm] = 1.0 / self.arms, 0.0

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
        if shared == 0.0:
            self._settle_debts()

    @inline
    def _settle_debts(self) -> None:
        for arm in range(self.arms):
            if self.debts[arm] > 0.0 or 0.0 < self.weights[arm] < _FLOOR:
                debt = self.debts[arm] - math.log(self.weights[arm] / _FLOOR)
                self.weights[arm] = _FLOOR * math.exp(-min(debt, 0.0))
                self.debts[arm] = max(debt, 0.0)
