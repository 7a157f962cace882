"""What all presets share."""

from typing import Any

from lbandit_cli.learners.plan import (
    EXACT,
    LEARNERS,
    Plan,
    Setting,
    UnboundedSpec,
)


class Preset(UnboundedSpec):
    feedback = "bandit"
    under_noise = EXACT

    def expansion(self, setting: Setting) -> dict[str, Any]:
        raise NotImplementedError

    def plan(self, setting: Setting) -> Plan:
        return LEARNERS.parse(self.expansion(setting) | {"max_norm": self.max_norm}).plan(setting)
