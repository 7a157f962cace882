"""Losses that favour the comparator by `gap`, under noise of one of several laws."""

import math
from typing import Annotated

from pydantic import PlainValidator

from lbandit_cli.adversaries.base import Comparator, Losses
from lbandit_cli.adversaries.losses.gap import GapSpec, Stochastic
from lbandit_cli.adversaries.specs import SeededGame
from lbandit_cli.common import limits
from lbandit_cli.common.options import Rounds, one_of, option, whole
from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import add, assign, assign_direction, clear, zeros

_LAWS = ("sphere", "along", "heavy_tailed", "lopsided", "sparse")
_SPHERE, _ALONG, _HEAVY_TAILED, _LOPSIDED, _SPARSE = range(len(_LAWS))


class Shaped(Stochastic):
    """With another law of the noise, or a signal that flips or pauses."""

    law: int
    size: float
    flip_every: int
    quiet_rounds: int
    round: int
    segment_end: int
    rounds_in_segment: int
    loud_axis: int
    scratch: Vector

    def __init__(self, game: SeededGame, comparator: Comparator, spec: "StochasticSpec") -> None:
        super().__init__(game, comparator, spec)
        self.law, self.size = _LAWS.index(spec.law or "sphere"), self.signal + self.noise
        self.flip_every, self.quiet_rounds = spec.flip_every or 0, spec.quiet_rounds or 0
        self.scratch, self.loud_axis = zeros(self.dimension), self.rng.below(self.dimension)

    @inline
    def _next_signal(self) -> float:
        if self.segment_end != self.comparator.next_move:
            self.segment_end, self.rounds_in_segment = self.comparator.next_move, 0
        is_flipped = self.flip_every > 0 and (self.round // self.flip_every) & 1 == 1
        self.round += 1
        self.rounds_in_segment += 1
        if self.rounds_in_segment <= self.quiet_rounds:
            return 0.0
        return -self.signal if is_flipped else self.signal

    @virtual
    def draw(self) -> None:
        dimension, loss, rng = self.dimension, self.loss, self.rng
        direction, signal = self.comparator.direction, self._next_signal()
        if self.law == _ALONG:
            pays = self.size * (2.0 * rng.uniform() - 1.0) < signal
            assign(loss, -self.size if pays else self.size, direction, dimension)
            return
        if self.law == _LOPSIDED:
            self._draw_lopsided()
            direction = self.scratch
        elif self.law == _SPARSE:
            axis, sign = rng.signed_axis(dimension)
            clear(loss, dimension)
            loss[axis] = sign * self.noise
        elif self.law == _HEAVY_TAILED:
            pareto = math.exp(-math.log(1.0 - rng.uniform()) / 1.5)
            rng.on_sphere(loss, min(self.size * min(0.03 * pareto, 0.99), self.noise), dimension)
        else:
            rng.on_sphere(loss, self.noise, dimension)
        add(loss, -signal, direction, dimension)

    @inline
    def _draw_lopsided(self) -> None:
        """Also puts the signal's direction, which is off the loud axis, into `scratch`."""
        dimension, loss, axis = self.dimension, self.loss, self.loud_axis
        unit = min(self.size, self.noise / 0.951)  # So that the noise and the gap stay within G.
        self.rng.on_sphere(loss, 1.0, dimension)
        sign, loss[axis] = math.copysign(1.0, loss[axis]), 0.0
        assign_direction(loss, loss, dimension)
        assign(loss, 0.02 * unit, loss, dimension)
        loss[axis] = 0.95 * unit * sign
        assign(self.scratch, 1.0, self.comparator.direction, dimension)
        self.scratch[axis] = 0.0
        assign_direction(self.scratch, self.scratch, dimension)


class StochasticSpec(GapSpec):
    """A signal along the comparator, plus random noise. l = G (-gap h + (1 - gap) n), with h the
    comparator's direction and n the noise."""

    kind = "stochastic"

    law: Annotated[str, one_of(*_LAWS)] | None = option(
        None,
        means="of the noise: sphere (default); along h; heavy_tailed; lopsided: nearly all on "
        "one axis; sparse: on a random axis",
    )
    flip_every: Rounds | None = option(None, means="the rounds after which the signal's sign turns")
    quiet_rounds: Annotated[int, PlainValidator(whole(0, limits.HORIZON))] | None = option(
        None, means="the rounds without a signal after each move of the comparator"
    )

    def build(self, game: SeededGame, comparator: Comparator) -> Losses:
        is_plain = self.law in (None, "sphere") and not (self.flip_every or self.quiet_rounds)
        return Stochastic(game, comparator, self) if is_plain else Shaped(game, comparator, self)
