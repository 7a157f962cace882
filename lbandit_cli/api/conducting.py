"""What every verb does: open a folder, play what it lacks, write its tables, draw its figures."""

import contextlib
import dataclasses
import numbers
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from lbandit_cli.analysis.series import default_cap_remarks
from lbandit_cli.api.results import PathLike, Results
from lbandit_cli.common import process
from lbandit_cli.common.errors import InputError, RunError, listed
from lbandit_cli.common.files import system_path
from lbandit_cli.common.notes import duration, note, tell
from lbandit_cli.common.safe_text import file_name, printable
from lbandit_cli.config.experiment import Experiment
from lbandit_cli.experiment.runner import Runner, open_executor
from lbandit_cli.experiment.tuning import COLUMNS, Measure, tune
from lbandit_cli.storage.folder import ResultFolder
from lbandit_cli.storage.reading import SavedFolder

_LONG_SECONDS = 20
_FAILURES_SHOWN = 20


@dataclasses.dataclass(frozen=True)
class Conditions:
    """Where and how an experiment runs. None of it changes a number."""

    out: PathLike | None
    jobs: int | None = None
    scheduler: Any = None
    force: bool = False
    quiet: bool = False
    plot: bool = True
    trace: bool = False

    def __post_init__(self) -> None:
        if self.jobs is not None and not (
            isinstance(self.jobs, numbers.Integral) and self.jobs > 0
        ):
            raise InputError(f"jobs must be a whole number from 1, not {self.jobs!r}")
        if self.trace and self.out is None and not process.is_command:
            raise InputError("trace writes files, so it needs `out`")


def warn_about(experiment: Experiment, trials_per_seed: float = 1) -> None:
    note(*experiment.warnings)
    for label, seconds in experiment.full_pools.items():
        if (total := seconds * len(experiment.seeds) * trials_per_seed) > _LONG_SECONDS:
            note(
                f"{label}: the full pool's time is quadratic in the horizon, about "
                f"{duration(total)} of one core here; `pool: pruned` is far faster, "
                "but measured rather than proved"
            )


def _tables_played(experiment: Experiment) -> list[str]:
    games = {(j.table_digest, j.horizon, j.loss_bound) for j in experiment.distinct_jobs()}
    return [
        f"Playing {path}: {table.in_a_line(horizon, bound)}"
        for digest, (path, table) in experiment.tables.items()
        for _, horizon, bound in sorted(game for game in games if game[0] == digest)
    ]


def tuned(
    experiment: Experiment, folder: ResultFolder, runner: Runner, measure: Measure
) -> Experiment:
    if not experiment.candidate_jobs():
        return experiment
    experiment, rows = tune(experiment, runner, measure)
    folder.table("tuning.csv", [*COLUMNS, *experiment.swept_keys], rows)
    return experiment


@contextlib.contextmanager
def _place(experiment: Experiment, out: PathLike | None) -> Iterator[tuple[Path, bool]]:
    """The folder, and whether it is temporary."""
    if out is not None:
        yield system_path(out), False
    elif process.is_command:
        yield system_path(f"results/{file_name(experiment.name)}"), False
    else:
        with tempfile.TemporaryDirectory(prefix="lbandit-") as scratch:
            yield Path(scratch), True


def conduct(
    experiment: Experiment,
    kind: str,
    stage_tables: Callable[[ResultFolder, Runner], None],
    conditions: Conditions,
) -> Results:
    for line in (said := _tables_played(experiment)):
        tell(line)
    scheduler = getattr(conditions.scheduler, "scheduler_address", conditions.scheduler)
    with _place(experiment, conditions.out) as (path, is_temporary):
        folder = ResultFolder(path, experiment, kind)
        executor = open_executor(experiment, conditions.jobs, scheduler)
        try:
            with folder.opened(force=conditions.force, trace=conditions.trace) as store:
                runner = Runner(executor, store, conditions.quiet)
                with contextlib.closing(runner.progress), contextlib.closing(executor):
                    stage_tables(folder, runner)
                folder.publish()
                shown = [] if process.is_command else said
                results = Results(path, is_temporary=is_temporary, said=shown)
                if conditions.plot and not is_temporary:
                    _draw(results._saved)
        except OSError as error:
            raise RunError(f"{error.filename or path}: {error.strerror or error}") from None
        finally:
            executor.close()
    if not conditions.quiet:
        where = "" if is_temporary else f" Results are in {path}"
        tell(f"{runner.played:,} trials played, {runner.reused:,} reused.{where}")
    if kind == "regret" and not process.is_command:  # The command prints it with the summary.
        note(*default_cap_remarks(results._saved.table("summary").rows()))
    return results


def _draw(saved: SavedFolder) -> None:
    """A figure that fails costs nothing else."""
    for name in (name for name in saved.manifest.outputs() if name.endswith(".png")):
        try:
            from lbandit_cli.api.plotting import plot

            plot([saved], y="hindsight" if name == "hindsight.png" else None, out=saved.path / name)
        except Exception as error:
            note(f"{name} was not drawn ({error}); the tables are whole, and `plot` can try again")


def unless_failed(results: Results) -> Results:
    saved = results._saved
    if not saved.has("failures"):
        return results
    rows, lines = saved.table("failures").rows(), []
    for row in rows[:_FAILURES_SHOWN]:
        cell = f" in cell ({listed(row[key] for key in saved.keys)})" if saved.keys else ""
        lines.append(printable(f"{row['learner']}, seed {row['seed']}{cell}: {row['cause']}"))
    where = "failures.csv" if process.is_command else "this error's results.failures"
    error = RunError("\n  ".join([f"{len(rows):,} trial(s) failed; {where} lists them", *lines]))
    error.results = results
    raise error
