"""Play the action whose reward could be the largest, or the best one for a sampled theta.

References: Abbasi-Yadkori, Pal and Szepesvari 2011; with a window, Cheung et al. 2019; with a
discount, Russac et al. 2019; with restarts, Zhao et al. 2020; sampling, Abeille and Lazaric 2017.
"""

import math
from typing import Annotated

from pydantic import PlainValidator

from lbandit_cli.adversaries.reward_law import RewardLawSpec
from lbandit_cli.adversaries.specs import GameSpec
from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.limits import ROUNDING
from lbandit_cli.common.options import Moderate, Noise, OpenFraction, Width, number, one_of, option
from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import add, assign, assign_direction, zeros
from lbandit_cli.learners.ball import BanditBallSpec
from lbandit_cli.learners.base import Shared
from lbandit_cli.learners.forgetting import ForgettingSpec
from lbandit_cli.learners.optimistic.confidence import Confident, Settings
from lbandit_cli.learners.optimistic.on_classes import LinearOnClasses
from lbandit_cli.learners.optimistic.optimism import SUBSPACE, Optimism
from lbandit_cli.learners.optimistic.regression import Regression
from lbandit_cli.learners.plan import Context, Plan, Plays

_CACHED = 10**6  # Floats, beyond which a round waits for memory.
Beta = Annotated[float, PlainValidator(number(1e-200, 1e200, or_zero=True))]


def doubts_about_ridge(ridge: float, game: GameSpec) -> tuple[str, ...]:
    """On short arms, the usual ridge outweighs hundreds of rounds."""
    longest = game.arms.longest_arm() if game.arms else 1.0
    if not 0 < longest < 0.1 or ridge <= 200 * longest**2:
        return ()
    return (
        f"its arms are no longer than {longest:.3g}, so its regularization holds the fit near "
        f"zero; set `regularization: {max(longest**2, 1e-6):.3g}`, or lengthen the arms",
    )


def _over_g(value: float | None, context: Context) -> float:
    return min(max(value / context.game.feedback_unit, 1e-50), 1e50) if value else 0.0


class LinUcb(Confident):
    fit: Regression
    optimism: Optimism

    def __init__(self, context: Context, shared: Shared, spec: "LinUcbSpec") -> None:
        own = spec.settings(context)
        super().__init__(context.dimension, shared, own)
        self.fit = Regression(self.dimension, own.ridge, own.discount, own.window, own.capacity)
        self.optimism = Optimism(self.fit, shared.rng, spec.ties == "random")
        self.reset()

    def report(self) -> dict[str, float]:
        return {"beta": self.beta(), "theta_length": math.hypot(*self.fit.theta.tolist())}

    def attend(self, *, more_rounds: bool = True) -> None:
        self.fit.make_room()

    @inline
    def beta(self) -> float:
        squares = self.fit.squared_lengths() if self.theta_norm > 0.0 else self.fit.count
        return self.radius_for(self.fit.ridge, squares)

    @inline
    def sample_theta(self, out: Vector) -> None:
        dimension, beta = self.dimension, self.beta()
        assign(out, 1.0, self.fit.theta, dimension)
        for k in range(dimension):
            add(out, beta * self.shared.rng.normal(), self.fit.root[k], dimension)

    @inline
    def fit_action(self, loss: float) -> None:
        self.fit.take_round(self.action, -loss)
        self.shared.needs_python |= self.fit.is_full()

    @virtual
    def reset(self) -> None:
        self.fit.reset()
        self.optimism.reset()

    @virtual
    def act(self) -> None:
        self.optimism.find_action(self.beta(), self.action)

    @virtual
    def observe(self, loss: float) -> None:
        self.fit_action(loss)
        if self.fit.rounds == self.restart_every:
            self.reset()


class LinTs(LinUcb):
    @virtual
    def act(self) -> None:
        self.sample_theta(self.action)
        assign_direction(self.action, self.action, self.dimension)


class LinUcbOnArms(LinUcb):
    indices: Vector
    products: Vector
    variances: Vector  # It holds their square roots. Released pickles have this name.

    def __init__(self, context: Context, shared: Shared, spec: "LinUcbSpec") -> None:
        self.indices, self.products, self.variances = (zeros(shared.arms.count) for _ in range(3))
        super().__init__(context, shared, spec)

    @inline
    def restart_if_due(self) -> None:
        if 0 < self.restart_every <= self.fit.rounds:
            self.fit.reset()
            self.shared.restarts += 1

    @virtual
    def act(self) -> None:
        self.restart_if_due()
        arms = self.shared.arms
        arms.put_widths(self.variances, self.fit.root, self.products)
        arms.put_products(self.indices, self.fit.theta)
        add(self.indices, self.beta(), self.variances, arms.count)
        self.arm = self.shared.rng.argmax(self.indices, arms.count)

    @virtual
    def observe(self, loss: float) -> None:
        self.observe_forced(self.arm, loss)

    @virtual
    def observe_forced(self, arm: int, loss: float) -> None:
        self.restart_if_due()
        self.shared.arms.put_vector(self.action, arm)
        self.fit_action(loss)

    @virtual
    def optimistic_reward(self) -> float:
        return self.shared.arms.unit_reward(-self.indices[self.arm])


class LinTsOnArms(LinUcbOnArms):
    @virtual
    def act(self) -> None:
        self.restart_if_due()
        self.sample_theta(self.action)
        self.shared.arms.put_products(self.indices, self.action)
        self.arm = self.shared.rng.argmax(self.indices, self.shared.arms.count)


class LinUcbSpec(ForgettingSpec, BanditBallSpec):
    """LinUCB on arms or on a ball. It may forget by a discount, a window or restarts."""

    kind = "lin_ucb"
    plays = Plays.ANYTHING
    reads_spread = True
    under_noise = "it is made for noise"
    guarantee = "regret O~(d sqrt(T)) if the mean loss is fixed; sublinear in T if it forgets"
    source = "Abbasi-Yadkori et al. 2011; Cheung et al. 2019; Russac et al. 2019; Zhao et al. 2020"

    regularization: Moderate = option(1.0, means="lambda: the ridge")
    delta: OpenFraction = option(0.01, means="the chance that the ellipsoid misses theta")
    noise: Noise | None = option(
        None, means="the feedback's standard deviation (default: the game's, plus the losses')"
    )
    width: Width = option(1.0, means="a factor on beta; below 1 the guarantee is lost; 0 is greedy")
    beta: Beta | None = option(
        None, means="a fixed radius of confidence, in place of the one that grows with the rounds"
    )
    ties: Annotated[str, one_of("fixed", "random")] | None = option(
        None, means="on a ball: fixed (default), the same on every seed; or random, as on arms"
    )

    theta_norm: Annotated[float, PlainValidator(number(1e-200, 1e200))] | None = option(
        None, means="a bound on theta's length (default G); short arms allow a longer theta"
    )

    def is_greedy(self) -> bool:
        return self.width == 0 or self.beta == 0

    def _doubts(self, game: GameSpec) -> tuple[str, ...]:
        """On the axes only each coordinate of theta matters, and G bounds those."""
        if game.class_count and self.beta is None and self.width == 1:
            return (
                f"{self.kind}'s default beta is that of its proof, and on classes it explores "
                "nearly at random; set `beta: 1`, or tune it",
            )
        if isinstance(game.losses, RewardLawSpec) and game.losses.has_link:
            # Then the means are not linear in any theta, so there is no length to state.
            return doubts_about_ridge(self.regularization, game)
        if not game.arms or game.arms.kind == "axes" or self.beta or self.is_greedy():
            return ()
        bound = self.theta_norm or game.loss_bound
        fault = f"{self.kind} takes theta to be no longer than {bound:.3g}"
        fault += ", or it may never find the best arm"
        if (length := game.comparator.longest_theta(game)) is None:
            is_doubtful = game.comparator.kind != "unknown" or game.arms.longest_arm() < 0.5
            mend = "state its length as `theta_norm`"
            return (f"{fault}; {mend}",) if is_doubtful and not self.theta_norm else ()
        mend = f"here it can be longer, so set `theta_norm: {1.005 * length:.3g}`"
        return (f"{fault}; {mend}",) if length > bound * ROUNDING else ()

    def noise_in(self, context: Context) -> float:
        """The standard deviation of the feedback on the unit ball, over G."""
        radius = self.within_cap(self.radius, context)
        if self.noise is not None:
            return min(self.noise / context.game.feedback_unit / radius, 1e50)
        return min(math.hypot(context.noise / radius, context.loss_spread), 1e50)

    def settings(self, context: Context) -> Settings:
        width, beta = self.width, _over_g(self.beta, context)
        if self.is_greedy():  # On a ball it needs a trace of width, to have a first direction.
            width, beta = 0.0 if context.game.arms else 1.0, 1e-50
        return Settings(
            ridge=self.regularization,
            discount=self.discount or 1.0,
            window=self.window or 0,
            capacity=self.first_capacity(context),
            restart=self.restart or 0,
            noise=self.noise_in(context),
            delta=self.delta,
            width=width,
            beta=beta,
            theta_norm=_over_g(self.theta_norm, context),
        )

    def plan(self, context: Context) -> Plan:
        d, size = context.dimension, min(context.dimension, SUBSPACE)
        if context.game.arms:
            choice_ns = context.game.arm_count * (3 + d * d / 2)
            return self.plan_of(LinUcbOnArms, context, choice_ns)
        return self.plan_of(LinUcb, context, 100 + 12 * size**3 + size * d**2)

    def plan_of(self, rule: type[LinUcb], context: Context, choice_ns: float) -> Plan:
        d, arms, capacity = context.dimension, context.game.arm_count, self.first_capacity(context)
        self.check_forgetting()
        if arms and self.ties == "fixed":
            raise ConfigError.at("ties", "are always broken at random on arms; remove it")
        if self.theta_norm and self.beta is not None:
            raise ConfigError.at("theta_norm", "has no effect beside a fixed beta; remove it")

        def build(shared: Shared) -> Confident:
            if context.game.class_count:
                return LinearOnClasses(d, shared, self.settings(context), rule is LinTsOnArms)
            return rule(context, shared, self)

        round_ns = choice_ns + 50 + d * d * (5 + d if self.discount else 5)
        state_bytes = 8 * (d + 4) * (5 * d + 2 * SUBSPACE + capacity) + 24 * arms
        if context.game.class_count:
            p = d // arms + 4
            fading = 6 + p * (1 - self.discount) if self.discount else 0.5
            round_ns = (50 + p * p * (1 + arms * fading)) * (3 if p * p * arms > _CACHED else 1)
            state_bytes = 8 * p * (5 * p * arms + capacity)
        return self.on_its_ball(
            context,
            build,
            round_ns=round_ns,
            state_bytes=state_bytes,
            needs_horizon=False,
            is_linear=True,
            reads_arms=True,
            warnings=self._doubts(context.game),
            is_optimistic=rule is LinUcbOnArms,
        )


class LinTsSpec(LinUcbSpec):
    """Linear Thompson sampling, on arms or on a ball. It plays the best action for theta plus beta
    times Gaussian noise."""

    kind = "lin_ts"
    guarantee = "regret O~(d^(3/2) sqrt(T)) if the mean loss is fixed"
    source = "Agrawal and Goyal 2013; Abeille and Lazaric 2017"

    def plan(self, context: Context) -> Plan:
        rule = LinTsOnArms if context.game.arms else LinTs
        return self.plan_of(rule, context, (10 + context.game.arm_count) * context.dimension)
