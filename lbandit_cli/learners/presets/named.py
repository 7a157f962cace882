"""Named stacks. Each expands to one that a user could have typed."""

import math
from typing import Annotated, Any

from lbandit_cli.common.options import one_of, option
from lbandit_cli.learners.combinators.perturbation import Spread
from lbandit_cli.learners.combinators.uniform_sampling import CLOCK_MEANS, Clock, part_horizon
from lbandit_cli.learners.full_information.mirror_descent import MirrorDescentSpec
from lbandit_cli.learners.on_a_ball.corral import POOL_MEANS, Pool
from lbandit_cli.learners.plan import (
    LEARNERS,
    Feedback,
    Plan,
    Setting,
    Stack,
    UnboundedSpec,
    plan_part,
)


class Preset(UnboundedSpec):
    feedback = "bandit"

    def expansion(self, setting: Setting) -> dict[str, Any]:
        raise NotImplementedError

    def plan(self, setting: Setting) -> Plan:
        return LEARNERS.parse(self.expansion(setting) | {"max_norm": self.max_norm}).plan(setting)


class SwitchAdaptiveSpec(Preset):
    """The paper's learner: uniform sampling over one scale_direction per guess of S."""

    kind = "switch_adaptive"
    guarantee = (
        "full pool: expected regret O~(M G sqrt(d (1 + S) T)); "
        "no path loses more than 5 N epsilon G"
    )
    source = "Rumi, Jacobsen, Cesa-Bianchi and Vitale 2026, Theorem 1"

    clock: Clock = option("own", means=CLOCK_MEANS)
    pool: Pool = option("full", means=POOL_MEANS)
    grid: Annotated[str, one_of("feasible", "full")] = option(
        "feasible", means="feasible: the guesses with a non-trivial bound; full: the paper's"
    )
    scale: Stack = option(default_factory=MirrorDescentSpec, means="the scale learner of each part")

    def stated_epsilon(self) -> float | None:
        return self.epsilon or self.scale.stated_epsilon()

    def guesses(self, setting: Setting) -> list[int]:
        horizon = setting.horizon
        if self.grid == "full":
            return [0, *(2**n for n in range((2 * horizon - 1).bit_length())), 2 * horizon]
        feasible = [
            n
            for n in range(1, horizon.bit_length() + 1)
            if 2 ** (n - 1) * 4 * setting.dimension <= part_horizon(horizon, n, self.clock)
        ]
        return [2**n - 1 for n in range(max(feasible, default=1))]

    def expansion(self, setting: Setting) -> dict[str, Any]:
        # Checked here, so that a misfit is reported once and at the key that the user wrote.
        plan_part(("scale",), self.scale, setting.inner(dimension=1), Feedback.FULL)
        parts = [
            {
                "kind": "scale_direction",
                "epsilon": self.epsilon,
                "scale": self.scale,
                "direction": {"kind": "corral", "switches": guess, "pool": self.pool},
            }
            for guess in self.guesses(setting)
        ]
        return {"kind": "uniform_sampling", "clock": self.clock, "of": parts}


class PathAdaptiveSpec(Preset):
    """Coin betting on a direction from perturbed Ader. O(d log T) a round; recommended."""

    kind = "path_adaptive"
    guarantee = (
        "expected regret O~(epsilon G + G sqrt(d (M^2 + M P) T)); "
        "no path loses more than 2 epsilon G"
    )
    source = "this project: docs/path-adaptive.md"

    spread: Spread = option(0.35, means="how far the direction explores, over sqrt(d)")

    def expansion(self, setting: Setting) -> dict[str, Any]:
        # docs/path-adaptive.md says how these constants were chosen.
        caution = math.isqrt(setting.horizon)
        ader = {"kind": "ader", "step_ratio": 4, "largest_step": 0.125, "block": 16}
        return {
            "kind": "scale_direction",
            "epsilon": self.epsilon,
            "scale": {"kind": "coin_betting", "rule": "newton", "caution": caution},
            "direction": {"kind": "perturbation", "spread": self.spread, "of": ader},
        }


class PabloSpec(Preset):
    """Perturbed dynamic mirror descent. Safe in expectation only: one path can lose a lot."""

    kind = "pablo"
    guarantee = "expected regret O~(d epsilon G + G sqrt(d (M^2 + M P) T))"
    source = "after arXiv 2603.28201"

    def expansion(self, setting: Setting) -> dict[str, Any]:
        return {"kind": "perturbation", "epsilon": self.epsilon, "of": "dynamic_mirror_descent"}
