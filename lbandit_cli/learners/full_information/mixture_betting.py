"""Spread the wealth over bettors that each keep to one fraction.

References: Cover 1991 (the universal portfolio), on a grid of fractions.
"""

import math

import numpy as np

from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.options import option
from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.lanes import WIDTH, load, maximum, splat, store, total
from lbandit_cli.kernels.language.vectors import assign, dot, vector_of, zeros
from lbandit_cli.learners.base import Learner, Shared, numbered
from lbandit_cli.learners.full_information.capped import capped
from lbandit_cli.learners.plan import Context, Feedback, Plan, UnboundedSpec

_COUNT = 20  # The smallest fraction, 2^-20, serves up to the longest horizon.
_EVEN_SHARES = 6  # The shares of later fractions fall as 1 / j^2.
_LEAST = 1e-100  # A ruined share stays a normal float, which is far faster than a subnormal one.
_RESERVE, _REDEALT = 0.3, 0.1


class MixtureBetting(Learner):
    """`shares[j]` is the wealth that bets `fractions[j]` of itself, in units of epsilon."""

    epsilon: float
    fractions: Vector
    first_shares: Vector
    shares: Vector

    def __init__(self, shared: Shared, epsilon: float) -> None:
        super().__init__(1, shared)
        ranks = np.arange(1, _COUNT + 1)
        prior = 1.0 / np.maximum(ranks - _EVEN_SHARES + 1, 1) ** 2
        self.fractions, self.first_shares = vector_of(0.5**ranks), vector_of(prior / prior.sum())
        self.epsilon, self.shares = epsilon, zeros(_COUNT)
        self.reset()

    def report(self) -> dict[str, float]:
        wealth = float(self.shares.sum())
        return {"wealth": self.epsilon * wealth} | numbered("weight", self.shares / wealth)

    @virtual
    def reset(self) -> None:
        assign(self.shares, 1.0, self.first_shares, _COUNT)
        self.action[0] = self.epsilon * dot(self.shares, self.fractions, _COUNT)

    @virtual
    def learn(self, gradient: Vector) -> None:
        coin, bet = gradient[0], splat(0.0)
        for j in range(0, _COUNT, WIDTH):
            fractions = load(self.fractions, j)
            shares = maximum(load(self.shares, j) * (1.0 - coin * fractions), _LEAST)
            store(self.shares, j, shares)
            bet = bet + shares * fractions
        self.action[0] = self.epsilon * total(bet)


class RecoveringBetting(MixtureBetting):
    """It holds some of epsilon back, so that a long run of noise leaves it something to bet."""

    round: int
    reserve: float  # Not yet paid out.

    @virtual
    def reset(self) -> None:
        self.round, self.reserve = 0, _RESERVE / math.log(3.0)
        assign(self.shares, 1.0 - _RESERVE, self.first_shares, _COUNT)
        self.action[0] = self.epsilon * dot(self.shares, self.fractions, _COUNT)

    @virtual
    def learn(self, gradient: Vector) -> None:
        self.round += 1
        coin, wealth, bet = gradient[0], splat(0.0), splat(0.0)
        for j in range(0, _COUNT, WIDTH):
            shares = load(self.shares, j) * (1.0 - coin * load(self.fractions, j))
            store(self.shares, j, shares)
            wealth = wealth + shares
        dealt, reserve = _REDEALT / (self.round + 1.0), _RESERVE / math.log(self.round + 3.0)
        fresh, self.reserve = dealt * total(wealth) + (self.reserve - reserve), reserve
        for j in range(0, _COUNT, WIDTH):
            shares = (1.0 - dealt) * load(self.shares, j) + fresh * load(self.first_shares, j)
            store(self.shares, j, shares)
            bet = bet + shares * load(self.fractions, j)
        self.action[0] = self.epsilon * total(bet)


class MixtureBettingSpec(UnboundedSpec):
    """A scale learner that bets 1/2, 1/4, ... of its wealth side by side. It never falls below
    zero."""

    kind = "mixture_betting"
    feedback = "full, in one dimension"
    guarantee = "regret O~(u G sqrt(T)) for a fixed u >= 0; no path loses more than epsilon G"
    source = "after Cover 1991; docs/notes/betting-learners.md"

    recovers: bool | None = option(
        None, means="true: pay part of epsilon out slowly, and deal some wealth anew in each round"
    )

    def plan(self, context: Context) -> Plan:
        if context.dimension > 1:
            mend = "use it as a `scale`, or use coin_betting"
            raise ConfigError.at("kind", f"{self.kind} works in one dimension only; {mend}")
        epsilon = self.epsilon_in(context)
        rule = RecoveringBetting if self.recovers else MixtureBetting
        plan = Plan(
            stack=self.written(epsilon=epsilon),
            feedback=Feedback.FULL,
            build=lambda shared: rule(shared, epsilon),
            norm_bound=math.inf,
            reach=math.inf,
            round_ns=10,
            state_bytes=32 * _COUNT,
            worst_loss=epsilon,
            needs_horizon=False,
        )
        return capped(plan, self, context)
