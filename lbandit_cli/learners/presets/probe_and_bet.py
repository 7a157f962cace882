"""docs/notes/betting-learners.md has the argument."""

from typing import Any

from lbandit_cli.common.options import OpenFraction, option
from lbandit_cli.learners.combinators.probing_spec import HIDDEN_MEANS
from lbandit_cli.learners.plan import Context
from lbandit_cli.learners.presets.preset import Preset


class ProbeAndBetSpec(Preset):
    """Ours: mixture betting on a direction learned from vanishing probes. It needs no horizon."""

    kind = "probe_and_bet"
    guarantee = (
        "expected regret O~(epsilon G + G sqrt(d (M^2 + M P) T)) at any time; "
        "if told G, no path loses more than 2 epsilon G"
    )
    source = "this project: docs/notes/betting-learners.md"

    probe_rate: OpenFraction = option(0.3, means="p: the chance of a probe, before it thins out")
    hide_loss_bound: bool | None = option(None, means=HIDDEN_MEANS)

    def expansion(self, context: Context) -> dict[str, Any]:
        return {
            "kind": "probing",
            "epsilon": self.epsilon,
            "scale": "mixture_betting",
            "direction": "adaptive_descent",
            "probe_rate": self.probe_rate,
            "least_probe_rate": 0.02,
            "hide_loss_bound": self.hide_loss_bound,
        }
