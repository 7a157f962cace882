"""Everyday NumPy and SciPy that numba lacks. Draws use the generator's stream as NumPy does.

Nothing here extends NumPy's own names, which other numba code in the process would then see.
"""

from typing import Any

import numba
import numpy as np
import scipy.special
from numba import types
from numba.extending import overload, register_jitable

from lbandit_cli.plugins.compiling.idioms import present

_EPSILON = float(np.finfo(float).eps)
_SUM_TOLERANCE = float(np.sqrt(_EPSILON))


def _typed(choose: Any) -> Any:
    """A function for compiled code, whose body `choose` picks from its arguments' types."""

    def function(*arguments: Any) -> Any:
        raise NotImplementedError

    function.__name__ = function.__qualname__ = choose.__name__.lstrip("_")
    overload(function, strict=False, prefer_literal=True)(choose)
    return function


def _is_absent(value: Any) -> bool:
    return value is None or isinstance(value, types.NoneType | types.Omitted)


@_typed
def _as_array(values: Any) -> Any:
    """`np.asarray`, also for a list or an array that a field holds."""
    if isinstance(values, types.Array):
        return lambda values: values
    if isinstance(values, types.Optional):
        return lambda values: _as_array(present(values))
    return lambda values: np.asarray(values)


@register_jitable
def _checked(p: Any, count: int) -> Any:
    weights = _as_array(p).astype(np.float64)
    if len(weights) != count:
        raise ValueError("a and p must have the same size")
    if not (weights.min() >= 0 and abs(weights.sum() - 1) <= _SUM_TOLERANCE):
        raise ValueError("the probabilities must be at least 0, and sum to 1")
    return weights


@register_jitable
def _invert(weights: Any, uniform: Any) -> Any:
    cumulative = np.cumsum(weights)
    return np.searchsorted(cumulative / cumulative[-1], uniform, side="right")


@register_jitable
def _shuffle_from(rng: Any, values: Any, first: int) -> None:
    for i in range(len(values) - 1, first - 1, -1):
        j = rng.integers(0, i + 1)
        values[i], values[j] = values[j], values[i]


@register_jitable
def _distinct(rng: Any, count: int, size: int) -> Any:
    if count > 10_000 and size > count // 50:
        every = np.arange(count)
        _shuffle_from(rng, every, max(count - size, 1))
        return every[count - size :].copy()
    chosen = np.empty(size, np.int64)  # Floyd's algorithm.
    for i in range(size):
        drawn = rng.integers(0, count - size + i + 1)
        chosen[i] = count - size + i if drawn in chosen[:i] else drawn
    _shuffle_from(rng, chosen, 1)
    return chosen


@register_jitable
def _distinct_weighted(rng: Any, weights: Any, size: int) -> Any:
    if np.count_nonzero(weights) < size:
        raise ValueError("p has fewer entries above 0 than size")
    chosen, found = np.empty(size, np.int64), 0
    while found < size:
        for drawn in _invert(weights, rng.random(size - found)):
            if weights[drawn] > 0:
                chosen[found], weights[drawn] = drawn, 0.0
                found += 1
    return chosen


@_typed
def _choice(rng: Any, a: Any, size: Any = None, replace: Any = True, p: Any = None) -> Any:
    if _is_absent(size):
        draw = _one_index if _is_absent(p) else _one_weighted_index
    elif isinstance(size, types.Integer):
        draw = _indices if _is_absent(p) else _weighted_indices
    else:
        return None

    def index(rng: Any, a: Any, size: Any = None, replace: Any = True, p: Any = None) -> Any:
        return draw(rng, a, size, replace, p)

    def item(rng: Any, a: Any, size: Any = None, replace: Any = True, p: Any = None) -> Any:
        return _copied(_as_array(a)[draw(rng, len(a), size, replace, p)])

    return index if isinstance(a, types.Integer) else item


@_typed
def _copied(value: Any) -> Any:
    """A chosen row is a copy in NumPy, not a view."""
    return (lambda value: value.copy()) if isinstance(value, types.Array) else (lambda value: value)


@register_jitable
def _one_index(rng: Any, count: int, size: Any, replace: Any, p: Any) -> Any:
    return rng.integers(0, count)


@register_jitable
def _one_weighted_index(rng: Any, count: int, size: Any, replace: Any, p: Any) -> Any:
    return _invert(_checked(p, count), rng.random())


@register_jitable
def _indices(rng: Any, count: int, size: Any, replace: Any, p: Any) -> Any:
    if replace:
        return rng.integers(0, count, size)
    if size > count:
        raise ValueError("without replacement, size must be at most the population")
    return _distinct(rng, count, size)


@register_jitable
def _weighted_indices(rng: Any, count: int, size: Any, replace: Any, p: Any) -> Any:
    if replace:
        return _invert(_checked(p, count), rng.random(size))
    return _distinct_weighted(rng, _checked(p, count), size)


def _empty_on_failure(function: Any) -> Any:
    """An exception cannot leave an objmode block of a kernel's callee, so its caller raises."""

    def attempt(*arguments: Any) -> Any:
        try:
            return np.ascontiguousarray(function(*arguments), float)
        except np.linalg.LinAlgError:
            return np.empty((0, 0))

    return attempt


_inverse_by_numpy = _empty_on_failure(np.linalg.inv)


@_empty_on_failure
def _factor_by_numpy(covariance: Any, method: str) -> Any:
    if method == "cholesky":
        return np.linalg.cholesky(covariance)
    if method == "eigh":
        values, vectors = np.linalg.eigh(covariance)
    else:
        vectors, values, _ = np.linalg.svd(covariance)
    return vectors * np.sqrt(np.abs(values))


@numba.njit
def _normal_rows(rng: Any, mean: Any, cov: Any, rows: int, method: str) -> Any:
    centre, covariance = _as_array(mean), _as_array(cov)
    if covariance.shape != (len(centre), len(centre)):
        raise ValueError("mean and cov must have the same length")
    normals = rng.standard_normal((rows, len(centre)))
    # Where singular values are equal, numba's LAPACK picks another basis than NumPy's.
    with numba.objmode(factor="float64[:, ::1]"):
        factor = _factor_by_numpy(covariance, method)
    if not len(factor):
        raise np.linalg.LinAlgError("the covariance is not finite, or not positive definite")
    if rows == 1:  # As NumPy multiplies one row, so that the last bit agrees.
        return (centre + factor @ normals[0]).reshape(1, -1)
    return centre + normals @ factor.T


@_typed
def _multivariate_normal(
    rng: Any, mean: Any, cov: Any, size: Any = None, method: Any = "svd"
) -> Any:
    def one(rng: Any, mean: Any, cov: Any, size: Any = None, method: Any = "svd") -> Any:
        return _normal_rows(rng, mean, cov, 1, method)[0]

    def many(rng: Any, mean: Any, cov: Any, size: Any = None, method: Any = "svd") -> Any:
        return _normal_rows(rng, mean, cov, size, method)

    return one if _is_absent(size) else many


@_typed
def _along(array: Any, axis: Any, reduce: Any) -> Any:
    """`reduce` over an axis of a matrix, or over all of an array."""

    def lines(array: Any, axis: Any, reduce: Any) -> Any:
        if not -2 <= axis < 2:
            raise ValueError("the axis is out of range")
        found = np.empty(array.shape[1 - axis % 2])
        for i in range(len(found)):
            found[i] = reduce(array[i, :]) if axis % 2 else reduce(array[:, i])
        return found

    if _is_absent(axis) or array.ndim == 1:
        return lambda array, axis, reduce: reduce(array)
    return lines if array.ndim == 2 else None


@_typed
def _spread(reduced: Any, axis: Any) -> Any:
    """As `keepdims=True` would leave it."""
    if not isinstance(reduced, types.Array):
        return lambda reduced, axis: np.full(1, reduced)
    return lambda reduced, axis: reduced.reshape((-1, 1) if axis % 2 else (1, -1))


def _is_true(flag: Any) -> bool | None:
    """None unless the code spells it out."""
    return False if flag is False else getattr(flag, "literal_value", getattr(flag, "value", None))


@register_jitable
def _length(vector: Any) -> Any:
    return np.sqrt(np.sum(vector * vector))


@register_jitable
def _largest(values: Any) -> Any:
    return values.max()


@register_jitable
def _total(values: Any) -> Any:
    return values.sum()


@register_jitable
def _log_sum_exp(values: Any) -> Any:
    top = float(values.max())
    return top + np.log(np.exp(values - top).sum()) if np.isfinite(top) else top


@_typed
def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: Any = False) -> Any:
    def dropping(x: Any, ord: Any = None, axis: Any = None, keepdims: Any = False) -> Any:
        return _norms(_as_array(x), ord, axis)

    def keeping(x: Any, ord: Any = None, axis: Any = None, keepdims: Any = False) -> Any:
        return _spread(_norms(_as_array(x), ord, axis), axis)

    if _is_absent(axis) and _is_true(keepdims) is False:
        return lambda x, ord=None, axis=None, keepdims=False: np.linalg.norm(x, ord)
    if _is_absent(axis) or _is_true(keepdims) is None:
        return None
    return keeping if _is_true(keepdims) else dropping


@register_jitable
def _norms(x: Any, order: Any, axis: Any) -> Any:
    if order is None:
        return _along(x, axis, _length)
    if order == np.inf:
        return _along(np.abs(x) * 1.0, axis, _largest)
    if not order > 0:
        raise ValueError("compiled, norm with an axis needs an order above 0")
    return _along(np.abs(x) ** float(order), axis, _total) ** (1 / order)


@_typed
def _softmax(x: Any, axis: Any = None) -> Any:
    def softmax(x: Any, axis: Any = None) -> Any:
        values = _as_array(x)
        weights = np.exp(values - _spread(_along(values, axis, _largest), axis))
        return weights / _spread(_along(weights, axis, _total), axis)

    return softmax


@_typed
def _logsumexp(a: Any, axis: Any = None) -> Any:
    return lambda a, axis=None: _along(_as_array(a), axis, _log_sum_exp)


@numba.njit
def _inverse(matrix: Any) -> Any:
    # numba calls SciPy's copy of LAPACK, which on some processors rounds otherwise than NumPy's.
    with numba.objmode(inverse="float64[:, ::1]"):
        inverse = _inverse_by_numpy(matrix)
    if not len(inverse):
        raise np.linalg.LinAlgError("the matrix is singular, or not square")
    return inverse


@register_jitable
def _euclidean(array: Any) -> Any:
    flat = _as_array(array).ravel()
    return np.sqrt(flat @ flat)


@register_jitable
def _one_beta(rng: Any, a: Any, b: Any) -> Any:
    if a <= 0 or b <= 0:
        raise ValueError("rng.beta needs a and b above 0")
    return rng.beta(a, b)


@register_jitable
def _one_normal(rng: Any, loc: Any, scale: Any) -> Any:
    if scale < 0:
        raise ValueError("rng.normal needs a scale of at least 0")
    return rng.normal(loc, scale)


@_typed
def _draws(draw: Any, rng: Any, first: Any, second: Any, size: Any) -> Any:
    """One draw for each element of the two parameters, which are broadcast as in NumPy."""

    def one(draw: Any, rng: Any, first: Any, second: Any, size: Any) -> Any:
        return draw(rng, first, second)

    def each(draw: Any, rng: Any, first: Any, second: Any, size: Any) -> Any:
        shape = np.broadcast_shapes(_as_array(first).shape, _as_array(second).shape)
        return _fill(np.empty(shape), draw, rng, first, second)

    def sized(draw: Any, rng: Any, first: Any, second: Any, size: Any) -> Any:
        return _fill(np.empty(size), draw, rng, first, second)

    if not _is_absent(size):
        return sized
    held = (getattr(kind, "type", kind) for kind in (first, second))
    return one if all(isinstance(kind, types.Number) for kind in held) else each


@register_jitable
def _fill(out: Any, draw: Any, rng: Any, first: Any, second: Any) -> Any:
    firsts = np.broadcast_to(_as_array(first), out.shape)
    seconds = np.broadcast_to(_as_array(second), out.shape)
    for index in np.ndindex(out.shape):
        out[index] = draw(rng, firsts[index], seconds[index])
    return out


@register_jitable
def _beta(rng: Any, a: Any, b: Any, size: Any = None) -> Any:
    return _draws(_one_beta, rng, a, b, size)


@register_jitable
def _normal(rng: Any, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
    return _draws(_one_normal, rng, loc, scale, size)


@numba.njit
def _quicksort_order(values: Any) -> Any:
    order = np.argsort(values)
    ordered = values[order]
    if not (ordered[:-1] < ordered[1:]).all():
        # NumPy leaves the order of ties to the processor, so only NumPy can tell it.
        with numba.objmode(order="intp[::1]"):
            order = np.argsort(values)
    return order


@_typed
def _argsort(a: Any, kind: Any = None) -> Any:
    name = "quicksort" if _is_absent(kind) else getattr(kind, "literal_value", None)
    if name in ("mergesort", "stable"):
        return lambda a, kind=None: np.argsort(_as_array(a), kind="mergesort")
    return (lambda a, kind=None: _quicksort_order(_as_array(a))) if name == "quicksort" else None


@numba.njit
def _argpartition(a: Any, kth: Any) -> Any:
    """As for ties, only NumPy can tell its order within each side."""
    values = _as_array(a)
    order = np.empty(values.shape, np.intp)
    with numba.objmode():
        order[...] = np.argpartition(values, kth)
    return order


@numba.njit
def _partition(a: Any, kth: Any) -> Any:
    values = _as_array(a).copy()
    with numba.objmode():
        values.partition(kth)
    return values


@_typed
def _lstsq(a: Any, b: Any, rcond: Any = None) -> Any:
    """numba knows no None, and has another default."""
    if not _is_absent(rcond):
        return lambda a, b, rcond=None: np.linalg.lstsq(a, b, rcond)
    return lambda a, b, rcond=None: np.linalg.lstsq(a, b, _EPSILON * max(a.shape))


FUNCTIONS: dict[Any, Any] = {
    np.argsort: _argsort,
    np.argpartition: _argpartition,
    np.partition: _partition,
    np.linalg.lstsq: _lstsq,
    np.linalg.norm: _norm,
    scipy.special.logsumexp: _logsumexp,
    scipy.special.softmax: _softmax,
}
# By name: the type that has the method, and a function that takes its place.
METHODS = {
    "argsort": (types.Array, _argsort),
    "beta": (types.NumPyRandomGeneratorType, _beta),
    "choice": (types.NumPyRandomGeneratorType, _choice),
    "multivariate_normal": (types.NumPyRandomGeneratorType, _multivariate_normal),
    "normal": (types.NumPyRandomGeneratorType, _normal),
}
# numba has these, by other LAPACK and BLAS routines than NumPy's.
BIT_FOR_BIT = {np.linalg.inv: _inverse, _norm: _euclidean}
