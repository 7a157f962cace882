"""Corral's barrier-descent bases, side by side: one per lane, one row per coordinate."""

from lbandit_cli.kernels import Matrix, State, Vector, inline, virtual
from lbandit_cli.kernels.language.lanes import (
    WIDTH,
    floor,
    load,
    maximum,
    minimum,
    splat,
    sqrt,
    store,
    where,
)
from lbandit_cli.kernels.language.random import Random
from lbandit_cli.kernels.language.vectors import padded, zero_matrix, zeros

_TINY = 1e-100


class Bases(State):
    """Base i has theta_i in column i of `duals`, and a point a_i of norm `lengths[i]`.

    It offers column i of `offers`: the signed axis `axes[i]`, or a_i / |a_i| where that is -1.
    """

    dimension: int
    count: int
    largest_dual: float
    rng: Random
    duals: Matrix
    lengths: Vector
    inverse_sizes: Vector  # 1 / |theta_i|
    offers: Matrix
    axes: Vector

    def __init__(self, dimension: int, capacity: int, largest_dual: float, rng: Random) -> None:
        self.dimension, self.largest_dual, self.rng = dimension, largest_dual, rng
        self.duals = zero_matrix(dimension, capacity)
        self.offers = zero_matrix(padded(dimension), capacity)
        self.lengths, self.inverse_sizes, self.axes = (zeros(capacity) for _ in range(3))

    @inline
    def start(self, slot: int) -> None:
        for i in range(self.dimension):
            self.duals[i][slot] = 0.0
        self.lengths[slot] = 0.0
        self.count = max(self.count, slot + 1)

    @virtual
    def draw_offers(self) -> None:
        dimension, duals, offers = self.dimension, self.duals, self.offers
        self.rng.fill_uniform(self.axes, padded(self.count))
        for k in range(0, self.count, WIDTH):
            # One uniform draw gives three: its whole part an axis and a sign, the rest a coin.
            draw = load(self.axes, k) * (2 * dimension)
            signed_axis = floor(draw)
            axis = floor(signed_axis * 0.5)
            sign = 1.0 - 2.0 * (signed_axis - 2.0 * axis)
            exploits = draw - signed_axis < load(self.lengths, k)
            axis = where(exploits, -1.0, axis)
            factor = where(exploits, load(self.inverse_sizes, k), 0.0)
            store(self.axes, k, axis)
            coordinate = splat(0.0)
            for i in range(dimension):
                store(offers[i], k, where(axis == coordinate, sign, factor * load(duals[i], k)))
                coordinate = coordinate + 1.0

    @virtual
    def descend(self, axis: int, step: float) -> None:
        """Every base takes the same step along one axis, and is clipped."""
        dimension, duals, largest = self.dimension, self.duals, self.largest_dual
        for k in range(0, self.count, WIDTH):
            store(duals[axis], k, load(duals[axis], k) - step)
            squares = splat(0.0)
            for i in range(dimension):
                squares = squares + load(duals[i], k) * load(duals[i], k)
            size = maximum(sqrt(squares), _TINY)
            kept = minimum(size, largest)
            root = 1.0 + sqrt(1.0 + minimum(squares, largest * largest))
            inverse = 1.0 / (size * kept * root)  # One division serves all three quotients.
            store(self.inverse_sizes, k, inverse * size * root)
            store(self.lengths, k, inverse * size * kept * kept)
            shrink = where(size > largest, inverse * root * kept * kept, 1.0)
            for i in range(dimension):
                store(duals[i], k, shrink * load(duals[i], k))
