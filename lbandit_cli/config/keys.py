"""The plain keys of a config, each with its check."""

from collections.abc import Callable
from typing import Any

from lbandit_cli.common import limits
from lbandit_cli.common.options import number, one_of, shown, whole

_EVERY_ORDER = (0, 1, 3, 7, 15, 31, 63)


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {shown(value)}")
    return value


def _share(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < 1:
        raise ValueError(f"must be a share between 0 and 1, as in 0.3, not {shown(value)}")
    return value


def _hindsight(value: object) -> tuple[int, ...]:
    if isinstance(value, bool):
        return _EVERY_ORDER if value else ()
    counts = value if isinstance(value, list) else [value]
    return tuple(sorted(set(map(whole(0, limits.SWITCHES), counts))))


PLAIN_KEYS: dict[str, Callable[[object], Any]] = {
    "horizon": whole(1, limits.HORIZON),
    "dimension": whole(1, limits.DIMENSION),
    "loss_bound": number(*limits.LOSS_BOUND),
    "points": whole(1, limits.POINTS),
    "points_spacing": one_of("even", "log").func,
    "hindsight": _hindsight,
    "record": _flag,
    "counted_norm": number(*limits.NORM),
    "tuning_rows": _share,
    "average": one_of("mean", "median").func,
}
DEFAULTS = {"loss_bound": 1.0, "points": 200}
FILLED_IN = ("horizon", "dimension", "loss_bound", "points")  # In a result folder's config.
NOT_SWEPT = ("name", "seeds", "tuning_seeds", "sweep", "base_dir")
KEYS = [*NOT_SWEPT, *PLAIN_KEYS, "adversary", "learners", "tune"]
ADVERSARY_KEYS = ("comparator", "theta", "losses", "arms", "noise")


def names_variants(swept_key: str) -> bool:
    """Whether a key under `sweep:` is a name of the user's, whose values are names too."""
    return "." not in swept_key and swept_key not in KEYS
