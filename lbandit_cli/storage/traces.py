"""Every round of a trial, as a CSV file."""

import collections
import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path

from lbandit_cli.adversaries.specs import GameSpec
from lbandit_cli.common.atomic import replacing
from lbandit_cli.common.safe_text import file_name
from lbandit_cli.config.experiment import Experiment, digest_of
from lbandit_cli.kernels import Matrix


def trace_names(experiment: Experiment) -> Iterator[tuple[str, str, int, str]]:
    """The file name, label and seed of each trial, and a digest of all that decides its plays."""
    jobs, grids = experiment.cells[0].jobs, experiment.cells[0].candidates
    # Labels that differ only in case would share a file on Windows and macOS.
    spellings = collections.Counter(label.casefold() for label in jobs)
    for label, job in jobs.items():
        stem = file_name(label, make_unique=spellings[label.casefold()] > 1)
        digest = job.digest
        if label in grids:
            digest = digest_of(
                ([c.job.digest for c in grids[label]], list(experiment.tuning_seeds))
            )
        yield from ((f"{stem}-{seed}.csv", label, seed, digest) for seed in experiment.seeds)


@contextlib.contextmanager
def trace_writer(path: Path, game: GameSpec) -> Iterator[Callable[[Matrix], None]]:
    names = game.trace_columns()
    indices = range(names.index("feedback") + 1, len(names))
    rounds = 0

    def write(rows: Matrix) -> None:
        nonlocal rounds
        for t, row in enumerate(rows.tolist(), rounds + 1):
            for column in indices:
                row[column] = int(row[column])
            file.write(f"{t},{','.join(map(repr, row))}\n")
        rounds += len(rows)

    with replacing(path) as partial, partial.open("w", encoding="ascii", newline="") as file:
        file.write(",".join(["t", *names]) + "\n")
        yield write
