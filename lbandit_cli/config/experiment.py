"""A config once it is validated: every learner in every cell, as a job to play on each seed."""

import dataclasses
import functools
import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lbandit_cli.adversaries.base import ComparatorSpec, LossesSpec
from lbandit_cli.game.outcome import Watch
from lbandit_cli.learners import LEARNERS
from lbandit_cli.learners.plan import Feedback, Plan, plan_stack
from lbandit_cli.plugins.user_code import UserCode
from lbandit_cli.tables.table import Table

# Raise this with any change that alters every trial's numbers, so that none is reused. For one
# kind, raise its entry below. tests/kernels/test_numerics_version.py fails until you do.
NUMERICS_VERSION = 1
KIND_NUMERICS = {"barrier_descent": 2, "pablo": 2}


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
    noise: float
    counted_norm: float
    watch: Watch
    table_digest: str
    code_digests: tuple[str, ...]
    # These follow from the stack.
    feedback: Feedback
    round_ns: float
    state_bytes: float
    worst_loss: float
    corrected: tuple[str, ...]

    @functools.cached_property
    def identity(self) -> str:
        """What the config asks for, whichever version of the code answers."""
        losses = self.table_digest or self.losses.written()
        game = (self.dimension, self.horizon, self.loss_bound, self.watch.points)
        spacing = self.watch.spacing != "even" and self.watch.spacing
        later = _if_set(noise=self.noise, counted_norm=self.counted_norm, spacing=spacing)
        return digest_of((self.stack, self.comparator.written(), losses, game, *later))

    @functools.cached_property
    def digest(self) -> str:
        kinds = {kind: KIND_NUMERICS[kind] for kind in self.corrected}
        later = _if_set(kinds=kinds, hindsight=self.watch.hindsight, record=self.watch.record)
        return digest_of((self.identity, self.code_digests, NUMERICS_VERSION, *later))

    @property
    def seconds(self) -> float:
        """A rough cost of one trial."""
        is_python = "python" in (self.losses.kind, self.comparator.kind)
        adversary_ns = 15_000 if is_python else 30 + 5 * self.dimension
        fixed = 0.01 if self.watch.hindsight else 2e-4
        return fixed + 1e-9 * self.horizon * (self.round_ns + adversary_ns)

    def plan(self) -> Plan:
        game = (self.dimension, self.horizon, self.loss_bound, self.noise)
        return plan_stack(LEARNERS.parse(self.stack), *game, self.losses.spread(self.dimension))


def _if_set(**settings: Any) -> list[Any]:
    """Settings that version 0.1 lacked enter a digest only when used, so its trials are found."""
    return [item for item in settings.items() if item[1]]


class Candidate(NamedTuple):
    """One setting in a learner's grid under `tune:`."""

    setting: dict[str, Any]
    text: str
    job: Job


@dataclasses.dataclass(frozen=True)
class Cell:
    swept: dict[str, str]  # Dotted key: value, as text.
    jobs: dict[str, Job]  # By label.
    candidates: dict[str, list[Candidate]] = dataclasses.field(default_factory=dict)
    tuned: dict[str, str] = dataclasses.field(default_factory=dict)  # The settings once chosen.

    def title(self) -> str:
        return ", ".join(f"{key}={value}" for key, value in self.swept.items())


@dataclasses.dataclass
class Experiment:
    name: str
    source: str  # The config's file, for messages.
    seeds: Sequence[int]
    tuning_seeds: Sequence[int]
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
        return distinct(job for _, _, job in self.entries())

    def candidate_jobs(self) -> list[Job]:
        grids = (grid for cell in self.cells for grid in cell.candidates.values())
        return distinct(candidate.job for grid in grids for candidate in grid)

    def watching(self, watch: Callable[[Job], Watch]) -> "Experiment":
        """The same games, keeping other things of them."""

        def changed(job: Job) -> Job:
            return dataclasses.replace(job, watch=watch(job))

        cells = [
            Cell(
                cell.swept,
                {label: changed(job) for label, job in cell.jobs.items()},
                {
                    label: [candidate._replace(job=changed(candidate.job)) for candidate in grid]
                    for label, grid in cell.candidates.items()
                },
            )
            for cell in self.cells
        ]
        return dataclasses.replace(self, cells=cells)


def distinct(jobs: Iterable[Job]) -> list[Job]:
    return list({job.digest: job for job in jobs}.values())
