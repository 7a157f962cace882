"""Play the action whose reward could be the largest, or the best one for a sampled theta.

References: Abbasi-Yadkori, Pal and Szepesvari 2011; with a window, Cheung et al. 2019; with a
discount, Russac et al. 2019; with restarts, Zhao et al. 2020; sampling, Abeille and Lazaric 2017.
"""

import math
from typing import Annotated

from pydantic import PlainValidator

from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.options import Moderate, OpenFraction, Rounds, number, option
from lbandit_cli.kernels import inline, virtual
from lbandit_cli.kernels.language.vectors import add, assign, assign_direction
from lbandit_cli.learners.ball import BanditBallSpec
from lbandit_cli.learners.base import Learner, Shared
from lbandit_cli.learners.optimistic.optimism import SUBSPACE, Optimism
from lbandit_cli.learners.optimistic.regression import Regression
from lbandit_cli.learners.plan import Context, Plan


class LinUcb(Learner):
    fit: Regression
    optimism: Optimism
    noise: float
    log_odds: float  # 2 ln(1 / delta)
    width: float
    restart_every: int

    def __init__(self, dimension: int, shared: Shared, spec: "LinUcbSpec", noise: float) -> None:
        super().__init__(dimension, shared)
        self.fit = Regression(
            dimension, spec.regularization, spec.discount or 1.0, spec.window or 0
        )
        self.optimism = Optimism(self.fit, shared.rng)
        self.noise, self.log_odds = noise, -2 * math.log(spec.delta)
        self.width, self.restart_every = spec.width, spec.restart or 0
        self.reset()

    def report(self) -> dict[str, float]:
        return {"beta": self.beta(), "theta_length": math.hypot(*self.fit.theta.tolist())}

    @inline
    def beta(self) -> float:
        ridge, dimension = self.fit.ridge, self.dimension
        volume = dimension * math.log1p(self.fit.count / (ridge * dimension))
        return self.width * (math.sqrt(ridge) + self.noise * math.sqrt(self.log_odds + volume))

    @virtual
    def reset(self) -> None:
        self.fit.reset()
        self.optimism.reset()

    @virtual
    def act(self) -> None:
        self.optimism.find_action(self.beta(), self.action)

    @virtual
    def observe(self, loss: float) -> None:
        self.fit.take_round(self.action, -loss)
        if self.fit.rounds == self.restart_every:
            self.reset()


class LinTs(LinUcb):
    @virtual
    def act(self) -> None:
        dimension, beta = self.dimension, self.beta()
        assign(self.action, 1.0, self.fit.theta, dimension)
        for k in range(dimension):
            add(self.action, beta * self.shared.rng.normal(), self.fit.root[k], dimension)
        assign_direction(self.action, self.action, dimension)


class LinUcbSpec(BanditBallSpec):
    """LinUCB on a ball, which may forget by a discount, a window or restarts."""

    kind = "lin_ucb"
    under_noise = "it is made for noise"
    guarantee = "regret O~(d sqrt(T)) if the mean loss is fixed; sublinear in T if it forgets"
    source = "Abbasi-Yadkori et al. 2011; Cheung et al. 2019; Russac et al. 2019; Zhao et al. 2020"

    discount: OpenFraction | None = option(None, means="gamma: a round's weight after one more")
    window: Rounds | None = option(None, means="the number of past rounds that count")
    restart: Rounds | None = option(None, means="the rounds between fresh starts")
    regularization: Moderate = option(1.0, means="lambda: the ridge")
    delta: OpenFraction = option(0.01, means="the chance that the ellipsoid misses theta")
    noise: Annotated[float, PlainValidator(number(0, 1e200))] | None = option(
        None, means="the feedback's standard deviation (default: the game's, plus the losses')"
    )
    width: Moderate = option(1.0, means="a factor on beta; below 1 the guarantee is lost")

    def plan(self, context: Context) -> Plan:
        size = min(context.dimension, SUBSPACE)
        return self.plan_of(LinUcb, context, 100 + 12 * size**3 + size * context.dimension**2)

    def plan_of(self, rule: type[LinUcb], context: Context, choice_ns: float) -> Plan:
        d, radius = context.dimension, self.within_cap(self.radius, context)
        ways = [key for key in ("discount", "window", "restart") if getattr(self, key)]
        if len(ways) > 1:
            raise ConfigError.at(
                ways[1], f"cannot be combined with {ways[0]}; keep one way to forget"
            )
        noise = math.hypot(
            context.noise / radius, context.game.losses.spread(context.game.dimension)
        )
        if self.noise is not None:
            noise = self.noise / context.game.loss_bound / radius
        return self.on_its_ball(
            context,
            lambda shared: rule(d, shared, self, min(noise, 1e50)),
            round_ns=choice_ns + 50 + d * d * (5 + d if self.discount else 5),
            state_bytes=8 * (d + 4) * (5 * d + 2 * SUBSPACE + (self.window or 0)),
            needs_horizon=False,
        )


class LinTsSpec(LinUcbSpec):
    """Thompson sampling on a ball: the best action for theta plus beta times Gaussian noise."""

    kind = "lin_ts"
    guarantee = "regret O~(d^(3/2) sqrt(T)) if the mean loss is fixed"
    source = "Agrawal and Goyal 2013; Abeille and Lazaric 2017"

    def plan(self, context: Context) -> Plan:
        return self.plan_of(LinTs, context, 10 * context.dimension)
