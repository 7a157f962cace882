"""Losses that keep the winnings of the learner's direction near zero."""

from typing import Annotated

from pydantic import PlainValidator

from lbandit_cli.adversaries.base import Comparator, Losses
from lbandit_cli.adversaries.losses.contrarian import Contrarian, ContrarianSpec
from lbandit_cli.adversaries.specs import SeededGame
from lbandit_cli.common import limits
from lbandit_cli.common.options import Fraction, number, option
from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.vectors import assign, assign_direction, clear, dot, norm, zeros

_CANCELLED = 1e-9  # A smaller sum of directions, or of winnings, is what rounding left of 0.


class Thermostat(Contrarian):
    """`tally` is what the actions' directions have won, in units of the longest loss."""

    gap: float
    size: float
    band: float
    leak: float
    tally: float
    strikes: bool
    heading: Vector  # The last action's direction.
    unit_loss: Vector

    def __init__(self, game: SeededGame, comparator: Comparator, spec: "ThermostatSpec") -> None:
        super().__init__(game, comparator, spec, spec.memory)
        self.gap, self.band, self.size = spec.gap, spec.band, game.loss_bound * (spec.size or 1.0)
        self.leak = spec.leak or 0.0
        self.heading, self.unit_loss = zeros(self.dimension), zeros(self.dimension)

    @virtual
    def draw(self) -> None:
        dimension, loss = self.dimension, self.unit_loss
        assign_direction(self.heading, self.last_action, dimension)
        self.tally -= dot(loss, self.heading, dimension) + self.leak
        self.strikes = self.tally - (0.0 if self.strikes else self.band) > _CANCELLED
        self.put_recent_sum(loss, self.heading)
        if not self.strikes:
            assign(loss, -self.gap, self.comparator.direction, dimension)
        elif norm(loss, dimension) > _CANCELLED:
            assign_direction(loss, loss, dimension)
        else:
            clear(loss, dimension)
        assign(self.loss, self.size, loss, dimension)


class ThermostatSpec(ContrarianSpec):
    """Adaptive: lets the learner win, and then takes its winnings back. l = -G gap h, until the
    directions of the learner's actions have won `band`. Then l points along its recent actions,
    until they have lost that again."""

    kind = "thermostat"
    version = 2

    gap: Fraction = option(1.0, means="the length of the loss while it pays, over G size")
    band: Annotated[float, PlainValidator(number(0, limits.HORIZON))] = option(
        10.0, means="what actions of length 1 may win before it strikes, over G size"
    )
    leak: Fraction | None = option(None, means="what they may keep in each round, over G size")

    def spread(self, dimension: int) -> float:
        return (self.size or 1.0) * float(dimension**-0.5)

    def build(self, game: SeededGame, comparator: Comparator) -> Losses:
        return Thermostat(game, comparator, self)
