"""docs/notes/betting-learners.md has the argument."""

from typing import Any

from lbandit_cli.common.options import Noise, OpenFraction, option
from lbandit_cli.learners.combinators.probing_spec import HIDDEN_MEANS, NOISE_MEANS
from lbandit_cli.learners.plan import Context
from lbandit_cli.learners.presets.preset import Preset


class TrackAndBetSpec(Preset):
    """Ours: track_and_hedge without its guard against losses that adapt. It bets on a direction
    that it tracks at many speeds, and needs no tuning and no horizon."""

    kind = "track_and_bet"
    guarantee = (
        "with exact feedback: expected regret O~(epsilon G + G sqrt(d (M^2 + M P) T)) at any time; "
        "if told G, no path loses more than 2 epsilon G, up to rounding"
    )
    under_noise = "it lengthens its plays to rise above it; that is measured, and not proved"
    source = "this project: docs/notes/betting-learners.md"

    probe_rate: OpenFraction = option(0.005, means="p: the chance of a probe")
    noise: Noise | None = option(None, means=NOISE_MEANS)
    hide_loss_bound: bool | None = option(None, means=HIDDEN_MEANS)

    def expansion(self, context: Context) -> dict[str, Any]:
        return {
            "kind": "probing",
            "epsilon": self.epsilon,
            "scale": {"kind": "mixture_betting", "recovers": True},
            "direction": "adaptive_descent",
            "leader": "tracking",
            "probe_rate": self.probe_rate,
            "noise": self.noise,
            "hide_loss_bound": self.hide_loss_bound,
        }
