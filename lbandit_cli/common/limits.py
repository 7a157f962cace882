"""Bounds on input, far above real use. docs/config.md lists them."""

import os
from pathlib import Path

DIMENSION = 100_000
HORIZON = 10**12
TRIALS = 10**7
CELLS = 100_000
POINTS = 10**6
SEED = 2**63 - 1
SWITCHES = 10**7
STACK_DEPTH = 16
DOCUMENT_DEPTH = 64
DOCUMENT_VALUES = 10**6
CONFIG_BYTES = 4 * 2**20
TABLE_BYTES = 4 * 2**30

# Together these keep every product and sum of a game inside float64.
LOSS_BOUND = (1e-180, 1e180)
NORM = (1e-100, 1e100)
EPSILON = (1e-50, 1e50)
RATE = (1e-50, 1e6)

# A norm may pass its bound by this factor, which rounding can explain.
ROUNDING = 1 + 1e-9


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def memory_bytes() -> float:
    """The memory of this machine, or of its container if that is less."""
    try:
        total = float(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    except (AttributeError, ValueError, OSError):
        total = 64.0 * 2**30
    try:
        return min(total, float(Path("/sys/fs/cgroup/memory.max").read_text("ascii")))
    except (OSError, ValueError):
        return total
