"""docs/notes/path-adaptive.md has the argument."""

import math
from typing import Any

from lbandit_cli.common.options import option
from lbandit_cli.learners.combinators.perturbation import Spread
from lbandit_cli.learners.plan import (
    EXACT,
    Context,
)
from lbandit_cli.learners.presets.preset import Preset


class PathAdaptiveSpec(Preset):
    """Ours: wins less, but has the better proof for losses that adapt. It is coin betting on a
    direction from perturbed Ader, at O(d log T) a round."""

    kind = "path_adaptive"
    guarantee = (
        "expected regret O~(epsilon G + G sqrt(d (M^2 + M P) T)); "
        "no path loses more than 2 epsilon G"
    )
    under_noise = f"{EXACT}, unless `noisy: true`"
    source = "this project: docs/notes/path-adaptive.md"

    spread: Spread = option(0.35, means="how far the direction explores, over sqrt(d)")
    noisy: bool | None = option(
        None, means="true: explore above the game's noise, and give up the bound on every path"
    )

    def expansion(self, context: Context) -> dict[str, Any]:
        # docs/notes/path-adaptive.md says how these constants were chosen.
        caution = math.isqrt(context.horizon)
        ader = {"kind": "ader", "step_ratio": 4, "largest_step": 0.125, "block": 16}
        # At this scale the exploration's radius is sqrt(d) times the noise.
        floor = 1 / self.spread + math.sqrt(context.dimension)
        return {
            "kind": "scale_direction",
            "epsilon": self.epsilon,
            "scale": {"kind": "coin_betting", "rule": "newton", "caution": caution},
            "direction": {"kind": "perturbation", "spread": self.spread, "of": ader},
            "noise_floor": floor if self.noisy else None,
        }
