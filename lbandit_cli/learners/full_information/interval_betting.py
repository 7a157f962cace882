"""A point of [-1, 1] with low regret on every interval of rounds: a strongly adaptive learner.

References: Jun, Orabona, Wright and Willett 2017 (CBCE), over gradient descents.
"""

import math

from lbandit_cli.kernels import State, Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import zeros

_LEVELS = 63


class IntervalBetting(State):
    """Level k has one expert at a time, which lives from a multiple of 2^k to the next.

    Each expert's weight is a Krichevsky-Trofimov bet on the rounds in which it beats the mixture.
    """

    point: float
    round: int
    levels: int
    points: Vector
    steps: Vector
    priors: Vector
    ages: Vector
    gains: Vector
    wealth: Vector
    bets: Vector

    def __init__(self) -> None:
        self.points, self.steps, self.priors, self.ages, self.gains, self.wealth, self.bets = (
            zeros(_LEVELS) for _ in range(7)
        )

    @virtual
    def reset(self) -> None:
        self.point, self.round, self.levels = 0.0, 0, 0
        self._begin_round()

    @virtual
    def learn(self, gradient: float) -> None:
        for k in range(self.levels):
            coin = 0.5 * gradient * (self.point - self.points[k])
            if self.bets[k] <= 0.0:
                coin = max(coin, 0.0)
            self.wealth[k] += coin * self.bets[k]
            self.gains[k] += coin
            self.ages[k] += 1.0
            self.points[k] = min(max(self.points[k] - self.steps[k] * gradient, -1.0), 1.0)
        self._begin_round()

    @inline
    def _begin_round(self) -> None:
        self.round += 1
        if self.round == 1 << self.levels:
            self.steps[self.levels] = 2.0 / math.sqrt(self.round)
            self.levels += 1
        mass = weighted = prior_mass = by_prior = 0.0
        for k in range(self.levels):
            if self.round & ((1 << k) - 1) == 0:
                self.priors[k] = 1.0 / (float(self.round) * self.round * self.levels)
                self.points[k], self.ages[k] = self.point, 1.0
                self.gains[k], self.wealth[k] = 0.0, 1.0
            self.bets[k] = self.gains[k] / self.ages[k] * self.wealth[k]
            weight = self.priors[k] * max(self.bets[k], 0.0)
            mass += weight
            weighted += weight * self.points[k]
            prior_mass += self.priors[k]
            by_prior += self.priors[k] * self.points[k]
        self.point = weighted / mass if mass > 0.0 else by_prior / prior_mass
