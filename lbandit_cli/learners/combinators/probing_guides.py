"""What lets `probing` probe less while its direction holds. No guarantee rests on either part."""

import math

from lbandit_cli.kernels import State, Vector, inline
from lbandit_cli.kernels.language.vectors import add, assign, assign_direction, clear, zeros

_REVIEW_EVERY = 16  # Bets.
_SIGNIFICANT = 9.0  # The square of the standard errors by which the mean gain must pass 0.
_USUAL = 0.8  # The share of the mean gain below which a bet falls short.
_ALARM = 20.0  # In units of the gains' variance over their mean.
_THINNING = 0.5
_FIRST_TRUST, _TRUST_STEP = 0.5, 0.5


class Steadiness(State):
    """Page's CUSUM on the bets' gains: `shortfall` sums how far they fall below the usual."""

    bets: int
    gains: float
    squares: float
    expected: float
    shortfall: float
    threshold: float
    doubt: float  # The standard error of the mean gain, over that mean.

    @inline
    def restart(self) -> None:
        self.bets, self.gains, self.squares = 0, 0.0, 0.0
        self.expected, self.shortfall, self.threshold, self.doubt = 0.0, 0.0, math.inf, math.inf

    @inline
    def sees_change(self, gain: float) -> bool:
        self.bets += 1
        self.gains += gain
        self.squares += gain * gain
        self.shortfall = max(self.shortfall + self.expected - gain, 0.0)
        if self.shortfall > self.threshold:
            self.restart()
            return True
        if self.bets % _REVIEW_EVERY == 0:
            self._review()
        return False

    @inline
    def _review(self) -> None:
        mean = self.gains / self.bets
        # With a floor, since noiseless gains would raise an alarm at every rounding.
        variance = max(self.squares / self.bets - mean * mean, 0.1 * mean * mean)
        if mean > 0.0 and mean * mean * self.bets > _SIGNIFICANT * variance:
            if self.threshold == math.inf:
                self.shortfall = 0.0
            self.expected, self.threshold = _USUAL * mean, _ALARM * variance / mean
            self.doubt = math.sqrt(variance / self.bets) / mean

    @inline
    def probe_rate(self, dimension: int) -> float:
        """What balances the gain forgone by probing against that lost by pointing amiss."""
        return _THINNING * dimension * self.doubt


class Leader(State):
    """The best direction on the probes since the last change, and how far it is trusted.

    `trust` takes gradient steps, so the mix is never much worse than the other direction alone.
    """

    dimension: int
    gains: Vector
    vector: Vector
    trust: float
    squares: float

    def __init__(self, dimension: int) -> None:
        self.dimension, self.gains, self.vector = dimension, zeros(dimension), zeros(dimension)

    @inline
    def restart(self) -> None:
        self.forget()
        self.trust, self.squares = _FIRST_TRUST, 0.0

    @inline
    def forget(self) -> None:
        clear(self.gains, self.dimension)
        clear(self.vector, self.dimension)

    @inline
    def take_probe(self, axis: int, coordinate: float, estimate: float, other: float) -> None:
        """`estimate` is the unbiased one; `other` is the other direction's on this axis."""
        self.step_trust(estimate * (self.vector[axis] - other), _TRUST_STEP)
        self.gains[axis] -= coordinate
        assign_direction(self.vector, self.gains, self.dimension)

    @inline
    def step_trust(self, slope: float, step: float) -> None:
        self.squares += slope * slope
        if self.squares > 0.0:
            self.trust = min(max(self.trust - step * slope / math.sqrt(self.squares), 0.0), 1.0)

    @inline
    def mix(self, out: Vector, other: Vector, inverse_radius: float) -> None:
        assign(out, (1.0 - self.trust) * inverse_radius, other, self.dimension)
        add(out, self.trust, self.vector, self.dimension)
