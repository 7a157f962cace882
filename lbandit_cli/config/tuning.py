"""`tune:` and `tuning_seeds:`."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

from lbandit_cli.common import limits
from lbandit_cli.common.errors import ConfigError, InputError, KeyPath, Problem, listed, suggestion
from lbandit_cli.config.overrides import Axis, key_path, value_text, with_value
from lbandit_cli.config.seeds import parse_seeds

_FIRST_DEFAULT_SEED = 1_000_000


def tuning_seeds(given: object, seeds: Sequence[int]) -> Sequence[int]:
    taken = set(seeds)
    if given is None:
        free = (seed for seed in itertools.count(_FIRST_DEFAULT_SEED) if seed not in taken)
        return list(itertools.islice(free, len(seeds)))
    stated = parse_seeds(given)
    if both := [seed for seed in stated if seed in taken]:
        raise ValueError(
            f"overlap with `seeds` in {listed(both, 5)}, which would flatter the tuned learner; "
            "name others, as in 1000-1009, or remove the key"
        )
    return stated


def tuned_axes(data: dict[str, Any], problems: list[Problem]) -> dict[str, list[Axis]]:
    """By label. The paths start at the learner's stack."""
    tune, learners = data.get("tune") or {}, data.get("learners")
    if not isinstance(tune, dict) or not isinstance(learners, dict):
        problems.append(Problem(("tune",), "must map labels to grids, as in ours: {spread: [1]}"))
        return {}
    found = {}
    for label, grid in tune.items():
        try:
            if label not in learners:
                raise ConfigError.at((), f"no such learner; {suggestion(label, learners)}")
            if not isinstance(grid, dict) or not grid:
                raise ConfigError.at((), "must map options to lists, as in {step: [0.01, 0.1]}")
            found[label] = [_axis(learners[label], key, values) for key, values in grid.items()]
            if math.prod(len(axis.values) for axis in found[label]) > limits.CELLS:
                raise ConfigError.at((), f"has more settings than the limit of {limits.CELLS:,}")
        except ConfigError as error:
            found.pop(label, None)
            problems += error.under("tune", label)
    return found


def _axis(stack: Any, key: str, given: Any) -> Axis:
    try:
        return Axis.of(key, key_path(stack, key), given)
    except InputError as error:
        raise ConfigError.at(key, str(error)) from None


def settings(stack: Any, axes: list[Axis]) -> Iterator[tuple[dict[str, Any], str, Any]]:
    """Each setting of the grid, its text, and the stack with it applied."""
    for values in itertools.product(*(axis.values for axis in axes)):
        setting, changed = {}, stack
        for axis, value in zip(axes, values, strict=True):
            setting[axis.key], changed = value, with_value(changed, axis.path, value)
        yield setting, ", ".join(f"{k}={value_text(v)}" for k, v in setting.items()), changed


def tuned_paths(data: dict[str, Any]) -> dict[KeyPath, tuple[str, str]]:
    """The label and the key under `tune:` of each place in the config that it changes."""
    return {
        ("learners", label, *axis.path): (label, axis.key)
        for label, axes in tuned_axes(data, []).items()
        for axis in axes
    }
