"""Every round of a trial, as a CSV file."""

import collections
import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path

from lbandit_cli.common.atomic import replacing
from lbandit_cli.common.safe_text import file_name
from lbandit_cli.config.experiment import Experiment, Job
from lbandit_cli.kernels import Matrix


def trace_names(experiment: Experiment) -> Iterator[tuple[str, Job, int]]:
    """The file name, job and seed of each trial."""
    jobs = experiment.cells[0].jobs
    # Labels that differ only in case would share a file on Windows and macOS.
    spellings = collections.Counter(label.casefold() for label in jobs)
    for label, job in jobs.items():
        stem = file_name(label, make_unique=spellings[label.casefold()] > 1)
        yield from ((f"{stem}-{seed}.csv", job, seed) for seed in experiment.seeds)


@contextlib.contextmanager
def trace_writer(path: Path, dimension: int) -> Iterator[Callable[[Matrix], None]]:
    names = [f"{vector}{i + 1}" for vector in "wlu" for i in range(dimension)]
    rounds = 0

    def write(rows: Matrix) -> None:
        nonlocal rounds
        file.writelines(
            f"{t},{','.join(map(repr, row))}\n" for t, row in enumerate(rows.tolist(), rounds + 1)
        )
        rounds += len(rows)

    with replacing(path) as partial, partial.open("w", encoding="ascii", newline="") as file:
        file.write(",".join(["t", *names, "feedback"]) + "\n")
        yield write
