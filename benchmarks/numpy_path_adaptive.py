"""path_adaptive as a plain NumPy loop, written from docs/notes/path-adaptive.md.

It is the benchmark's baseline, and the tests hold the compiled learner to it.
"""

import math

import numpy as np
from numpy.typing import NDArray

SPREAD, BLOCK, CAP = 0.35, 16, 1e12


class NumpyPathAdaptive:
    def __init__(self, dimension: int, horizon: int, seed: int) -> None:
        self.rng = np.random.Generator(
            np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(2, 0)))
        )
        self.dimension, self.floor = dimension, 1 / horizon
        self.radius = SPREAD * math.sqrt(dimension)
        steps = np.minimum(4.0 ** np.arange(30) / math.sqrt(horizon), 1 / 8)
        self.steps = np.unique(steps) / math.sqrt(dimension)
        self.points = np.zeros((len(self.steps), dimension))
        self.weights = np.full(len(self.steps), 1 / len(self.steps))
        self.totals, self.block_losses = np.zeros_like(self.steps), np.zeros_like(self.steps)
        self.gaps, self.round = 0.0, 0
        self.wealth, self.fraction, self.curvature = 1.0, 0.0, float(math.isqrt(horizon))

    def act(self) -> NDArray[np.float64]:
        draw = int(self.rng.random() * 2 * self.dimension)
        self.axis = np.zeros(self.dimension)
        self.axis[draw // 2] = -1.0 if draw % 2 else 1.0
        self.bet = self.fraction * self.wealth
        size = np.clip(abs(self.bet), self.floor, CAP)
        self.scale = (-size if self.bet < 0 else size) / (1 + self.radius)
        return self.scale * (self.weights @ self.points + self.radius * self.axis)

    def observe(self, loss: float) -> None:
        feedback = loss / self.scale
        estimate = self.dimension * feedback / self.radius * self.axis
        self.block_losses += self.points @ estimate
        self.points -= np.outer(self.steps, estimate)
        self.points /= np.maximum(np.linalg.norm(self.points, axis=1, keepdims=True), 1.0)
        self.round += 1
        if self.round % BLOCK == 0 and len(self.steps) > 1:
            self.hedge()

        coin = feedback / (1 + self.radius)
        if abs(self.bet) <= CAP or coin * self.bet >= 0:
            slope = coin / (1 - coin * self.fraction)
            self.wealth -= coin * self.bet
            self.curvature += slope**2
            step = 2 / (2 - math.log(3)) * slope / self.curvature
            self.fraction = np.clip(self.fraction - step, -0.5, 0.5)

    def mix(self) -> tuple[NDArray[np.float64], float]:
        """AdaHedge's weights and cumulative mix loss at the current rate."""
        least = self.totals.min()
        if self.gaps == 0:
            leaders = self.totals == least
            return leaders / leaders.sum(), least
        rate = math.log(len(self.steps)) / self.gaps
        weights = np.exp(-rate * (self.totals - least))
        return weights / weights.sum(), least - math.log(weights.mean()) / rate

    def hedge(self) -> None:
        before = self.mix()[1]
        self.totals += self.block_losses
        self.gaps += max(0.0, self.weights @ self.block_losses - (self.mix()[1] - before))
        self.weights = self.mix()[0]
        self.block_losses[:] = 0
