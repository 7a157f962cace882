"""The paper's learner."""

import dataclasses
from typing import Annotated, Any

from pydantic import model_validator

from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.options import one_of, option
from lbandit_cli.learners.combinators.uniform_sampling import CLOCK_MEANS, Clock, part_horizon
from lbandit_cli.learners.full_information.mirror_descent import MirrorDescentSpec
from lbandit_cli.learners.on_a_ball.corral import (
    CONSTANTS_MEANS,
    POOL_MEANS,
    Constants,
    Pool,
    with_practical_defaults,
)
from lbandit_cli.learners.plan import Context, Feedback, Plan, Stack, plan_part
from lbandit_cli.learners.presets.preset import Preset
from lbandit_cli.learners.python_learner import PythonLearnerSpec

_COARSE_RATIO = 128  # Of 1 + S, from one guess to the next.


class SwitchAdaptiveSpec(Preset):
    """Runs a learner for each guess of the number of switches, and samples one. This is the
    paper's: uniform_sampling over one scale_direction per guess."""

    kind = "switch_adaptive"
    guarantee = (
        "proved constants and full pool: expected regret O~(M G sqrt(d (1 + S) T)); "
        "always: no path loses more than 5 N epsilon G"
    )
    source = "Rumi, Jacobsen, Cesa-Bianchi and Vitale 2026, Theorem 1"

    clock: Clock = option("own", means=CLOCK_MEANS)
    pool: Pool = option("full", means=POOL_MEANS)
    grid: Annotated[str, one_of("feasible", "full", "coarse")] = option(
        "feasible",
        means="feasible: the guesses with a non-trivial bound; full: the paper's; coarse: a few",
    )
    scale: Stack = option(default_factory=MirrorDescentSpec, means="the scale learner of each part")
    constants: Constants | None = option(
        None,
        means=f"{CONSTANTS_MEANS}; it brings pool: pruned, grid: coarse and scale: mixture_betting",
    )
    direction: Stack | None = option(
        None, means="a bounded learner that is given each guess as `switches` (default corral)"
    )

    @model_validator(mode="before")
    @classmethod
    def _fill_defaults(cls, given: Any) -> Any:
        return with_practical_defaults(given, pool="pruned", grid="coarse", scale="mixture_betting")

    def stated_epsilon(self) -> float | None:
        return self.epsilon or self.scale.stated_epsilon()

    def guesses(self, context: Context) -> list[int]:
        horizon = context.horizon
        if self.grid == "full":
            return [0, *(2**n for n in range((2 * horizon - 1).bit_length())), 2 * horizon]
        if self.grid == "coarse":
            segments = [1]
            while segments[-1] * _COARSE_RATIO <= horizon / (8 * context.dimension):
                segments.append(segments[-1] * _COARSE_RATIO)
            return [count - 1 for count in segments]
        feasible = [
            n
            for n in range(1, horizon.bit_length() + 1)
            if 2 ** (n - 1) * 4 * context.dimension <= part_horizon(horizon, n, self.clock)
        ]
        return [2**n - 1 for n in range(max(feasible, default=1))]

    def told(self, guess: int) -> dict[str, Any]:
        """The direction of the part that has this guess."""
        direction = self.direction.written() if self.direction else {"kind": "corral"}
        if direction["kind"] == "corral":
            if self.pool == "pruned":
                direction["pool"] = self.pool
            if self.constants == "practical":
                direction.setdefault("constants", self.constants)
        if isinstance(self.direction, PythonLearnerSpec):
            return direction | {"options": self.direction.options | {"switches": guess}}
        return direction | {"switches": guess}

    def _check_direction(self, context: Context) -> None:
        if self.direction is None:
            return
        options = self.direction.written()
        if isinstance(self.direction, PythonLearnerSpec):
            options = self.direction.options
        elif "switches" not in self.direction.keys():  # noqa: SIM118
            raise ConfigError.at(
                "direction",
                f"{self.direction.kind} has no option `switches` to take each guess; use corral, "
                "exp3s, or a class of your own that has one",
            )
        if options.get("switches"):
            raise ConfigError.at(
                "direction", "is told each guess as `switches`; remove that option"
            )
        plan_part(("direction",), self.direction, context.inner(), Feedback.BANDIT, bounded=True)

    def plan(self, context: Context) -> Plan:
        plan = super().plan(context)
        if self.grid != "coarse" or len(self.guesses(context)) > 1:
            return plan
        doubt = (
            f"below {8 * _COARSE_RATIO * context.dimension:,} rounds the coarse grid has only the "
            "guess S = 0, so nothing is sampled; `grid: feasible` has more"
        )
        return dataclasses.replace(plan, warnings=(*plan.warnings, doubt))

    def expansion(self, context: Context) -> dict[str, Any]:
        # Checked here, so that a misfit is reported once and at the key that the user wrote.
        plan_part(("scale",), self.scale, context.inner(dimension=1), Feedback.FULL)
        self._check_direction(context)
        parts = [
            {
                "kind": "scale_direction",
                "epsilon": self.epsilon,
                "scale": self.scale,
                "direction": self.told(guess),
            }
            for guess in self.guesses(context)
        ]
        return {"kind": "uniform_sampling", "clock": self.clock, "of": parts}
