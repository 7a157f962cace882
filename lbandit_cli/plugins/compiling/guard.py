"""Hold compiled code to the plain class, one call at a time and from the same state."""

import contextlib
import io
import random
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from lbandit_cli.plugins.compiling.layout import is_helper
from lbandit_cli.plugins.sources import describe_failure

RETURNED = "what it returns"
Values = dict[str, Any]

_NUDGES = 12
_TOLERANCE, _SINGLE_TOLERANCE, _NEGLIGIBLE = 1e-9, 1e-4, 1e-13

_THOROUGH_CALLS, _THOROUGH_CHECKS = 100, 50
_CALLS_PER_CHECK = 50_000  # A check costs as much as some thousands of compiled calls.
_FREE_ITEMS, _CALLS_PER_ITEM = 1000, 200


def next_check(call: int, horizon: int, seed: int, list_items: int) -> int:
    """The call to check after this one. It follows from these numbers, and never from the clock.

    The gaps double up to a limit, and the last call is checked too. Each seed checks other calls,
    and seed 0 many more.
    """
    if list_items > _FREE_ITEMS:  # Lists are copied out item by item, which is slow.
        return call + _CALLS_PER_ITEM * (list_items - _FREE_ITEMS)
    longest_gap = max(horizon, call) / _THOROUGH_CHECKS
    if seed != 0:
        longest_gap = max(longest_gap, _CALLS_PER_CHECK)
    elif call < _THOROUGH_CALLS:
        return call + 1
    coin = random.Random(f"{seed} {call}").random()
    drawn = call + 1 + int(2 * coin * min(call, longest_gap))
    return min(drawn, horizon) if call < horizon else drawn


def list_items(value: Any) -> int:
    if isinstance(value, list | tuple):
        return len(value) + sum(list_items(x) for x in value if not isinstance(x, int | float))
    return sum(map(list_items, vars(value).values())) if is_helper(value) else 0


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


def _factors(values: Any, nudge: int) -> Any:
    """Each is 1 but for a rounding error. Equal values get equal ones, so an exact tie stays."""
    fractions, exponents = np.frexp(np.abs(np.nan_to_num(values)).astype(float))
    scatter = np.sin(nudge * (1e18 * fractions + 1e3 * exponents))
    return 1 + 70 * np.finfo(np.asarray(values).dtype).eps * scatter


def _clone(value: Any, nudge: int, made: dict[int, Any]) -> Any:
    """A copy that shares arrays. With a nudge, every float moves by about a rounding error."""
    if type(value) is tuple:
        return tuple(_clone(item, nudge, made) for item in value)
    if isinstance(value, float):
        return value * float(_factors(value, nudge)) if nudge else value
    if isinstance(value, np.ndarray):
        if nudge and value.dtype.kind == "f" and value.flags.writeable:
            value *= _factors(value, nudge)
    elif type(value) is list and id(value) not in made:
        made[id(value)] = [_clone(item, nudge, made) for item in value]
    elif not isinstance(value, int) and is_helper(value) and id(value) not in made:
        made[id(value)] = object.__new__(type(value))
        vars(made[id(value)]).update({k: _clone(v, nudge, made) for k, v in vars(value).items()})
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
        self.expected = self._in_python(0)

    def _in_python(self, nudge: int) -> Values | Exception:
        try:
            with (
                contextlib.redirect_stdout(io.StringIO()),
                warnings.catch_warnings(action="ignore"),
            ):
                instance = _clone(self.twin, nudge, {})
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
            keep_outcome = _rewinder(self.twin)
            self.rewind()
            for nudge in range(1, _NUDGES + 1):
                if isinstance(nudged := self._in_python(nudge), dict):
                    for path, distance in list(unlike.items()):
                        if 100 * _distance(self.expected[path], nudged.get(path)) >= distance:
                            del unlike[path]
            keep_outcome()
        for path in unlike:
            return f"{path} is {_shown(found.get(path))}, not {_shown(self.expected[path])}"
        return ""
