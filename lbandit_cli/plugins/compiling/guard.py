"""Hold compiled code to the plain class, one call at a time and from the same state."""

import contextlib
import io
import random
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from lbandit_cli.plugins.compiling.layout import is_helper
from lbandit_cli.plugins.sources import describe_failure

RETURNED = "what it returns"
Values = dict[str, Any]

_NUDGES, _NUDGE = 12, 1e-14
_TOLERANCE, _SINGLE_TOLERANCE, _NEGLIGIBLE = 1e-9, 1e-4, 1e-13

_FREE_SECONDS, _SHARE_OF_TIME = 0.4, 0.05
_FIRST_CALLS, _SPREAD_CHECKS = 256, 200
_SHORTEST_CALL_SECONDS = 5e-8


class Schedule:
    """Which calls are checked: the first ones, the powers of two, and others all along.

    One budget serves all trials of a process, so many short trials share their checks.
    """

    def __init__(self) -> None:
        self.started, self.spent = time.process_time(), 0.0
        self.cost = 1e-4
        self.coin = random.Random(0)

    @contextlib.contextmanager
    def timing(self) -> Iterator[None]:
        before = time.perf_counter()
        yield
        seconds = time.perf_counter() - before
        self.spent, self.cost = self.spent + seconds, 0.8 * self.cost + 0.2 * 2 * seconds

    def next_after(self, call: int, horizon: int) -> int:
        credit = _FREE_SECONDS + _SHARE_OF_TIME * (time.process_time() - self.started) - self.spent
        if call < _FIRST_CALLS and credit > _FREE_SECONDS / 2:
            return call + 1
        affordable = max(credit, 1e-9) / self.cost / 2
        gap = max(horizon, call) / min(_SPREAD_CHECKS, affordable)
        gap = min(gap, self.cost / (_SHARE_OF_TIME * _SHORTEST_CALL_SECONDS))
        drawn = call + 1 + int(2 * gap * self.coin.random())
        return min(drawn, 1 << call.bit_length()) if affordable > _SPREAD_CHECKS else drawn


def _leaves(value: Any, path: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, list | tuple):
        if all(isinstance(item, int | float | np.number) for item in value):
            yield path, np.array(value, dtype=float)
        else:
            for i, item in enumerate(value):
                yield from _leaves(item, f"{path}[{i}]")
    elif isinstance(value, float | int | np.ndarray) or not is_helper(value):
        yield path, value
    else:
        for name, field in vars(value).items():
            yield from _leaves(field, f"{path}.{name}")


def _frozen(leaf: Any) -> Any:
    if isinstance(leaf, np.random.Generator):
        return leaf.bit_generator.state
    return leaf.copy() if isinstance(leaf, np.ndarray) else leaf


def values_of(instance: Any, returned: Any) -> Values:
    found = {path: _frozen(leaf) for path, leaf in _leaves(instance, "self")}
    return {RETURNED: None if returned is None else np.array(returned)} | found


def _rewinder(instance: Any) -> Callable[[], None]:
    """Arrays are put back in place, and not copied, so that views of them stay views."""
    saved = [(leaf, _frozen(leaf)) for _, leaf in _leaves(instance, "")]

    def rewind() -> None:
        for leaf, value in saved:
            if isinstance(leaf, np.random.Generator):
                leaf.bit_generator.state = value
            elif isinstance(leaf, np.ndarray) and leaf.flags.writeable:
                leaf[...] = value

    return rewind


def _clone(value: Any, rng: np.random.Generator | None, made: dict[int, Any]) -> Any:
    """A copy that shares arrays. With `rng`, every float moves by about a rounding error."""
    if type(value) is tuple:
        return tuple(_clone(item, rng, made) for item in value)
    if isinstance(value, float):
        return value * (1 + _NUDGE * rng.standard_normal()) if rng else value
    if isinstance(value, np.ndarray):
        if rng and value.dtype.kind == "f" and value.flags.writeable:
            value *= 1 + 50 * np.finfo(value.dtype).eps * rng.standard_normal(value.shape)
    elif type(value) is list and id(value) not in made:
        made[id(value)] = [_clone(item, rng, made) for item in value]
    elif not isinstance(value, int) and is_helper(value) and id(value) not in made:
        made[id(value)] = object.__new__(type(value))
        vars(made[id(value)]).update({k: _clone(v, rng, made) for k, v in vars(value).items()})
    return made.get(id(value), value)


def _distance(left: Any, right: Any) -> float:
    if not all(isinstance(x, int | float | np.generic | np.ndarray) for x in (left, right)):
        return 0.0 if type(left) is type(right) and str(left) == str(right) else np.inf
    if type(left) in (int, float) and type(right) in (int, float) and left == right:
        return 0.0
    left, right = np.asarray(left), np.asarray(right)
    if left.shape != right.shape:
        return np.inf
    differs = (left != right) & ((left == left) | (right == right))
    if not differs.any():
        return 0.0
    try:
        gaps = np.abs(left[differs].astype(float) - right[differs].astype(float))
    except (TypeError, ValueError, OverflowError):
        return np.inf
    return float(np.nan_to_num(gaps, nan=np.inf).max())


def _unlike(expected: Values, found: Values) -> dict[str, float]:
    """The distance of each value that differs by more than rounding."""
    is_single = any(getattr(value, "dtype", None) == np.float32 for value in expected.values())
    tolerance, unlike = _SINGLE_TOLERANCE if is_single else _TOLERANCE, {}
    for path, value in expected.items():
        if distance := _distance(value, found.get(path)):
            sizes = np.abs(np.ravel(value)) if np.asarray(value).dtype.kind == "f" else np.zeros(1)
            if distance > _NEGLIGIBLE + tolerance * sizes[np.isfinite(sizes)].max(initial=0):
                unlike[path] = distance
    return unlike


def _shown(value: Any) -> str:
    with np.printoptions(precision=6, threshold=6, edgeitems=2):
        return "in another state" if isinstance(value, dict) else " ".join(str(value).split())


class Comparison:
    """One call. Building this plays it in Python, and then puts everything back."""

    def __init__(self, twin: Any, call: Callable[[Any], Any]) -> None:
        self.twin, self.call, self.rewind = twin, call, _rewinder(twin)
        self.expected = self._in_python(None)

    def _in_python(self, nudges: np.random.Generator | None) -> Values | Exception:
        try:
            with (
                contextlib.redirect_stdout(io.StringIO()),
                warnings.catch_warnings(action="ignore"),
            ):
                instance = _clone(self.twin, nudges, {})
                return values_of(instance, self.call(instance))
        except Exception as error:
            return error
        finally:
            self.rewind()

    def difference(self, found: Values) -> str:
        """Empty if the compiled call agrees, or if rounding can have made the difference."""
        if isinstance(self.expected, Exception):
            return f"only Python raises {describe_failure(self.expected)}"
        with np.errstate(all="ignore"):
            if not (unlike := _unlike(self.expected, found)):
                return ""
            keep_outcome, rng = _rewinder(self.twin), np.random.default_rng(0)
            self.rewind()
            for _ in range(_NUDGES):
                if isinstance(nudged := self._in_python(rng), dict):
                    for path, distance in list(unlike.items()):
                        if 100 * _distance(self.expected[path], nudged.get(path)) >= distance:
                            del unlike[path]
            keep_outcome()
        for path in unlike:
            return f"{path} is {_shown(found.get(path))}, not {_shown(self.expected[path])}"
        return ""
