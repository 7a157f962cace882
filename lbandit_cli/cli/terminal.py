"""Tables and warnings as text."""

import sys
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lbandit_cli.common.safe_text import printable
from lbandit_cli.config.experiment import Experiment

_LONG_SECONDS = 20


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"note: {printable(message)}", file=sys.stderr)


def duration(seconds: float) -> str:
    for unit, size in (("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} seconds" if seconds >= 1.5 else "a second"


def warn_about(experiment: Experiment, trials_per_seed: float = 1) -> None:
    warn(experiment.warnings)
    for label, seconds in experiment.full_pools.items():
        if (total := seconds * len(experiment.seeds) * trials_per_seed) > _LONG_SECONDS:
            warn(
                [
                    f"{label}: the full pool's time is quadratic in the horizon, about "
                    f"{duration(total)} of one core here; `pool: pruned` is far faster, "
                    "but measured rather than proved"
                ]
            )


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 1000 <= abs(value) < 1e7 else f"{value:.3g}"
    return "-" if value is None else printable(str(value))


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def print_table(rows: Sequence[Mapping[str, Any]], columns: dict[str, str]) -> None:
    """`columns` maps each key to its heading. Text goes left, and numbers right."""
    cells = [list(columns.values()), *([_text(row.get(key)) for key in columns] for row in rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    is_text = [any(isinstance(row.get(key), str) for row in rows) for key in columns]
    for line in cells:
        padded = (
            cell + " " * (width - _width(cell)) if left else " " * (width - _width(cell)) + cell
            for cell, width, left in zip(line, widths, is_text, strict=True)
        )
        print("  ".join(padded).rstrip())
