"""`probing` whose safe direction and trust learn from the bets too, so that losses which adapt
cannot fool it for long. docs/notes/track-and-hedge.md has the formulas, in these symbols."""

import math

from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import add, assign, clear, dot, zeros
from lbandit_cli.learners.base import Learner
from lbandit_cli.learners.combinators.probing import ProbingConstants
from lbandit_cli.learners.combinators.tracking_probing import TrackingProbing

_TRUST_STEP, _CREDIT = 0.3, 2.0
_ALLOWANCE, _PER_WINNING = 4.0, 3.0
_LEAST_ROUNDS = 200.0  # That m is a mean over.
_BLOCK = 8  # At full trust, the safe direction takes so many rounds' estimates as one.
_TINY = 1e-100


class HedgingProbing(TrackingProbing):
    """`heading` is u, `spread` is q', `forward` is r sqrt(1 - q'), `sideways` is sqrt(q'), `point`
    is v, `mean_square` is m and `lag` is L. The tracker's `side` is s, and its `squares` is V."""

    safe_factor: float  # From the direction's action to z / sqrt(d).
    heading: Vector
    spread: float
    forward: float
    sideways: float
    mean_square: float
    newest_share: float  # Of m.
    lag: float
    haze: float  # H: the sum of the safe direction's squared gradients, over d.
    allowance: float  # A
    allowance_step: float
    winnings: float  # W
    is_hazy: bool
    pending: int  # The rounds whose estimates the safe direction has yet to take.

    def __init__(
        self, scale: Learner, direction: Learner, constants: ProbingConstants, noise: float
    ) -> None:
        self.heading = zeros(direction.dimension)
        self.safe_factor = 1 / (constants.radius * math.sqrt(direction.dimension))
        self.newest_share = 1 / max(_LEAST_ROUNDS, direction.dimension)
        super().__init__(scale, direction, constants, noise)
        blur = noise / self.least_length if noise else 0.0
        self.allowance_step = _ALLOWANCE * (1 + direction.dimension * blur**2)

    @virtual
    def restart_leader(self) -> None:
        self.tracker.reset()
        self.mean_square, self.lag, self.pending = 1.0, 0.0, 0
        self.haze, self.allowance, self.winnings, self.is_hazy = 0.0, 0.0, 0.0, False
        clear(self.estimate, self.dimension)

    @virtual
    def act(self) -> None:
        dimension, tracker = self.dimension, self.tracker
        self.spread, length = tracker.spread, 1.0
        assign(self.heading, 1.0, tracker.best, dimension)
        if tracker.trust < 1.0:
            length = self._mix_in_safe_direction()
        tracker.draw_side(self.heading)
        draw, along = self.shared.rng.uniform(), math.sqrt(1.0 - self.spread)
        self.forward, self.sideways = along, math.sqrt(self.spread)
        # In a betting round, what is left of the draw is uniform too. So at full trust it uses
        # the random numbers that track_and_bet does, and one seed pairs the two closely.
        if tracker.trust < 1.0:
            rest = (draw - self.rate) / (1.0 - self.rate)
            self.forward = along if (2.0 * rest - 1.0) * along < length else -along
        assign(self.point, self.forward, self.heading, dimension)
        add(self.point, self.sideways, tracker.side, dimension)
        self.play_point(draw)

    @inline
    def _mix_in_safe_direction(self) -> float:
        """Sets u and q', and returns the length of b."""
        dimension, tracker, mean = self.dimension, self.tracker, self.heading
        trust = tracker.trust
        self.spread = trust * tracker.spread + (1.0 - trust) * (1.0 - 1.0 / dimension)
        assign(mean, trust * math.sqrt(1.0 - tracker.spread), tracker.best, dimension)
        add(mean, (1.0 - trust) * self.safe_factor, self.direction.action, dimension)
        length = math.sqrt(dot(mean, mean, dimension))
        if length > _TINY:
            assign(self.heading, 1.0 / length, mean, dimension)
        else:
            assign(self.heading, 1.0, tracker.best, dimension)
        return length

    @virtual
    def observe(self, loss: float) -> None:
        reading = self.reading_of(loss)
        if self.raises_bound(reading) or self.bound == 0.0:
            return
        weight, loss = self._weight_of_bets(), reading / self.direction_unit
        if self.axis >= 0:
            self.estimate[self.axis] += (1.0 - weight) * loss * (self.dimension / self.rate)
        else:
            self._learn_directions(loss, weight)
            self.winnings -= loss
            share = reading / self.bound
            self.mean_square += self.newest_share * (share * share - self.mean_square)
            self.learn_bet(min(max(share / self.coin_unit, -1.0), 1.0))
        self.pending += 1
        if self.pending == _BLOCK or self.tracker.trust < 1.0:
            self._step_safe_direction()

    @inline
    def _step_safe_direction(self) -> None:
        """While its estimates have been noisier than the winnings pay for, there is no trust."""
        dimension, estimate, unit = self.dimension, self.estimate, self.bound / self.direction_unit
        self.haze += dot(estimate, estimate, dimension) / dimension
        self.allowance += self.pending * self.allowance_step * unit * unit
        earned = _PER_WINNING * max(self.winnings, 0.0)
        self.is_hazy, self.pending = self.haze > self.allowance + earned * earned, 0
        self._set_trust()
        self.direction.learn(estimate)
        self.direction.act()
        clear(estimate, dimension)

    @inline
    def _weight_of_bets(self) -> float:
        """By the inverse variances. Both are over m, and times p max(m, 1/d) q' (1 - q')."""
        dimension, spread = self.dimension, self.spread if self.dimension > 1 else 1.0
        along = 1.0 - self.spread
        of_bets = spread + (dimension - 1) * (dimension - 1) * along
        of_bets *= self.rate * max(self.mean_square * dimension, 1.0)
        of_probes = dimension * dimension * spread * along
        return of_probes / (of_probes + of_bets)

    @inline
    def _learn_directions(self, loss: float, weight: float) -> None:
        """A bet's estimate of the loss is `on_heading` u + `on_side` s."""
        dimension, tracker, heading = self.dimension, self.tracker, self.heading
        side, best, safe = tracker.side, tracker.best, self.direction.action
        on_heading, on_side = loss / (self.forward * (1.0 - self.rate)), 0.0
        if dimension > 1:
            on_side = loss * (dimension - 1) / (self.sideways * (1.0 - self.rate))
        add(self.estimate, weight * on_heading, heading, dimension)
        add(self.estimate, weight * on_side, side, dimension)
        of_leader = on_heading * self.forward  # At full trust u is a, and s is at right angles.
        if tracker.trust < 1.0:
            of_leader = on_heading * dot(heading, best, dimension)
            of_leader += on_side * dot(side, best, dimension)
            of_leader *= math.sqrt(1.0 - tracker.spread)
        of_safe = on_heading * dot(heading, safe, dimension) + on_side * dot(side, safe, dimension)
        if not self.is_hazy:
            self._weigh_trust(of_leader - self.safe_factor * of_safe)
        tracker.learn_memories(self.point, -loss, heading, self.forward, self.sideways, self.spread)

    @inline
    def _weigh_trust(self, excess: float) -> None:
        """`excess` estimates how much more the leader lost than the safe direction."""
        tracker = self.tracker
        tracker.squares += excess * excess
        root = math.sqrt(tracker.squares)
        self.lag = min(max(self.lag + excess, -_CREDIT * root), root * (1.0 / _TRUST_STEP))
        self._set_trust()

    @inline
    def _set_trust(self) -> None:
        tracker = self.tracker
        tracker.trust = 0.0 if self.is_hazy else 1.0
        if self.lag > 0.0 and not self.is_hazy:
            tracker.trust = max(1.0 - _TRUST_STEP * self.lag / math.sqrt(tracker.squares), 0.0)
