"""An experiment runner for linear bandits. The code is in `lbandit_cli`, under the same names."""

from typing import TYPE_CHECKING, Any

import lbandit_cli

if TYPE_CHECKING:
    from lbandit_cli import *  # noqa: F403

__all__ = lbandit_cli.__all__
__version__ = lbandit_cli.__version__


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(lbandit_cli, name)


def __dir__() -> list[str]:
    return __all__
