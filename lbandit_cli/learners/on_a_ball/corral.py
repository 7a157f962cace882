"""A linear bandit on the unit ball that is told the number of switches.

References: Luo, Zhang, Zhao and Zhou 2022, Algorithm 2 and Theorem 1, with p = 2.
"""

import math
from typing import Annotated, Any, Self

from pydantic import model_validator

from lbandit_cli.common.options import Count, OpenFraction, Rate, canonical, one_of, option
from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.lanes import WIDTH, exp, load, splat, store, total
from lbandit_cli.kernels.language.vectors import assign, clear, padded, zeros
from lbandit_cli.learners.base import Shared, TunedLearner
from lbandit_cli.learners.on_a_ball.barrier_descent import BarrierSpec
from lbandit_cli.learners.on_a_ball.corral_bases import Bases
from lbandit_cli.learners.on_a_ball.corral_design import Design
from lbandit_cli.learners.on_a_ball.corral_rates import practical_rates
from lbandit_cli.learners.plan import Context, Plan, Slowdown

Pool = Annotated[str, one_of("full", "pruned")]
POOL_MEANS = "full: a base per round, proved, time quadratic in T; pruned: 2 log2 T, measured only"
Constants = Annotated[str, one_of("proved", "practical")]
CONSTANTS_MEANS = "proved (default); or practical: our variant, with far less regret, and no proof"
_FULL_POOL = Slowdown(
    "the full pool's time is quadratic in the horizon",
    "`pool: pruned` is far faster and smaller, but measured rather than proved",
)


def with_practical_defaults(given: Any, **defaults: object) -> Any:
    """The options as typed, with the defaults that `constants: practical` brings."""
    is_practical = canonical(str(given.get("constants"))) == "practical"
    return {**defaults, **given} if is_practical else given


def _capacity(horizon: int, pool: str) -> int:
    return horizon if pool == "full" else 1 + 2 * horizon.bit_length()


class Corral(TunedLearner):
    """Exponential weights over `bases`. Slots that hold no base have weight zero.

    In the paper's symbols `weights` is p, `solved` is the estimate l-bar, and `rest` is
    1 - sum of q_i |a_i|. All unborn slots of the full pool share `unborn_weight`.
    """

    pruned: bool
    base_rate: float
    meta_rate: float
    mixing_rate: float
    exploration_rate: float
    bias_scale: float
    bases: Bases
    design: Design
    weights: Vector
    unborn_weight: float
    live_weight: float
    rest: float
    round: int
    axis: int  # The axis that a base explored in this round, or -1.
    solved: Vector
    exponents: Vector  # Of the weights' update.

    def __init__(self, context: Context, shared: Shared, spec: "CorralSpec") -> None:
        super().__init__(context.dimension, shared)
        self.spec, self.pruned, self.solved = spec, spec.pool == "pruned", zeros(self.dimension)
        self.start(context.horizon)

    def tune(self) -> None:
        d, horizon = self.dimension, self.horizon
        spec = self.spec.with_constants(d, horizon)
        segments = spec.switches + 1
        self.base_rate, largest_dual = spec.base_tuning(d, horizon, segments)
        meta_rate = min(math.sqrt(segments / (d * horizon)), 1 / (16 * d), 1 / 32)
        self.meta_rate = spec.meta_rate or meta_rate
        self.mixing_rate = spec.mixing_rate or 1 / horizon
        self.exploration_rate = spec.exploration_rate or min(8 * d * self.meta_rate, 0.5)
        bias = spec.bias_coefficient or 1 / (4 * math.sqrt(d * segments * horizon))
        self.bias_scale = 1 / (bias * horizon * (1 - self.exploration_rate))

        capacity = _capacity(horizon, spec.pool)
        self.weights, self.exponents = zeros(capacity), zeros(capacity)
        self.bases = Bases(d, capacity, largest_dual, self.shared.rng)
        self.design = Design(self.bases, self.weights, self.exploration_rate / d)

    def __setstate__(self, values: dict[str, Any]) -> None:
        # Released pickles lack the exponents.
        super().__setstate__({"exponents": zeros(len(values["weights"]))} | values)

    def report(self) -> dict[str, float]:
        return {"point_length": 1.0 - self.rest, "largest_weight": float(self.weights.max())}

    @virtual
    def reset(self) -> None:
        clear(self.weights, self.bases.count)
        self.bases.count = 0
        self.round, self.unborn_weight = 0, 1.0 / self.horizon

    @virtual
    def act(self) -> None:
        bases, rng = self.bases, self.shared.rng
        self._start_base()
        bases.draw_offers()
        mass, length = splat(0.0), splat(0.0)
        for k in range(0, bases.count, WIDTH):
            mass = mass + load(self.weights, k)
            length = length + load(self.weights, k) * load(bases.lengths, k)
        self.live_weight = total(mass)
        self.rest = 1.0 - total(length) / self.live_weight

        if rng.uniform() < self.exploration_rate:
            axis, sign = rng.signed_axis(self.dimension)
            clear(self.action, self.dimension)
            self.action[axis], self.axis = sign, -1
        else:
            picked = rng.pick(self.weights, bases.count, self.live_weight)
            for i in range(self.dimension):
                self.action[i] = bases.offers[i][picked]
            self.axis = int(bases.axes[picked])

    @virtual
    def observe(self, loss: float) -> None:
        trusted = 1.0 - self.exploration_rate
        assign(self.solved, loss, self.action, self.dimension)
        if loss != 0.0:
            self.design.solve(trusted / self.live_weight, self.solved)
        self._reweigh()
        if self.axis >= 0 and loss != 0.0:
            estimate = self.dimension * loss * self.action[self.axis] / (trusted * self.rest)
            self.bases.descend(self.axis, self.base_rate * estimate)

    @inline
    def _start_base(self) -> None:
        self.round += 1
        slot, weight = self.round - 1, self.unborn_weight
        if self.pruned and self.round == 1:
            weight = 1.0
        elif self.pruned:
            # A base lives for 4 low(t) rounds, so two slots per value of low(t) take turns.
            level = 0
            while not (self.round >> level) & 1:
                level += 1
            slot = 1 + 2 * level + ((self.round >> (level + 1)) & 1)
            weight = self.mixing_rate * (1 << level)
        self.bases.start(slot)
        self.weights[slot] = weight

    @inline
    def _reweigh(self) -> None:
        bases, weights, solved = self.bases, self.weights, self.solved
        dimension, count = self.dimension, bases.count
        bias, rate = self.bias_scale / self.rest, self.meta_rate
        mean_cost, mass = splat(0.0), splat(0.0)
        for k in range(0, count, WIDTH):
            costs = bias * (load(bases.lengths, k) - 1.0)
            for i in range(dimension):
                costs = costs + solved[i] * load(bases.offers[i], k)
            mean_cost = mean_cost + load(weights, k) * costs
            store(self.exponents, k, -rate * costs)
        # In a loop of their own, the processor works on several of these long chains at once.
        for k in range(0, count, WIDTH):
            updated = load(weights, k) * exp(load(self.exponents, k))
            store(weights, k, updated)
            mass = mass + updated
        if self.pruned:
            assign(weights, 1.0 / total(mass), weights, count)
            return

        exponent = -rate * total(mean_cost) / self.live_weight
        unborn = self.unborn_weight * math.exp(min(max(exponent, -300.0), 300.0))
        kept = (1.0 - self.mixing_rate) / (total(mass) + (self.horizon - count) * unborn)
        shared = self.mixing_rate / self.horizon
        self.unborn_weight = kept * unborn + shared
        for k in range(0, count, WIDTH):
            store(weights, k, kept * load(weights, k) + shared)
        for k in range(count, padded(count)):
            weights[k] = 0.0


class CorralSpec(BarrierSpec):
    """Luo et al.'s learner on a ball, which is told the number of switches. It puts exponential
    weights on barrier_descent learners started in different rounds."""

    kind = "corral"
    guarantee = "full pool: expected regret O~(G sqrt(d (1 + S) T)) on the unit ball, if told S"
    source = "Luo, Zhang, Zhao and Zhou 2022, Algorithm 2"

    switches: Count = option(0, means="the number of switches that it is tuned for")
    pool: Pool = option("full", means=POOL_MEANS)
    meta_rate: Rate | None = option(None, means="epsilon: the step size of the weights")
    mixing_rate: OpenFraction | None = option(None, means="mu: the weight given to new bases")
    exploration_rate: OpenFraction | None = option(None, means="beta: the chance of a random axis")
    bias_coefficient: Rate | None = option(None, means="lambda: the inverse size of the bias")
    constants: Constants | None = option(None, means=f"{CONSTANTS_MEANS}; it prunes the pool")

    @model_validator(mode="before")
    @classmethod
    def _fill_defaults(cls, given: Any) -> Any:
        return with_practical_defaults(given, pool="pruned")

    def with_constants(self, dimension: int, horizon: int) -> Self:
        """With the practical value of each rate that is not stated, if those are asked for."""
        if self.constants != "practical":
            return self
        rates = practical_rates(dimension, horizon, self.switches + 1)._asdict()
        return self.model_copy(update={k: getattr(self, k) or rate for k, rate in rates.items()})

    def plan(self, context: Context) -> Plan:
        d, capacity = context.dimension, _capacity(context.horizon, self.pool)
        live = capacity / 2 if self.pool == "full" else capacity
        rank = min(d, capacity)
        return self.on_its_ball(
            context,
            lambda shared: Corral(context, shared, self),
            round_ns=100 + live * (4 + 0.6 * d + 0.03 * d * rank),
            state_bytes=8 * (capacity * (2 * d + 4) + 2 * d * rank),
            slowdown=_FULL_POOL if self.pool == "full" else None,
        )
