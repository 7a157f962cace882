"""The explanations of the parameters that several public functions share."""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_SHARED = {
    "config": "The path of a YAML or JSON file, or a dict with the same keys.",
    "out": "The result folder. Finished trials in it are reused. If None, nothing stays on disk.",
    "overrides": 'New values by dotted key, as in `{"adversary.losses.gap": 0.1}`.',
    "grid": 'Values to sweep by dotted key, as in `{"horizon": [1e4, 1e5]}`.',
    "seeds": 'In place of the config\'s: a count, a list, or text such as "5-9".',
    "jobs": "The number of worker processes. By default, one for each core.",
    "scheduler": "A Dask cluster or its scheduler's address, to play the trials there.",
    "force": "Discard the results in `out` first.",
    "quiet": "Show no progress bar.",
    "plot": "Whether to draw the default figures into `out`.",
}
_PLACE = "{shared parameters}"


def with_shared_parameters(function: Function) -> Function:
    """Explain each shared parameter that it takes, at the marked place in its docstring."""
    names = [name for name in inspect.signature(function).parameters if name in _SHARED]
    entries = "\n".join(f"{name}\n{textwrap.indent(_SHARED[name], '    ')}" for name in names)
    function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace(_PLACE, entries)
    return function
