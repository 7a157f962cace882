"""Play the arm whose fitted chance plus a bonus is largest, or the best one for a sampled theta.

References: Filippi, Cappe, Garivier and Szepesvari 2010; forgetting, Russac, Cappe and Garivier
2020; sampling, Kveton et al. 2020.
"""

import math

from lbandit_cli.adversaries.reward_laws.logistic import logistic
from lbandit_cli.common.options import Moderate, Width, option
from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.lanes import WIDTH, load, store
from lbandit_cli.kernels.language.vectors import add, assign, dot, zeros
from lbandit_cli.learners.base import Learner, Shared
from lbandit_cli.learners.forgetting import ForgettingSpec
from lbandit_cli.learners.logistic.fit import chances_of
from lbandit_cli.learners.logistic.memories import CountedArms, History, Memory, span_of
from lbandit_cli.learners.on_arms.counts import Counts
from lbandit_cli.learners.on_arms.spec import OnArmsSpec, deviation_scale
from lbandit_cli.learners.optimistic.lin_ucb import Beta, doubts_about_ridge
from lbandit_cli.learners.optimistic.regression import width_of
from lbandit_cli.learners.plan import Context, Plan, Plays, Slowdown

_REFITS = Slowdown(
    "on arms that change, each round fits all the rounds that it remembers",
    "a short `window` bounds that",
)


class GlmUcb(Learner):
    """Rewards are `Arms.unit_reward`. There is one fit, or on classes one for each."""

    fits: tuple[Memory, ...]
    fit_count: int
    scale: float
    beta_grows: bool
    discount: float
    window: int
    restart_every: int
    rounds: int
    remembered: float  # The sum of the rounds' weights.
    indices: Vector
    widths: Vector
    products: Vector

    def __init__(self, context: Context, shared: Shared, spec: "GlmUcbSpec") -> None:
        super().__init__(context.dimension, shared)
        self.fits, self.scale = spec.memories(context, shared), spec.scale_in(context)
        self.fit_count = len(self.fits)
        self.beta_grows, self.restart_every = spec.beta is None, spec.restart or 0
        self.discount, self.window = spec.discount or 1.0, spec.window or 0
        self.indices, self.widths, self.products = (zeros(shared.arms.count) for _ in range(3))
        self.reset()

    def report(self) -> dict[str, float]:
        return {"theta_length": math.hypot(*(x for fit in self.fits for x in fit.theta.tolist()))}

    def attend(self, *, more_rounds: bool = True) -> None:
        for fit in self.fits:
            fit.make_room()

    @inline
    def restart_if_due(self) -> None:
        if 0 < self.restart_every <= self.rounds:
            self.reset()
            self.shared.restarts += 1

    @inline
    def beta(self) -> float:
        if self.beta_grows:
            return self.scale * math.sqrt(0.5 * math.log(1.0 + self.remembered))
        return self.scale

    @virtual
    def reset(self) -> None:
        for k in range(self.fit_count):
            self.fits[k].forget_rounds()
        self.rounds, self.remembered = 0, 0.0

    @virtual
    def fill_indices(self) -> None:
        arms, fit, beta = self.shared.arms, self.fits[0], self.beta()
        fit.refit()
        fit.invert(fit.weights)
        arms.put_widths(self.widths, fit.root, self.products)
        arms.put_products(self.products, fit.theta)
        for k in range(0, arms.count, WIDTH):
            store(self.indices, k, chances_of(load(self.products, k)) + beta * load(self.widths, k))

    @virtual
    def act(self) -> None:
        self.restart_if_due()
        self.fill_indices()
        self.arm = self.shared.rng.argmax(self.indices, self.shared.arms.count)

    @virtual
    def observe(self, loss: float) -> None:
        self.observe_forced(self.arm, loss)

    @virtual
    def observe_forced(self, arm: int, loss: float) -> None:
        self.restart_if_due()
        self.rounds += 1
        if not 0 < self.window < self.rounds:
            self.remembered = self.discount * self.remembered + 1.0
        reward = self.shared.arms.unit_reward(loss)
        for k in range(self.fit_count):
            self.fits[k].remember(arm, reward)
            self.shared.needs_python |= self.fits[k].is_out_of_room() != 0

    @virtual
    def optimistic_reward(self) -> float:
        return float(self.indices[self.arm])


class GlmTs(GlmUcb):
    @virtual
    def fill_indices(self) -> None:
        dimension, fit, drawn = self.dimension, self.fits[0], self.action
        fit.refit()
        assign(drawn, 1.0, fit.theta, dimension)
        for k in range(dimension):
            add(drawn, self.scale * self.shared.rng.normal(), fit.root[k], dimension)
        self.shared.arms.put_products(self.indices, drawn)


class GlmOnClasses(GlmUcb):
    """A class is fitted anew only once its rounds have changed."""

    samples: bool

    def __init__(self, context: Context, shared: Shared, spec: "GlmUcbSpec") -> None:
        super().__init__(context, shared, spec)
        self.samples = isinstance(spec, GlmTsSpec)

    @virtual
    def fill_indices(self) -> None:
        features, block = self.shared.arms.context, self.shared.arms.block
        for k in range(self.fit_count):
            fit = self.fits[k]
            if not fit.is_fitted:
                fit.refit()
                if not self.samples:
                    fit.invert(fit.weights)
                fit.is_fitted = True
            logit, width = dot(fit.theta, features, block), width_of(fit.root, features, block)
            if self.samples:
                self.indices[k] = logit + self.scale * self.shared.rng.normal() * width
            else:
                self.indices[k] = logistic(logit) + self.beta() * width


class GlmUcbSpec(ForgettingSpec, OnArmsSpec):
    """GLM-UCB: a logistic fit's chance, plus beta sqrt(x' V^-1 x). It may forget by a discount, a
    window or restarts."""

    kind = "glm_ucb"
    plays = Plays.ARMS
    reads_spread = True
    under_noise = "it explores more, in proportion"
    guarantee = "regret O~(d sqrt(T)) for a fixed theta, with a beta far above the default"
    source = "Filippi et al. 2010; Russac, Cappe and Garivier 2020"

    regularization: Moderate = option(1.0, means="lambda: the penalty is lambda |theta|^2 / 2")
    width: Width = option(1.0, means="a factor on beta; 0 is greedy play")
    beta: Beta | None = option(
        None, means="in the rewards' unit (default: sqrt(ln(t) / 2) times their range)"
    )

    def scale_in(self, context: Context) -> float:
        """Beta for rewards in [0, 1], but for any growth with the rounds."""
        if self.beta is None:
            return self.width * max(deviation_scale(context), 1.0)
        low, high = context.game.loss_range
        return self.width * min(self.beta / context.game.feedback_unit / (high - low), 1e50)

    def memories(self, context: Context, shared: Shared) -> tuple[Memory, ...]:
        arms = shared.arms
        if arms.is_fresh:
            classes = range(arms.count if arms.block else 1)
            return tuple(History(arms, self.regularization, self, k) for k in classes)
        capacity = self.first_capacity(context)
        counts = Counts(arms.count, self.discount or 1.0, self.window or 0, capacity)
        return (CountedArms(arms, self.regularization, counts),)

    def plan(self, context: Context) -> Plan:
        return self.plan_of(GlmUcb, context)

    def plan_of(self, rule: type[GlmUcb], context: Context) -> Plan:
        self.check_forgetting()
        assert context.game.arms is not None
        arms, horizon, fits = context.game.arm_count, context.horizon, context.game.class_count or 1
        d, points, mean_points = context.dimension // fits, float(arms), float(arms)
        if is_fresh := context.game.arms.is_fresh():
            points = min(span_of(self) or self.restart or horizon, horizon)
            mean_points = points / 2 if self.restart else points * (1 - points / (2 * horizon))
        refitted = fits if self.discount else min(fits, 2 if self.window else 1)
        point_ns = 10 + 1.5 * d + 0.3 * d * d
        build = GlmOnClasses if context.game.class_count else rule
        return self.on_arms(
            lambda shared: build(context, shared, self),
            round_ns=200 + arms * point_ns + refitted * (3 * d**3 + mean_points / fits * point_ns),
            state_bytes=16 * ((d + 8) * points + 2 * fits * d * d + self.first_capacity(context)),
            slowdown=_REFITS if is_fresh else None,
            needs_horizon=False,
            is_linear=True,
            reads_arms=True,
            warnings=doubts_about_ridge(self.regularization, context.game),
            is_optimistic=rule is GlmUcb,
        )


class GlmTsSpec(GlmUcbSpec):
    """Thompson sampling from the Laplace approximation of a logistic fit. It may forget by a
    discount, a window or restarts."""

    kind = "glm_ts"
    guarantee = "regret O~(d sqrt(T ln K)) for a fixed theta, with a beta far above the default"
    source = "Kveton et al. 2020"

    beta: Beta | None = option(
        None, means="over the rewards' range, a factor on the draws' deviation (default: the range)"
    )

    def plan(self, context: Context) -> Plan:
        return self.plan_of(GlmTs, context)
