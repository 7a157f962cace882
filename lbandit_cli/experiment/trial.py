"""Play trials, in whichever process or machine they were sent to."""

import contextlib
import dataclasses
import functools
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.adversaries.specs import SeededGame
from lbandit_cli.config.experiment import Experiment, Job
from lbandit_cli.experiment.leaks import LeakWatch
from lbandit_cli.game.outcome import Outcome
from lbandit_cli.game.play import GameError, play
from lbandit_cli.kernels import State
from lbandit_cli.learners.plan import Plan
from lbandit_cli.plugins.sources import describe_failure
from lbandit_cli.plugins.user_code import UserCode
from lbandit_cli.storage.store import encode
from lbandit_cli.storage.traces import trace_writer

_PROGRESS_SECONDS = 0.1


@dataclasses.dataclass
class Payload:
    """What trials need beside their job. It goes to each worker once."""

    tables: dict[str, NDArray[np.float64]]
    code: UserCode
    leaks: LeakWatch = dataclasses.field(default_factory=LeakWatch)

    def game(self, job: Job, seed: int) -> SeededGame:
        return job.game.seeded(seed, self.code, self.tables.get(job.game.table_digest))

    @classmethod
    def of(cls, experiment: Experiment) -> "Payload":
        tables = {digest: table.losses for digest, (_, table) in experiment.tables.items()}
        return cls(tables, experiment.code)


class Batch(NamedTuple):
    job: Job
    seeds: list[int]
    traces: dict[int, Path] | None = None


class Finished(NamedTuple):
    digest: str
    seed: int
    record: bytes


class Failed(NamedTuple):
    digest: str
    seed: int
    cause: str


class Progress(NamedTuple):
    digest: str
    seed: int
    fraction: float


class Notice(NamedTuple):
    text: str
    status: str = ""  # What the bar says meanwhile. A notice with none is a warning.


class Compiled(NamedTuple):
    """A worker is done with a class. If that failed, the trials that need it say why."""

    owner: type[State]


class Compiling(NamedTuple):
    done: int
    classes: int
    fraction: float


Order = Batch | type[State]  # To play, or to compile.
Event = Finished | Failed | Progress | Notice | Compiled | Compiling


@functools.cache
def _use_one_thread() -> None:
    """There is a worker on each core, so a user's linear algebra must not take them all."""
    import threadpoolctl

    threadpoolctl.threadpool_limits(1)


def play_job(job: Job, plan: Plan, seed: int, payload: Payload, **listeners: Any) -> Outcome:
    return play(plan, payload.game(job, seed), job.recording, **listeners)


def play_batch(
    batch: Batch, payload: Payload, report: Callable[[Progress], None]
) -> Iterator[Finished | Failed | Notice]:
    job, plan = batch.job, None
    for seed in batch.seeds:
        try:
            if job.refusal:
                raise GameError(job.refusal)
            if plan is None:
                plan = job.plan()
                if job.code_digests:
                    _use_one_thread()
            if job.code_digests and (
                leak := payload.leaks.before_trial(plan, payload.game(job, seed))
            ):
                yield Notice(leak)
            with contextlib.ExitStack() as stack:
                path = batch.traces.get(seed) if batch.traces else None
                trace = path and stack.enter_context(trace_writer(path, job.game))
                doubts: list[str] = []
                listeners = {"on_progress": _throttled(report, job, seed), "on_trace": trace}
                outcome = play_job(job, plan, seed, payload, on_doubts=doubts.extend, **listeners)
        except GameError as error:
            yield Failed(job.digest, seed, str(error))
        except Exception as error:
            yield Failed(job.digest, seed, describe_failure(error))
        else:
            yield from map(Notice, doubts)
            yield Finished(job.digest, seed, encode(outcome))


def _throttled(report: Callable[[Progress], None], job: Job, seed: int) -> Callable[[int], None]:
    last = time.monotonic()

    def on_progress(rounds: int) -> None:
        nonlocal last
        if time.monotonic() - last > _PROGRESS_SECONDS:
            last = time.monotonic()
            report(Progress(job.digest, seed, rounds / job.game.horizon))

    return on_progress
