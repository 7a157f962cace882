"""The options and the plan of `probing`."""

import dataclasses
import math
from typing import Annotated

from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.limits import NOISE
from lbandit_cli.common.options import Noise, OpenFraction, one_of, option
from lbandit_cli.learners.base import Learner, Shared
from lbandit_cli.learners.clipping import needing_exact_feedback
from lbandit_cli.learners.combinators.hedging_probing import HedgingProbing
from lbandit_cli.learners.combinators.probing import Probing, ProbingConstants
from lbandit_cli.learners.combinators.tracking_leader import MEMORIES
from lbandit_cli.learners.combinators.tracking_probing import TrackingProbing
from lbandit_cli.learners.plan import (
    EXACT,
    Context,
    Feedback,
    Plan,
    Stack,
    UnboundedSpec,
    plan_part,
)

_TRACKERS = {"tracking": TrackingProbing, "hedging": HedgingProbing}
HIDDEN_MEANS = "true: it is not told G, and needs a max_norm"
NOISE_MEANS = "the standard deviation of the noise to allow for (default: the game's)"


class ProbingSpec(UnboundedSpec):
    """Reads the loss by nearly free probes, and bets in the other rounds."""

    kind = "probing"
    feedback = "bandit"
    under_noise = f"{EXACT}, if its leader follows the probes"
    guarantee = "the scale's regret, plus M times the direction's on estimates of size O(d / p)"
    source = "this project: docs/notes/betting-learners.md"

    scale: Stack = option(means="a full-information learner, which runs in one dimension")
    direction: Stack = option(means="a full-information learner on a ball")
    probe_rate: OpenFraction = option(0.3, means="p: the chance of a probe")
    least_probe_rate: OpenFraction | None = option(
        None, means="how far p may fall while bets at the cap gain steadily (default: not at all)"
    )
    hide_loss_bound: bool | None = option(None, means=HIDDEN_MEANS)
    leader: Annotated[str, one_of("probes", *_TRACKERS)] | None = option(
        None,
        means="probes (default): follow their sum; tracking: it learns from the bets too; hedging: "
        "so do the direction and the trust",
    )
    noise: Noise | None = option(None, means=f"for a leader that tracks: {NOISE_MEANS}")

    def noise_in(self, context: Context) -> float:
        """The noise that it allows for, over G."""
        if self.leader not in _TRACKERS:
            return 0.0
        if self.noise is None:
            return context.noise
        return min(self.noise / context.game.loss_bound, NOISE)

    def stated_epsilon(self) -> float | None:
        return self.epsilon or self.scale.stated_epsilon()

    def hides_bound(self, context: Context) -> bool:
        return bool(self.hide_loss_bound) or not context.knows_loss_bound

    def plan(self, context: Context) -> Plan:
        epsilon, cap, hidden = (
            self.epsilon_in(context),
            self.cap_in(context),
            self.hides_bound(context),
        )
        if hidden and self.has_default_cap(context):
            raise ConfigError.at(
                "max_norm",
                "is needed where G is not known: the first loss of a new size could otherwise cost "
                "any amount; state the longest action that you allow",
            )
        noise = self.noise_in(context)
        if self.noise is not None and self.leader not in _TRACKERS:
            raise ConfigError.at("noise", "belongs to a leader that tracks or hedges; remove it")
        if hidden and noise:
            raise ConfigError.at("hide_loss_bound", "G cannot be found from noisy feedback; give G")
        told = context.inner(dimension=1, epsilon=epsilon, knows_loss_bound=True)
        scale = plan_part(("scale",), self.scale, told, Feedback.FULL)
        estimates = context.inner(gradient_variance=context.dimension / self.probe_rate)
        direction = plan_part(("direction",), self.direction, estimates, Feedback.FULL)
        if not direction.on_ball or (hidden and direction.needs_loss_bound):
            raise ConfigError.at(
                "direction", "must take gradients of any size; use adaptive_descent"
            )
        constants = ProbingConstants(
            radius=direction.norm_bound,
            epsilon=epsilon,
            cap=cap,
            cap_is_default=self.has_default_cap(context),
            largest_rate=self.probe_rate,
            least_rate=min(self.least_probe_rate or 1.0, self.probe_rate),
            is_told_bound=not hidden,
        )

        def build(shared: Shared) -> Learner:
            parts = scale.build(shared), direction.build(shared)
            if self.leader in _TRACKERS:
                return _TRACKERS[self.leader](*parts, constants, noise)
            return Probing(*parts, constants)

        bettors_loss = 4 * scale.worst_loss + 3 * cap if hidden else scale.worst_loss
        plan = Plan.around(
            [scale, direction],
            context.dimension,
            0.5,
            stack=self.written(epsilon=epsilon, scale=scale.stack, direction=direction.stack),
            feedback=Feedback.BANDIT,
            build=build,
            norm_bound=cap,
            reach=(1 - self.probe_rate) * min(cap, scale.reach),
            worst_loss=math.inf if noise else bettors_loss + epsilon,
            needs_horizon=scale.needs_horizon or direction.needs_horizon,
            needs_loss_bound=False,
        )
        if self.leader == "hedging":  # Its mean play may be as short as 1 / sqrt(d).
            plan = dataclasses.replace(plan, reach=plan.reach / math.sqrt(context.dimension))
        if self.leader in _TRACKERS:
            plan = dataclasses.replace(
                plan,
                round_ns=plan.round_ns + 80 + 10 * context.dimension,
                state_bytes=plan.state_bytes + 8 * (MEMORIES + 4) * context.dimension,
            )
        if noise:
            return plan
        if not context.knows_loss_bound:  # There is no G to clip noise by.
            return dataclasses.replace(plan, needs_exact_feedback=True)
        return needing_exact_feedback(plan, context)
