"""`run`, `sweep` and `rates`: play what is missing, write the folder, print the summary."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lbandit_cli.adversaries.losses.stochastic import GapSpec
from lbandit_cli.analysis.rates import VARIABLES, grouping_keys, write_rates
from lbandit_cli.analysis.series import MOST_PANELS, legend_label, short_keys
from lbandit_cli.cli.terminal import print_table, warn, warn_about
from lbandit_cli.common.errors import InputError, RunError
from lbandit_cli.common.files import system_path
from lbandit_cli.common.safe_text import file_name, printable
from lbandit_cli.config.experiment import Experiment
from lbandit_cli.experiment.runner import Runner, open_executor
from lbandit_cli.experiment.trial import Batch
from lbandit_cli.experiment.worst_case import search_gaps
from lbandit_cli.storage.csv_files import Row
from lbandit_cli.storage.folder import ResultFolder
from lbandit_cli.storage.regret_tables import RegretTables, write_failures
from lbandit_cli.storage.traces import trace_names

_TYPICAL_GAPS = 12  # Trials per seed in a worst-case search.
_FAILURES_SHOWN = 20


class Flags(NamedTuple):
    out: Path | None
    jobs: int | None
    scheduler: str | None
    plot: bool
    quiet: bool
    force: bool
    trace: bool = False


@contextlib.contextmanager
def _running(
    experiment: Experiment, flags: Flags, results: str
) -> Iterator[tuple[ResultFolder, Runner]]:
    path = flags.out or system_path(f"results/{file_name(experiment.name)}")
    folder = ResultFolder(path, experiment, results)
    executor = open_executor(experiment, flags.jobs, flags.scheduler)
    try:
        with folder.opened(force=flags.force, trace=flags.trace) as store:
            warn(folder.notes)
            runner = Runner(executor, store, flags.quiet)
            with contextlib.closing(runner.progress):
                yield folder, runner
    except OSError as error:
        raise RunError(f"{error.filename or path}: {error.strerror or error}") from None
    finally:
        executor.close()
    if not flags.quiet:
        counts = f"{runner.played:,} trials played, {runner.reused:,} reused"
        print(f"{counts}. Results are in {path}", file=sys.stderr)


def run_regret(experiment: Experiment, flags: Flags) -> None:
    warn_about(experiment)
    with _running(experiment, flags, "regret") as (folder, runner):
        if flags.trace:  # Also a stored trial is played again if its trace is missing.
            paths = (
                (folder.trace_path(name), job, seed) for name, job, seed in trace_names(experiment)
            )
            runner.play([Batch(job, [s], {s: path}) for path, job, s in paths if not path.exists()])
        traced = runner.played
        runner.complete((job, experiment.seeds) for job in experiment.distinct_jobs())
        runner.reused = max(runner.reused - traced, 0)
        runner.progress.close()
        tables = RegretTables(folder, runner.store, for_figure=flags.plot)
        failures = write_failures(folder, runner.failures)
        folder.publish()
        if flags.plot and any(panel.series for panel in tables.panels):
            from lbandit_cli.figures.regret_figure import draw_regret

            warn(draw_regret(tables.panels, folder.path / "regret.png"))
            if len(experiment.cells) > MOST_PANELS:
                warn([f"regret.png has the first {MOST_PANELS} cells; see `lbandit plot --help`"])

    columns = short_keys(experiment.swept_keys) | {"learner": "learner", "trials": "trials"}
    columns |= {"missing": "missing"} if failures else {}
    columns |= {"regret_median": "median regret", "regret_q10": "10%", "regret_q90": "90%"}
    with _then_failures(failures):
        print_table(_marked(tables.summary), columns | {"ratio": "ratio"})


def _refuse_unsearchable(experiment: Experiment, config: Path) -> None:
    if "adversary.losses.gap" in experiment.swept_keys:
        raise InputError(f"{config}: `rates` searches adversary.losses.gap itself; do not sweep it")
    for _, _, job in experiment.entries():
        if not isinstance(job.losses, GapSpec):
            raise InputError(
                f"{config}: adversary.losses.kind: `rates` searches the gap, which "
                f"{job.losses.kind} losses lack; use stochastic, contrarian or trap"
            )


def run_rates(experiment: Experiment, flags: Flags, config: Path) -> None:
    _refuse_unsearchable(experiment, config)
    warn_about(experiment, _TYPICAL_GAPS)
    with _running(experiment, flags, "rates") as (folder, runner):
        found, failed = search_gaps(experiment.distinct_jobs(), experiment.seeds, runner)
        runner.progress.close()
        rows, exponents = write_rates(folder, found)
        failures = write_failures(folder, failed)
        folder.publish()
        if flags.plot and found:
            from lbandit_cli.figures.rates_figure import draw_rates

            warn(draw_rates(rows, experiment.swept_keys, folder.path / "rates.png"))

    for row in rows:
        row["flag"] = "missing" if row["missing"] else "never took off" * row["never_took_off"]
    fixed = [v.swept_key for v in VARIABLES[:3]]
    columns = {"horizon": "T", "switches": "S", "dimension": "d"}
    columns |= short_keys([key for key in experiment.swept_keys if key not in fixed])
    columns |= {"learner": "learner", "worst_gap": "worst gap", "worst_regret": "worst regret"}
    with _then_failures(failures):
        print_table(_marked(rows), columns | {"ratio": "ratio", "flag": ""})
        if exponents:
            columns = short_keys(grouping_keys(experiment.swept_keys))
            columns |= {key: key for key in ("learner", "variable", "exponent")}
            columns |= {"exponent_low": "2.5%", "exponent_high": "97.5%", "theory": "theory"}
            print()
            print_table(exponents, columns)


def _marked(rows: list[Row]) -> list[Row]:
    return [row | {"learner": legend_label(row["learner"], row["feedback"])} for row in rows]


@contextlib.contextmanager
def _then_failures(failures: list[Row]) -> Iterator[None]:
    """List the failed trials after the summary, also if nobody reads the summary."""
    try:
        yield
    finally:
        for learner, seed, cause, *swept in (row.values() for row in failures[:_FAILURES_SHOWN]):
            cell = f" in cell ({', '.join(swept)})" if swept else ""
            print(printable(f"failed: {learner}, seed {seed}{cell}: {cause}"), file=sys.stderr)
        if failures:
            raise RunError(f"{len(failures):,} trial(s) failed; failures.csv lists them")
