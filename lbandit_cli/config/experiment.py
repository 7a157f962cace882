"""A config once it is validated: every learner in every cell, as a job to play on each seed."""

import dataclasses
import functools
import hashlib
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from lbandit_cli.adversaries.base import ComparatorSpec, LossesSpec
from lbandit_cli.learners.plan import Feedback
from lbandit_cli.plugins.user_code import UserCode
from lbandit_cli.tables.table import Table

# Raise this with any change that alters a trial's numbers, so that old trials are not reused.
# tests/test_numerics_version.py fails until you do.
NUMERICS_VERSION = 1


def digest_of(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]


@dataclasses.dataclass(frozen=True)
class Job:
    """With a seed, all that a trial depends on."""

    stack: dict[str, Any]
    comparator: ComparatorSpec
    losses: LossesSpec
    dimension: int
    horizon: int
    loss_bound: float
    points: int
    table_digest: str
    code_digests: tuple[str, ...]
    # These follow from the stack.
    feedback: Feedback
    round_ns: float
    worst_loss: float

    @functools.cached_property
    def identity(self) -> str:
        """What the config asks for, whichever version of the code answers."""
        losses = self.table_digest or self.losses.written()
        game = (self.dimension, self.horizon, self.loss_bound, self.points)
        return digest_of((self.stack, self.comparator.written(), losses, game))

    @functools.cached_property
    def digest(self) -> str:
        return digest_of((self.identity, self.code_digests, NUMERICS_VERSION))

    @property
    def seconds(self) -> float:
        """A rough cost of one trial."""
        adversary_ns = 15_000 if self.losses.kind == "python" else 30 + 5 * self.dimension
        return 2e-4 + 1e-9 * self.horizon * (self.round_ns + adversary_ns)


@dataclasses.dataclass(frozen=True)
class Cell:
    swept: dict[str, str]  # Dotted key: value, as text.
    jobs: dict[str, Job]  # By label.

    def title(self) -> str:
        return ", ".join(f"{key}={value}" for key, value in self.swept.items())


@dataclasses.dataclass
class Experiment:
    name: str
    seeds: Sequence[int]
    cells: list[Cell]
    resolved: dict[str, Any]  # The config to write beside the results, but for `base_dir`.
    family: str  # The same for configs that differ only in their seeds and swept values.
    base_dir: Path
    tables: dict[str, tuple[str, Table]]  # By digest: the path as written, and the table.
    code: UserCode
    warnings: list[str]
    full_pools: dict[str, float]  # The seconds per seed of each learner that has one.

    @property
    def swept_keys(self) -> list[str]:
        return list(self.cells[0].swept)

    def entries(self) -> Iterator[tuple[Cell, str, Job]]:
        return ((cell, label, job) for cell in self.cells for label, job in cell.jobs.items())

    def distinct_jobs(self) -> list[Job]:
        return list({job.digest: job for _, _, job in self.entries()}.values())
