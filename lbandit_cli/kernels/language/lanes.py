"""Four floats at a time.

Compiled, a `Lanes` value is one SIMD register, so a loop written with these functions is
vectorised by construction and adds in a fixed order, with no fast-math assumption.
The bodies below are what each primitive means; `lowering.py` gives the instructions.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.kernels.language.state import Vector, inline

WIDTH = 4
Lanes: TypeAlias = NDArray[Any]

_LOG2_E = 1 / math.log(2)
# ln 2 in two parts, the first short enough that its product with the exponent is exact.
_LN2_HIGH, _LN2_LOW = 0.693145751953125, 1.4286068203094173e-06
_EXP_RANGE = 300.0


def load(vector: Vector, start: int) -> Lanes:
    return vector[np.arange(start, start + WIDTH)]


def store(vector: Vector, start: int, values: Lanes) -> None:
    vector[np.arange(start, start + WIDTH)] = values


def splat(value: float) -> Lanes:
    return np.full(WIDTH, value)


def where(mask: Lanes, chosen: Lanes | float, otherwise: Lanes | float) -> Lanes:
    return np.where(mask, chosen, otherwise)


def sqrt(values: Lanes) -> Lanes:
    return np.asarray(np.sqrt(values))


def floor(values: Lanes) -> Lanes:
    return np.asarray(np.floor(values))


def power_of_two(exponents: Lanes) -> Lanes:
    return np.asarray(np.ldexp(1.0, exponents.astype(np.int64)))


def lane(values: Lanes, index: int) -> float:
    return float(values[index])


@inline
def minimum(left: Lanes, right: Lanes | float) -> Lanes:
    return where(left > right, right, left)


@inline
def maximum(left: Lanes, right: Lanes | float) -> Lanes:
    return where(left < right, right, left)


@inline
def total(values: Lanes) -> float:
    return (lane(values, 0) + lane(values, 2)) + (lane(values, 1) + lane(values, 3))


@inline
def smallest(values: Lanes) -> float:
    return min(min(lane(values, 0), lane(values, 2)), min(lane(values, 1), lane(values, 3)))


@inline
def exp(values: Lanes) -> Lanes:
    """exp to 1e-14, of the argument clipped to +-300 so that weights stay normal floats."""
    clipped = minimum(maximum(values, -_EXP_RANGE), _EXP_RANGE)
    exponent = floor(clipped * _LOG2_E + 0.5)
    x = clipped - exponent * _LN2_HIGH - exponent * _LN2_LOW
    x2 = x * x
    x4 = x2 * x2
    # The Taylor series in groups (Estrin's scheme), which the processor works on side by side.
    low = (1.0 + x) + x2 * (1 / 2 + x * (1 / 6))
    middle = (1 / 24 + x * (1 / 120)) + x2 * (1 / 720 + x * (1 / 5040))
    high = (1 / 40320 + x * (1 / 362880)) + x2 * (1 / 3628800 + x * (1 / 39916800))
    return (low + x4 * middle + (x4 * x4) * high) * power_of_two(exponent)
