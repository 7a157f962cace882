"""Random numbers inside compiled code, and the streams that one seed gives."""

import enum
import math

import numpy as np

from lbandit_cli.kernels.language.lanes import WIDTH, load, total
from lbandit_cli.kernels.language.state import State, Vector, inline
from lbandit_cli.kernels.language.vectors import assign, vector_of
from lbandit_cli.kernels.language.words import shift_left, shift_right, wrapping_add

_LAYERS = 256
_TAIL_START = 3.6541528853610088
_ULP = 2.0**-53
_TIE = 1e-12


class Stream(enum.IntEnum):
    """Who draws. Separate streams give all learners the same comparator and the same noise."""

    COMPARATOR = 0
    LOSSES = 1
    LEARNER = 2
    NOISE = 3
    ARMS = 4


def numpy_generator(seed: int, stream: Stream, index: int = 0) -> np.random.Generator:
    """A generator for Python code, independent of the `Random` of the same stream."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream, 1 + index)))


def _ziggurat_edges() -> list[float]:
    """Right edges of layers of equal area under exp(-x^2 / 2) (Marsaglia and Tsang 2000)."""
    height = math.exp(-(_TAIL_START**2) / 2)
    area = _TAIL_START * height + math.sqrt(math.pi / 2) * math.erfc(_TAIL_START / math.sqrt(2))
    edges = [area / height, _TAIL_START]
    for _ in range(_LAYERS - 2):
        height += area / edges[-1]
        edges.append(math.sqrt(-2 * math.log(height)))
    return [*edges, 0.0]


_EDGES = vector_of(_ziggurat_edges())
_HEIGHTS = vector_of([math.exp(-edge * edge / 2) for edge in _EDGES])


@inline
def _advance(a: int, b: int, c: int, counter: int) -> tuple[int, int, int, int]:
    """One step of SFC64: the output and the next a, b and c."""
    output = wrapping_add(wrapping_add(a, b), counter)
    rotated = shift_left(c, 24) | shift_right(c, 40)
    return (
        output,
        b ^ shift_right(b, 11),
        wrapping_add(c, shift_left(c, 3)),
        wrapping_add(rotated, output),
    )


class Random(State):
    """The bits of `numpy.random.SFC64`, inlined into the kernels that draw them."""

    a: int
    b: int
    c: int
    counter: int
    edges: Vector
    heights: Vector

    def __init__(self, seed: int, stream: Stream) -> None:
        bits = np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(stream, 0)))
        self.a, self.b, self.c, self.counter = bits.state["state"]["state"].view(np.int64)
        self.edges, self.heights = _EDGES, _HEIGHTS

    @inline
    def bits(self) -> int:
        output, self.a, self.b, self.c = _advance(self.a, self.b, self.c, self.counter)
        self.counter += 1
        return output

    @inline
    def uniform(self) -> float:
        return shift_right(self.bits(), 11) * _ULP

    @inline
    def fill_uniform(self, out: Vector, length: int) -> None:
        a, b, c, counter = self.a, self.b, self.c, self.counter
        for i in range(length):
            output, a, b, c = _advance(a, b, c, counter + i)
            out[i] = shift_right(output, 11) * _ULP
        self.a, self.b, self.c, self.counter = a, b, c, counter + length

    @inline
    def below(self, count: int) -> int:
        return int(self.uniform() * count)

    @inline
    def signed_axis(self, dimension: int) -> tuple[int, float]:
        draw = self.below(2 * dimension)
        return draw >> 1, 1.0 - 2.0 * (draw & 1)

    @inline
    def pick(self, weights: Vector, count: int, mass: float) -> int:
        """An index drawn in proportion to `weights`, which add up to `mass`."""
        remaining, start = self.uniform() * mass, 0
        while start + WIDTH < count:
            skipped = total(load(weights, start))
            if skipped > remaining:
                break
            remaining -= skipped
            start += WIDTH
        for i in range(start, count):
            remaining -= weights[i]
            if remaining < 0.0:
                return i
        last = count - 1
        while last > 0 and weights[last] == 0.0:  # Rounding left a remainder.
            last -= 1
        return last

    @inline
    def argmax(self, values: Vector, count: int) -> int:
        """The index of the largest value. Ties, up to rounding, are broken at random."""
        largest = values[0]
        for i in range(1, count):
            largest = max(largest, values[i])
        least, ties, found = largest - _TIE * min(abs(largest), 1e300), 0, 0
        for i in range(count):
            ties += values[i] >= least
            found = i if values[i] >= least else found
        if ties > 1:
            for _ in range(ties - 1 - self.below(ties)):
                found -= 1
                while values[found] < least:
                    found -= 1
        return found

    @inline
    def gamma(self, shape: float) -> float:
        """For a shape of 1 or more (Marsaglia and Tsang 2000)."""
        offset = shape - 1.0 / 3.0
        spread = 1.0 / math.sqrt(9.0 * offset)
        while True:
            x = self.normal()
            root, draw = 1.0 + spread * x, 1.0 - self.uniform()
            cube, square = root * root * root, x * x
            if root > 0.0 and (
                draw < 1.0 - 0.0331 * square * square
                or math.log(draw) < 0.5 * square + offset * (1.0 - cube + math.log(cube))
            ):
                return offset * cube

    @inline
    def beta_variate(self, first: float, second: float) -> float:
        own = self.gamma(first)
        return own / (own + self.gamma(second))

    @inline
    def normal(self) -> float:
        while True:
            word = self.bits()
            layer = word & (_LAYERS - 1)
            x = float((word >> 10) * _ULP * self.edges[layer])
            if abs(x) < self.edges[layer + 1]:
                return x
            if layer == 0:
                while True:
                    excess = -math.log(1.0 - self.uniform()) / _TAIL_START
                    if -2.0 * math.log(1.0 - self.uniform()) > excess * excess:
                        return math.copysign(_TAIL_START + excess, x)
            low, high = self.heights[layer], self.heights[layer + 1]
            if low + self.uniform() * (high - low) < math.exp(-0.5 * x * x):
                return x

    @inline
    def on_sphere(self, out: Vector, radius: float, dimension: int) -> None:
        squared = 0.0
        while squared == 0.0:
            for i in range(dimension):
                x = self.normal()
                out[i] = x
                squared += x * x
        assign(out, radius / math.sqrt(squared), out, dimension)
