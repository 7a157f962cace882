"""A draw from each arm's posterior.

References: Thompson 1933; Agrawal and Goyal 2013.
"""

import math

from lbandit_cli.kernels import virtual
from lbandit_cli.learners.on_arms.index import IndexLearner, IndexSpec
from lbandit_cli.learners.on_arms.ucb import Ucb
from lbandit_cli.learners.plan import Context, Plan


class BetaThompson(IndexLearner):
    """A reward between 0 and 1 counts as that share of a success."""

    @virtual
    def fill_indices(self) -> None:
        pulls, sums, weight = self.counts.pulls, self.counts.sums, 1.0 / (self.width * self.width)
        for k in range(self.counts.arm_count):
            successes = min(max(sums[k], 0.0), pulls[k])
            self.indices[k] = self.shared.rng.beta_variate(
                1.0 + weight * successes, 1.0 + weight * (pulls[k] - successes)
            )


class GaussianThompson(IndexLearner):
    """The prior is flat, so each arm is played once first."""

    @virtual
    def fill_indices(self) -> None:
        pulls, sums, sigma = self.counts.pulls, self.counts.sums, self.width * self.sigma
        for k in range(self.counts.arm_count):
            index = math.inf
            if pulls[k] > 0.0:
                index = (sums[k] + sigma * math.sqrt(pulls[k]) * self.shared.rng.normal()) / pulls[
                    k
                ]
            self.indices[k] = index


class ThompsonSpec(IndexSpec):
    """Thompson sampling from Beta posteriors. It may forget by a discount, a window or restarts."""

    kind = "thompson"
    guarantee = "asymptotically optimal regret on Bernoulli arms whose means are fixed"
    source = "Thompson 1933; Agrawal and Goyal 2013"

    def plan(self, context: Context) -> Plan:
        rule = BetaThompson if self.sigma_in(context) is None else GaussianThompson
        # With no width, a draw is the mean, and so is UCB's index.
        return self.plan_of(rule if self.width else Ucb, context, 35, is_optimistic=False)
