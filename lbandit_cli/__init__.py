"""An experiment runner for unconstrained linear bandits. These names are the whole library."""

import importlib
from typing import TYPE_CHECKING, Any

from lbandit_cli import released_paths
from lbandit_cli.common.errors import InputError, RunError
from lbandit_cli.common.version import __version__ as __version__

if TYPE_CHECKING:
    from lbandit_cli.api.conformance import ConformanceError, check_learner
    from lbandit_cli.api.examples import init, list_examples
    from lbandit_cli.api.listing import list_kinds
    from lbandit_cli.api.results import Results, load
    from lbandit_cli.api.verbs import check, merge, rates, run, score, sweep
    from lbandit_cli.game.making import make_learner

__all__ = [
    "ConformanceError",
    "InputError",
    "Results",
    "RunError",
    "check",
    "check_learner",
    "init",
    "list_examples",
    "list_kinds",
    "load",
    "make_learner",
    "merge",
    "rates",
    "run",
    "score",
    "sweep",
]

# Imported on first use, so that `lbandit --help` starts at once.
_HOMES = {
    **dict.fromkeys(("check", "run", "sweep", "rates", "score", "merge"), "api.verbs"),
    **dict.fromkeys(("load", "Results"), "api.results"),
    **dict.fromkeys(("check_learner", "ConformanceError"), "api.conformance"),
    **dict.fromkeys(("init", "list_examples"), "api.examples"),
    "list_kinds": "api.listing",
    "make_learner": "game.making",
}

released_paths.install()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
