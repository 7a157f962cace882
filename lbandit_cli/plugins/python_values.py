"""A caller's Python values as those that YAML would give."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from lbandit_cli.common import limits
from lbandit_cli.common.errors import ConfigError, KeyPath
from lbandit_cli.common.options import holds_text, key_names
from lbandit_cli.plugins.user_code import UserCode


def as_config(value: Any, code: UserCode, path: KeyPath = ()) -> Any:
    """A copy in plain numbers, lists and dicts. `code` keeps the classes, and names them."""
    if len(path) > limits.DOCUMENT_DEPTH:
        message = f"is nested deeper than the limit of {limits.DOCUMENT_DEPTH} levels"
        raise ConfigError.at(path[:2], message)
    keys = key_names(path)
    if isinstance(value, type) and "options" not in keys:
        name = code.hold(value)
        return name if keys[-1:] == ["class"] else {"kind": "python", "class": name}
    if isinstance(value, Mapping):
        return {str(k): as_config(item, code, (*path, str(k))) for k, item in value.items()}
    if isinstance(value, np.ndarray | np.generic) or hasattr(value, "to_list"):  # Or a Series.
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        if len(value) > limits.TRIALS:
            raise ConfigError.at(path, f"has more values than the limit of {limits.TRIALS:,}")
        return [as_config(item, code, (*path, i)) for i, item in enumerate(value)]
    return _scalar(value, path)


def _scalar(value: Any, path: KeyPath) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, str):
        return "".join(value)  # YAML writes no subclass.
    if not isinstance(value, int | float | None):
        message = f"must be a number, text, a list, a dict or a class, not a {type(value).__name__}"
        raise ConfigError.at(path, message)
    if holds_text(path) and value is not None:
        return str(value)
    # 1e3 is whole in YAML, and a swept value is written as it was given.
    keys = key_names(path)
    is_swept = keys[:1] == ["sweep"] and "options" not in keys
    if is_swept and isinstance(value, float) and value % 1 == 0 and 10 <= abs(value) < 2**53:
        return int(value)
    return value
