"""What all presets share."""

from typing import Any

from lbandit_cli.learners.plan import (
    EXACT,
    LEARNERS,
    Context,
    Plan,
    UnboundedSpec,
)


class Preset(UnboundedSpec):
    feedback = "bandit"
    under_noise = EXACT

    def expansion(self, context: Context) -> dict[str, Any]:
        raise NotImplementedError

    def plan(self, context: Context) -> Plan:
        return LEARNERS.parse(self.expansion(context) | {"max_norm": self.max_norm}).planned(
            context
        )
