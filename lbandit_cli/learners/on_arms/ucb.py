"""The mean plus sigma sqrt(2 ln t / n), with sigma = 1 for rewards in [0, 1].

References: Auer, Cesa-Bianchi and Fischer 2002; forgetting, Garivier and Moulines 2011.
"""

import math

from lbandit_cli.kernels import virtual
from lbandit_cli.learners.on_arms.index import IndexLearner, IndexSpec
from lbandit_cli.learners.plan import Context, Plan


class Ucb(IndexLearner):
    @virtual
    def fill_indices(self) -> None:
        pulls, sums = self.counts.pulls, self.counts.sums
        squared_radius = 2.0 * self.sigma * self.sigma * self.level()
        for k in range(self.counts.arm_count):
            index = math.inf
            if pulls[k] > 0.0:
                index = (sums[k] + math.sqrt(squared_radius * pulls[k])) / pulls[k]
            self.indices[k] = index


class UcbSpec(IndexSpec):
    """UCB1: the mean plus sqrt(2 ln t / n). It may forget by a discount, a window or restarts."""

    kind = "ucb"
    guarantee = "regret O(sum over the arms of ln T / gap) if the means are fixed"
    source = "Auer, Cesa-Bianchi and Fischer 2002; Garivier and Moulines 2011"

    def plan(self, context: Context) -> Plan:
        return self.plan_of(Ucb, context, 4, is_optimistic=True)
