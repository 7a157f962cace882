"""Exponential weights over Exp3.S learners, all of which learn from every round.

References: Auer, Cesa-Bianchi, Freund and Schapire 2002; the bonus, Luo et al. 2022, Section 3.
"""

import math
from collections.abc import Sequence

from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.options import Rate, option
from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import assign, clear, zeros
from lbandit_cli.learners.base import Learner, Shared, numbered
from lbandit_cli.learners.combinators.combination import Combination
from lbandit_cli.learners.on_a_ball.exp3s import Exp3SOnArms, Exp3sSpec
from lbandit_cli.learners.on_arms.spec import OnArmsSpec
from lbandit_cli.learners.plan import Context, Plan, Stacks, plan_parts


class Exp4(Combination):
    """`chances` is the mixture q of the bases' distributions over the arms."""

    bases: tuple[Exp3SOnArms, ...]
    rate: float
    has_bonus: bool
    lags: Vector  # Each base's estimated loss, less the leader's.
    weights: Vector
    chances: Vector

    def __init__(self, bases: Sequence[Exp3SOnArms], rate: float, has_bonus: bool) -> None:
        super().__init__(bases)
        self.bases, self.rate, self.has_bonus = tuple(bases), rate, has_bonus
        self.lags, self.weights = zeros(self.count), zeros(self.count)
        self.chances = zeros(self.shared.arms.count)

    def report(self) -> dict[str, float]:
        return numbered("weight", self.weights[: self.count])

    @virtual
    def reset(self) -> None:
        self.reset_parts()
        clear(self.lags, self.count)

    @virtual
    def act(self) -> None:
        arms, mass = self.shared.arms.count, 0.0
        for i in range(self.count):
            self.weights[i] = math.exp(-self.rate * self.lags[i])
            mass += self.weights[i]
        assign(self.weights, 1.0 / mass, self.weights, self.count)
        clear(self.chances, arms)
        for i in range(self.count):
            for k in range(arms):
                self.chances[k] += self.weights[i] * self.bases[i].bandit.chance(k)
        self.arm = self.shared.rng.pick(self.chances, arms, 1.0)

    @virtual
    def observe(self, loss: float) -> None:
        arm, least = self.arm, math.inf
        estimate = (1.0 - self.shared.arms.unit_reward(loss)) / self.chances[arm]
        for i in range(self.count):
            base = self.bases[i].bandit
            step = base.exploration_rate / base.arms
            self.lags[i] += base.chance(arm) * estimate
            if self.has_bonus:
                self.lags[i] -= step * self._variance(i)
            least = min(least, self.lags[i])
            base.reweigh(arm, min(max(-step * estimate, -300.0), 300.0))
        for i in range(self.count):
            self.lags[i] -= least

    @inline
    def _variance(self, i: int) -> float:
        """What playing from the mixture, and not from its own distribution, costs base i."""
        variance = 0.0
        for k in range(self.shared.arms.count):
            variance += self.bases[i].bandit.chance(k) / self.chances[k]
        return variance


class Exp4Spec(OnArmsSpec):
    """EXP4 over exp3s bases. It plays from their mixture, and every base learns from each round."""

    kind = "exp4"
    under_noise = "it still learns, more slowly"
    guarantee = "none for these rates; the paper gives O(T^(2/3)) for such a scheme"
    source = "Auer, Cesa-Bianchi, Freund and Schapire 2002; Luo et al. 2022, Section 3"

    of: Stacks = option(means="a list of exp3s learners")
    rate: Rate | None = option(None, means="the master's step (default sqrt(ln N / (4 K T)))")
    bonus: bool = option(False, means="true: credit each base with the variance that it is caused")

    def plan(self, context: Context) -> Plan:
        inner, bases = context.inner(), []
        for index, spec in enumerate(self.of):
            if not isinstance(spec, Exp3sSpec):
                raise ConfigError.at(("of", index), f"must be exp3s, not {spec.kind}")
            bases.append(spec)
        parts = plan_parts(bases, inner)
        tuned = math.sqrt(math.log(len(bases)) / (4 * context.game.arm_count * context.horizon))

        def build(shared: Shared) -> Learner:
            built = [Exp3SOnArms(inner, shared, spec) for spec in bases]
            return Exp4(built, self.rate or tuned, self.bonus)

        return self.on_arms(build, parts, stack=self.written(of=[part.stack for part in parts]))
