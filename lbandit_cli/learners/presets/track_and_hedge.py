"""docs/notes/track-and-hedge.md has the argument."""

from typing import Any

from lbandit_cli.learners.plan import Context
from lbandit_cli.learners.presets.track_and_bet import TrackAndBetSpec


class TrackAndHedgeSpec(TrackAndBetSpec):
    """Ours: bets on a direction that it tracks at many speeds, with no tuning. It falls back on a
    safe direction where the losses adapt, and needs no horizon."""

    kind = "track_and_hedge"
    guarantee = (
        "with exact feedback: expected regret O~(epsilon G + G sqrt(d (M^2 + M P) T) + "
        "G M d^(3/4) sqrt(T)) at any time; if told G, no path loses more than 2 epsilon G, up to "
        "rounding"
    )
    source = "this project: docs/notes/track-and-hedge.md"

    def expansion(self, context: Context) -> dict[str, Any]:
        return super().expansion(context) | {"leader": "hedging"}
