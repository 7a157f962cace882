"""Vectors padded with zeros to whole lanes, and the loops over them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from lbandit_cli.kernels.language.lanes import WIDTH, load, splat, store, total
from lbandit_cli.kernels.language.state import Matrix, Vector, inline

_CACHE_LINE = 64


@inline
def padded(length: int) -> int:
    return (length + WIDTH - 1) // WIDTH * WIDTH


def zeros(length: int) -> Vector:
    """A padded vector that starts on a cache line."""
    block = np.zeros(padded(length) + _CACHE_LINE // 8)
    start = -block.ctypes.data % _CACHE_LINE // 8
    return block[start : start + padded(length)]


def zero_matrix(rows: int, columns: int) -> Matrix:
    return zeros(rows * padded(columns)).reshape(rows, padded(columns))


def enlarged(array: Matrix, length: int, axis: int = 0) -> Matrix:
    """A copy with zeros added, so that it has at least this length along the axis."""
    shape = list(array.shape)
    shape[axis] = padded(length) - shape[axis]
    return np.concatenate([array, np.zeros(shape)], axis=axis)


def vector_of(values: ArrayLike) -> Vector:
    array = np.asarray(values, dtype=np.float64)
    vector = zeros(len(array))
    vector[: len(array)] = array
    return vector


@inline
def dot(left: Vector, right: Vector, length: int) -> float:
    if length == 1:  # Scale learners write single floats, which a lane load would stall on.
        return float(left[0] * right[0])
    sums = splat(0.0)
    for i in range(0, length, WIDTH):
        sums = sums + load(left, i) * load(right, i)
    return total(sums)


@inline
def norm(vector: Vector, length: int) -> float:
    return math.sqrt(dot(vector, vector, length))


@inline
def clear(vector: Vector, length: int) -> None:
    for i in range(0, length, WIDTH):
        store(vector, i, splat(0.0))


@inline
def assign(out: Vector, factor: float, vector: Vector, length: int) -> None:
    """out = factor * vector"""
    if length == 1:
        out[0] = factor * vector[0]
        return
    for i in range(0, length, WIDTH):
        store(out, i, factor * load(vector, i))


@inline
def add(out: Vector, factor: float, vector: Vector, length: int) -> None:
    """out += factor * vector"""
    if length == 1:
        out[0] += factor * vector[0]
        return
    for i in range(0, length, WIDTH):
        store(out, i, load(out, i) + factor * load(vector, i))


@inline
def assign_direction(out: Vector, vector: Vector, length: int) -> None:
    """out = vector / |vector|, or zero where the vector is."""
    size = norm(vector, length)
    assign(out, 1.0 / size if size > 0.0 else 0.0, vector, length)


@inline
def project_onto_ball(vector: Vector, radius: float, length: int) -> None:
    squared = dot(vector, vector, length)
    if squared > radius * radius:
        assign(vector, radius / math.sqrt(squared), vector, length)


@inline
def combine_rows(out: Vector, factors: Vector, rows: Matrix, count: int, length: int) -> None:
    """out = the sum of factors[i] * rows[i], over the first `count` rows"""
    for k in range(0, length, WIDTH):
        sums = splat(0.0)
        for i in range(count):
            sums = sums + factors[i] * load(rows[i], k)
        store(out, k, sums)


@inline
def solve_positive_definite(matrix: Matrix, vector: Vector, size: int) -> None:
    """Overwrite `vector` with matrix^-1 vector. Reads and destroys the upper triangle."""
    for pivot in range(size):
        row = matrix[pivot]
        inverse = 1.0 / row[pivot]
        for below in range(pivot + 1, size):
            factor = row[below] * inverse
            vector[below] -= factor * vector[pivot]
            target = matrix[below]
            for i in range(below // WIDTH * WIDTH, size, WIDTH):
                store(target, i, load(target, i) - factor * load(row, i))
        row[pivot] = inverse
    for pivot in range(size - 1, -1, -1):
        row = matrix[pivot]
        value = vector[pivot]
        for i in range(pivot + 1, size):
            value -= row[i] * vector[i]
        vector[pivot] = value * row[pivot]
