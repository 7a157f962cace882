"""The dynamic learner inside PABLO.

References: "A Perturbation Approach to Unconstrained Linear Bandits", arXiv 2603.28201,
Algorithms 5 and 6, second hand: docs/notes/departures.md says from where.
"""

from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.vectors import dot
from lbandit_cli.learners.full_information.dynamic_mirror_descent import (
    DynamicMirrorDescent,
    DynamicMirrorDescentSpec,
)
from lbandit_cli.learners.plan import Context, Plan

_STIFFNESS = 4.0  # The paper's k.


def _step_sizes(horizon: int) -> list[float]:
    return [min(2**i / horizon, 1.0) for i in range((horizon - 1).bit_length() + 1)]


class RefinedMirrorDescent(DynamicMirrorDescent):
    """alpha = epsilon / T stays fixed, and gamma = 1 / T."""

    def tune(self) -> None:
        self.allocate(_step_sizes(self.horizon))

    @virtual
    def learn(self, gradient: Vector) -> None:
        self.unit = self.epsilon / self.horizon
        penalty = 0.5 * dot(gradient, gradient, self.dimension)
        self.step_iterates(gradient, self.unit, _STIFFNESS, penalty, 1.0 / self.horizon)


class RefinedMirrorDescentSpec(DynamicMirrorDescentSpec):
    """The sum of log2 T parameter-free mirror descents. Their steps run from 1 / T to 1."""

    kind = "refined_mirror_descent"
    source = "arXiv 2603.28201, Algorithms 5 and 6 (second hand)"

    def plan(self, context: Context) -> Plan:
        return self.plan_of(RefinedMirrorDescent, len(_step_sizes(context.horizon)), context)
