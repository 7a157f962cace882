"""The paper's learner."""

from typing import Annotated, Any

from lbandit_cli.common.options import one_of, option
from lbandit_cli.learners.combinators.uniform_sampling import CLOCK_MEANS, Clock, part_horizon
from lbandit_cli.learners.full_information.mirror_descent import MirrorDescentSpec
from lbandit_cli.learners.on_a_ball.corral import POOL_MEANS, Pool
from lbandit_cli.learners.plan import (
    Context,
    Feedback,
    Stack,
    plan_part,
)
from lbandit_cli.learners.presets.preset import Preset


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

    def guesses(self, context: Context) -> list[int]:
        horizon = context.horizon
        if self.grid == "full":
            return [0, *(2**n for n in range((2 * horizon - 1).bit_length())), 2 * horizon]
        feasible = [
            n
            for n in range(1, horizon.bit_length() + 1)
            if 2 ** (n - 1) * 4 * context.dimension <= part_horizon(horizon, n, self.clock)
        ]
        return [2**n - 1 for n in range(max(feasible, default=1))]

    def expansion(self, context: Context) -> dict[str, Any]:
        # Checked here, so that a misfit is reported once and at the key that the user wrote.
        plan_part(("scale",), self.scale, context.inner(dimension=1), Feedback.FULL)
        parts = [
            {
                "kind": "scale_direction",
                "epsilon": self.epsilon,
                "scale": self.scale,
                "direction": {"kind": "corral", "switches": guess, "pool": self.pool},
            }
            for guess in self.guesses(context)
        ]
        return {"kind": "uniform_sampling", "clock": self.clock, "of": parts}
