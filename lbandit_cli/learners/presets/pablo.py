"""PABLO, with its dynamic learner."""

from typing import Any

from lbandit_cli.common import limits
from lbandit_cli.learners.plan import (
    Context,
)
from lbandit_cli.learners.presets.preset import Preset


class PabloSpec(Preset):
    """PABLO: unconstrained, by perturbed refined mirror descent. Safe in expectation only: one path
    can lose a lot."""

    kind = "pablo"
    version = 2
    guarantee = "expected regret O~(d epsilon G + G sqrt(d (M^2 + M P) T))"
    source = "arXiv 2603.28201, Algorithms 1, 5 and 6 (second hand)"

    def expansion(self, context: Context) -> dict[str, Any]:
        epsilon = self.epsilon_in(context)
        share = max(epsilon / context.dimension, limits.EPSILON[0])
        inner = {"kind": "refined_mirror_descent", "epsilon": share}
        return {"kind": "perturbation", "epsilon": epsilon, "of": inner}
