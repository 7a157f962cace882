"""Play a fraction of the wealth won so far.

References: Cutkosky and Orabona 2018, Algorithm 1 (newton); Orabona and Pal 2016 (kt).
"""

import math
from typing import Annotated

from pydantic import PlainValidator

from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.options import number, one_of, option
from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.vectors import add, assign, clear, dot, zeros
from lbandit_cli.learners.base import Learner, Shared
from lbandit_cli.learners.full_information.capped import capped
from lbandit_cli.learners.plan import Context, Feedback, Plan, UnboundedSpec

_NEWTON_STEP = 2 / (2 - math.log(3))


class NewtonBetting(Learner):
    """Online Newton steps on the log wealth. `fraction` is c and `curvature` is A."""

    epsilon: float
    wealth: float
    fraction: float
    first_curvature: float
    curvature: float

    def __init__(self, shared: Shared, epsilon: float, first_curvature: float) -> None:
        super().__init__(1, shared)
        self.epsilon, self.first_curvature = epsilon, first_curvature
        self.reset()

    def report(self) -> dict[str, float]:
        return {"wealth": self.wealth, "fraction": self.fraction}

    @virtual
    def reset(self) -> None:
        self.wealth, self.fraction, self.curvature = self.epsilon, 0.0, self.first_curvature
        self.action[0] = 0.0

    @virtual
    def learn(self, gradient: Vector) -> None:
        growth = 1.0 - gradient[0] * self.fraction
        slope = gradient[0] / growth
        self.wealth *= growth
        self.curvature += slope * slope
        self.fraction = min(max(self.fraction - _NEWTON_STEP * slope / self.curvature, -0.5), 0.5)
        self.action[0] = self.fraction * self.wealth


class KtBetting(Learner):
    """The Krichevsky-Trofimov bet: the past gains' sum over the number of the round."""

    epsilon: float
    wealth: float
    gain: Vector
    round: int

    def __init__(self, dimension: int, shared: Shared, epsilon: float) -> None:
        super().__init__(dimension, shared)
        self.epsilon, self.gain = epsilon, zeros(dimension)
        self.reset()

    def report(self) -> dict[str, float]:
        return {"wealth": self.wealth}

    @virtual
    def reset(self) -> None:
        self.wealth, self.round = self.epsilon, 1
        clear(self.gain, self.dimension)
        clear(self.action, self.dimension)

    @virtual
    def learn(self, gradient: Vector) -> None:
        self.wealth -= dot(gradient, self.action, self.dimension)
        add(self.gain, -1.0, gradient, self.dimension)
        self.round += 1
        assign(self.action, self.wealth / self.round, self.gain, self.dimension)


class CoinBettingSpec(UnboundedSpec):
    """Bets a learned fraction of its wealth, which starts at epsilon."""

    kind = "coin_betting"
    feedback = "full"
    guarantee = "regret O~(|u| G sqrt(T)) for a fixed u; no path loses more than epsilon G"
    source = "Cutkosky and Orabona 2018 (newton); Orabona and Pal 2016 (kt)"

    rule: Annotated[str, one_of("newton", "kt")] | None = option(
        None, means="newton (one dimension only, and the default there) or kt"
    )
    caution: Annotated[float, PlainValidator(number(1, 1e12))] = option(
        1.0, means="newton's first curvature A_0: the larger, the slower its first bets grow"
    )

    def plan(self, context: Context) -> Plan:
        dimension, epsilon = context.dimension, self.epsilon_in(context)
        rule = self.rule or ("newton" if dimension == 1 else "kt")
        if rule == "newton" and dimension > 1:
            raise ConfigError.at(
                "rule", f"newton works in one dimension, not {dimension}; use `rule: kt`"
            )
        if rule == "kt" and self.caution != 1:
            raise ConfigError.at("caution", "belongs to `rule: newton`; remove it")
        plan = Plan(
            stack=self.written(epsilon=epsilon, rule=rule),
            feedback=Feedback.FULL,
            build=lambda shared: (
                NewtonBetting(shared, epsilon, self.caution)
                if rule == "newton"
                else KtBetting(dimension, shared, epsilon)
            ),
            norm_bound=math.inf,
            reach=math.inf,
            round_ns=15 + dimension,
            state_bytes=32 * dimension,
            worst_loss=epsilon,
            needs_horizon=False,
        )
        return capped(plan, self, context)
