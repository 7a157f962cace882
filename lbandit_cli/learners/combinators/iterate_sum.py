"""Combine full-information learners by adding their actions.

References: Cutkosky 2019.
"""

from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.vectors import add, clear
from lbandit_cli.learners.combinators.combination import Combination, CombinationSpec
from lbandit_cli.learners.full_information.capped import capped
from lbandit_cli.learners.plan import Context, Feedback, Plan, plan_parts


class IterateSum(Combination):
    @virtual
    def reset(self) -> None:
        self.reset_parts()

    @virtual
    def act(self) -> None:
        clear(self.action, self.dimension)
        for i in range(self.count):
            self.parts[i].act()
            add(self.action, 1.0, self.parts[i].action, self.dimension)

    @virtual
    def learn(self, gradient: Vector) -> None:
        for i in range(self.count):
            self.parts[i].learn(gradient)


class SumSpec(CombinationSpec):
    """Plays the sum of its parts' actions, and gives each the loss vector."""

    kind = "sum"
    feedback = "full"
    guarantee = "the best part's regret, plus what the other parts can lose"
    source = "Cutkosky 2019"

    def plan(self, context: Context) -> Plan:
        parts = plan_parts(self.of, context.inner(), Feedback.FULL)
        plan = Plan.around(
            parts,
            context.dimension,
            stack=self.written(of=[part.stack for part in parts]),
            feedback=Feedback.FULL,
            build=lambda shared: IterateSum([part.build(shared) for part in parts]),
            norm_bound=sum(part.norm_bound for part in parts),
            reach=max(part.reach for part in parts),
            worst_loss=sum(part.worst_loss for part in parts),
            on_ball=all(part.on_ball for part in parts),
        )
        if plan.norm_bound == float("inf"):
            return capped(plan, self, context)
        return capped(plan, self, context, self.within_cap(plan.norm_bound, context))
