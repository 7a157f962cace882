"""An experiment runner for unconstrained linear bandits."""

import importlib
from typing import TYPE_CHECKING, Any

from lbandit_cli import released_paths

if TYPE_CHECKING:
    from lbandit_cli.api.conformance import ConformanceError, check_learner
    from lbandit_cli.game.stepping import make_learner

__all__ = ["ConformanceError", "check_learner", "make_learner"]
__version__ = "0.1.0"

# Imported on first use, so that `lbandit --help` starts at once.
_HOMES = {
    "make_learner": "game.stepping",
    "check_learner": "api.conformance",
    "ConformanceError": "api.conformance",
}

released_paths.install()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
