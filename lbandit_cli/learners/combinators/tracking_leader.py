"""A leader for `probing` that explores while it bets, and tracks the mean gain at many speeds.

No guarantee rests on it. docs/notes/track-and-hedge.md gives its rules.
"""

import math

import numpy as np

from lbandit_cli.kernels import Matrix, Vector, inline, virtual
from lbandit_cli.kernels.language.lanes import (
    WIDTH,
    exp,
    load,
    maximum,
    minimum,
    smallest,
    splat,
    store,
    total,
)
from lbandit_cli.kernels.language.random import Random
from lbandit_cli.kernels.language.vectors import (
    add,
    assign,
    assign_direction,
    clear,
    dot,
    vector_of,
    zero_matrix,
    zeros,
)
from lbandit_cli.learners.combinators.probing_guides import Leader

MEMORIES = 12
_BLOCK = 4  # Rounds between updates of the memories' weights.
_SHARED = 5e-6
_LEAST_SPREAD, _MOST_SPREAD = 0.01, 0.7
_BLUR_TO_SPREAD = 0.2
_VARIANCE_ROUNDS = 200.0
_TINY = 1e-200


class TrackingLeader(Leader):
    """It offers `vector` = sqrt(1 - q) a + sqrt(q) s, with `best` for a, `side` for s, and
    `spread` for q.

    Memory k is a lane: `means[i]` holds coordinate i of each one's estimate of the mean gain, and
    `along` and `across` count what each has seen along a and at right angles to it.
    """

    rng: Random
    best: Vector
    side: Vector
    spread: float
    rounds: int
    variance: float  # The recent mean of the squared gains.
    means: Matrix
    shrinks: Vector  # Each mean counts by this factor, which is small while noise could explain it.
    decays: Vector
    along: Vector
    across: Vector
    errors: Vector
    weights: Vector
    first_weights: Vector

    def __init__(self, dimension: int, rng: Random) -> None:
        super().__init__(dimension)
        self.rng, self.best, self.side = rng, zeros(dimension), zeros(dimension)
        self.means = zero_matrix(dimension, MEMORIES)
        self.decays = vector_of(1 - 1 / (dimension * 4.0 ** np.arange(MEMORIES)))
        self.first_weights = vector_of(np.full(MEMORIES, 1 / MEMORIES))
        self.shrinks, self.along, self.across, self.errors, self.weights = (
            zeros(MEMORIES) for _ in range(5)
        )

    @virtual
    def reset(self) -> None:
        self.trust, self.squares, self.rounds, self.variance = 1.0, 0.0, 0, 0.0
        clear(self.errors, MEMORIES)
        assign(self.weights, 1.0, self.first_weights, MEMORIES)
        self.clear_memories()

    @virtual
    def clear_memories(self) -> None:
        for i in range(self.dimension):
            clear(self.means[i], MEMORIES)
        for values in (self.shrinks, self.along, self.across):
            clear(values, MEMORIES)
        self.rng.on_sphere(self.best, 1.0, self.dimension)
        self.spread = _MOST_SPREAD if self.dimension > 1 else 0.0

    @inline
    def draw_side(self, axis: Vector) -> None:
        dimension, side = self.dimension, self.side
        if dimension > 1:
            for i in range(dimension):
                side[i] = self.rng.normal()
            add(side, -dot(side, axis, dimension), axis, dimension)
            assign_direction(side, side, dimension)

    @virtual
    def draw(self) -> None:
        """Put this round's offer into `vector`."""
        dimension, side = self.dimension, self.side
        self.draw_side(self.best)
        assign(self.vector, math.sqrt(1.0 - self.spread), self.best, dimension)
        add(self.vector, math.sqrt(self.spread), side, dimension)

    @virtual
    def take_gain(self, played: Vector, gain: float) -> None:
        spread = self.spread
        forward, sideways = self.trust * math.sqrt(1.0 - spread), self.trust * math.sqrt(spread)
        self.learn_memories(played, gain, self.best, forward, sideways, spread)

    @inline
    def learn_memories(
        self,
        played: Vector,
        gain: float,
        axis: Vector,
        forward: float,
        sideways: float,
        spread: float,
    ) -> None:
        """The play went `forward` along `axis`, and `sideways` along `side`."""
        dimension, means = self.dimension, self.means
        self.rounds += 1
        self.variance += (gain * gain - self.variance) / min(self.rounds, _VARIANCE_ROUNDS)
        others, blurs = max(dimension - 1, 1), splat(0.0)
        for k in range(0, MEMORIES, WIDTH):
            predicted = splat(0.0)
            for i in range(dimension):
                predicted = predicted + played[i] * load(means[i], k)
            along = load(self.along, k) * load(self.decays, k) + forward * forward
            across = load(self.across, k) * load(self.decays, k) + sideways * sideways / others
            side_rate = 1.0 / (across + 2.0)
            # Without the second term, the means diverge in high dimensions.
            rate = maximum(
                1.0 / (along + 2.0), side_rate * side_rate * (2.0 * spread / (1.0 - spread))
            )
            blur = side_rate * (self.variance * (dimension - 1))
            error = gain - predicted * load(self.shrinks, k)
            step = (gain - predicted) / (
                1.0 + rate * (forward * forward) + side_rate * (sideways * sideways)
            )
            best_step, side_step, squares = (
                step * rate * forward,
                step * side_rate * sideways,
                splat(0.0),
            )
            for i in range(dimension):
                mean = load(means[i], k) + best_step * axis[i] + side_step * self.side[i]
                store(means[i], k, mean)
                squares = squares + mean * mean
            store(self.errors, k, load(self.errors, k) + error * error)
            store(self.along, k, along)
            store(self.across, k, across)
            store(self.shrinks, k, squares / (squares + 0.5 * blur + _TINY))
            blurs = blurs + blur * load(self.weights, k)
        if self.rounds % _BLOCK == 0:
            self._reweigh_memories()
        self._aim(total(blurs))

    @inline
    def _reweigh_memories(self) -> None:
        least, mass, rate = splat(math.inf), splat(0.0), 0.5 / (self.variance + _TINY)
        for k in range(0, MEMORIES, WIDTH):
            least = minimum(least, load(self.errors, k))
        for k in range(0, MEMORIES, WIDTH):
            weights = load(self.weights, k) * exp((smallest(least) - load(self.errors, k)) * rate)
            store(self.weights, k, weights)
            mass = mass + weights
        assign(self.weights, (1.0 - _SHARED) / total(mass), self.weights, MEMORIES)
        add(self.weights, _SHARED, self.first_weights, MEMORIES)
        clear(self.errors, MEMORIES)

    @inline
    def _aim(self, blur: float) -> None:
        """Point `best` along the weighted mean, and explore more the less sure that is."""
        dimension, mean = self.dimension, self.gains
        for i in range(dimension):
            mixed = splat(0.0)
            for k in range(0, MEMORIES, WIDTH):
                mixed = mixed + load(self.means[i], k) * load(self.weights, k) * load(
                    self.shrinks, k
                )
            mean[i] = total(mixed)
        squared = dot(mean, mean, dimension)
        if squared > _TINY:
            assign(self.best, 1.0 / math.sqrt(squared), mean, dimension)
            if dimension > 1:
                self.spread = min(
                    max(_BLUR_TO_SPREAD * blur / squared, _LEAST_SPREAD), _MOST_SPREAD
                )
