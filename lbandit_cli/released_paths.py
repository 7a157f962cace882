"""Where the modules of released versions are now. A pickle names its classes by module."""

import importlib
import importlib.machinery
import sys
from types import ModuleType
from typing import Any

# The old package, the new one, and the modules that went from one to the other.
_MOVES = [
    ("", "common", "errors limits options files"),
    ("", "plugins", "user_code user_class"),
    ("", "api", "conformance"),
    ("kernels", "kernels.language", "state lanes words vectors random"),
    (
        "learners",
        "learners.full_information",
        "ader capped coin_betting dynamic_mirror_descent mirror_descent ogd",
    ),
    (
        "learners",
        "learners.on_a_ball",
        "bandit_gradient barrier_descent corral corral_bases corral_design exp3 exp3s",
    ),
    (
        "learners",
        "learners.combinators",
        "bandit_over_bandit combination iterate_sum log_barrier_corral perturbation "
        "scale_direction uniform_sampling",
    ),
]
MOVED = {
    ".".join(filter(None, (__package__, old, module))): f"{__package__}.{new}.{module}"
    for old, new, modules in _MOVES
    for module in modules.split()
}


class _Redirect:
    def find_spec(self, name: str, *_: Any, **__: Any) -> importlib.machinery.ModuleSpec | None:
        loader: Any = self
        return importlib.machinery.ModuleSpec(name, loader) if name in MOVED else None

    def create_module(self, spec: importlib.machinery.ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


def install() -> None:
    sys.meta_path.append(_Redirect())
