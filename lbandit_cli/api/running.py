"""`run`, `sweep` and `rates`."""

import functools
from pathlib import Path
from typing import Any

from lbandit_cli.adversaries.losses.stochastic import GapSpec
from lbandit_cli.analysis.rates import VARIABLES, rates_tables
from lbandit_cli.api.conducting import Conditions, conduct, tuned, unless_failed, warn_about
from lbandit_cli.api.results import PathLike, Results
from lbandit_cli.common.errors import InputError, suggestion
from lbandit_cli.config.experiment import Experiment, Job
from lbandit_cli.config.loading import Config, load_experiment
from lbandit_cli.config.overrides import Changes
from lbandit_cli.experiment.runner import Runner
from lbandit_cli.experiment.trial import Batch
from lbandit_cli.experiment.tuning import median_regrets, worst_regrets
from lbandit_cli.experiment.worst_case import TYPICAL_GAPS, search_gaps
from lbandit_cli.game.outcome import Watch
from lbandit_cli.storage.folder import ResultFolder
from lbandit_cli.storage.regret_tables import RegretTables, write_failures
from lbandit_cli.storage.traces import trace_names

_COMPARATORS = ("planted", "hindsight")


def stage_regret(folder: ResultFolder, runner: Runner, trace: bool = False) -> None:
    experiment = tuned(folder.experiment, folder, runner, median_regrets)
    seeds = list(experiment.seeds)
    if trace:
        paths: dict[str, dict[int, Path]] = {}
        for name, label, seed, _ in trace_names(folder.experiment):
            paths.setdefault(label, {})[seed] = folder.trace_path(name)
        runner.complete(Batch(job, seeds, paths[label]) for _, label, job in experiment.entries())
    else:
        runner.complete(Batch(job, seeds) for job in experiment.distinct_jobs())
    runner.progress.close()
    RegretTables(folder, experiment, runner.store)
    write_failures(folder, experiment, runner.failures)


def stage_rates(folder: ResultFolder, runner: Runner, against: str) -> None:
    watch = functools.partial(_rates_watch, folder.experiment, against)
    experiment = tuned(folder.experiment.watching(watch), folder, runner, worst_regrets)
    found, failures = search_gaps(experiment.distinct_jobs(), experiment.seeds, runner)
    for name, (columns, rows) in rates_tables(experiment, found).items():
        folder.table(name, columns, rows)
    write_failures(folder, experiment, failures)


def _rates_watch(experiment: Experiment, against: str, job: Job) -> Watch:
    """Under hindsight S is the comparator's, unless that is fixed and `hindsight:` lists others."""
    if against != "hindsight":
        return Watch()
    if job.watch.hindsight and VARIABLES[1].swept_key not in experiment.swept_keys:
        return Watch(hindsight=job.watch.hindsight)
    options = job.comparator.written()
    if job.comparator.kind == "explicit":
        return Watch(hindsight=(len(options["starts"]) - 1,))
    if "switches" not in options:
        raise InputError(
            f"{experiment.source}: a {job.comparator.kind} comparator states no number of "
            "switches; list some, as in `hindsight: [0, 7]`"
        )
    return Watch(hindsight=(options["switches"],))


def _refuse_unsearchable(experiment: Experiment, against: str) -> None:
    if against not in _COMPARATORS:
        raise InputError(f"--against {against}: {suggestion(against, _COMPARATORS)}")
    config = experiment.source
    if "adversary.losses.gap" in experiment.swept_keys:
        raise InputError(f"{config}: `rates` searches adversary.losses.gap itself; do not sweep it")
    for _, _, job in experiment.entries():
        _rates_watch(experiment, against, job)
        if not isinstance(job.losses, GapSpec):
            raise InputError(
                f"{config}: adversary.losses.kind: `rates` searches the gap, which "
                f"{job.losses.kind} losses lack; use stochastic, contrarian or trap"
            )


def _regret(experiment: Experiment, conditions: Conditions) -> Results:
    warn_about(experiment)
    stage = functools.partial(stage_regret, trace=conditions.trace)
    return unless_failed(conduct(experiment, "regret", stage, conditions))


def run(
    config: Config,
    *,
    out: PathLike | None = None,
    overrides: Changes | None = None,
    seeds: Any = None,
    jobs: int | None = None,
    scheduler: Any = None,
    force: bool = False,
    quiet: bool = False,
    plot: bool = True,
    trace: bool = False,
) -> Results:
    """Play every learner on every seed. `config` is a path, or a dict with the same keys.

    Without `out`, nothing stays on disk. Bad input raises an InputError, and a failed trial a
    RunError whose `results` hold the rest.

    >>> config = {"horizon": 100, "dimension": 2, "adversary": {"losses": "stochastic"}}
    >>> run(config | {"learners": {"ours": "path_adaptive"}}, seeds=3).trials.seed.tolist()
    [0, 1, 2]
    """
    conditions = Conditions(out, jobs, scheduler, force, quiet, plot, trace)
    experiment = load_experiment(config, sets=overrides or (), seeds=seeds, sweep=False)
    if trace and scheduler is not None:
        raise InputError("trace writes to this machine's disk; leave out `scheduler`")
    return _regret(experiment, conditions)


def sweep(
    config: Config,
    *,
    out: PathLike | None = None,
    overrides: Changes | None = None,
    grid: Changes | None = None,
    seeds: Any = None,
    jobs: int | None = None,
    scheduler: Any = None,
    force: bool = False,
    quiet: bool = False,
    plot: bool = True,
) -> Results:
    """As `run`, for every cell of the config's `sweep:` and of `grid`.

    >>> config = {"dimension": 2, "adversary": {"losses": "stochastic"}, "learners": {"a": "zero"}}
    >>> sweep(config, grid={"horizon": [1e2, 1e3]}, seeds=2).summary.horizon.tolist()
    [100, 1000]
    """
    conditions = Conditions(out, jobs, scheduler, force, quiet, plot)
    experiment = load_experiment(config, sets=overrides or (), grids=grid or (), seeds=seeds)
    return _regret(experiment, conditions)


def rates(
    config: Config,
    *,
    against: str = "planted",
    out: PathLike | None = None,
    overrides: Changes | None = None,
    grid: Changes | None = None,
    seeds: Any = None,
    jobs: int | None = None,
    scheduler: Any = None,
    force: bool = False,
    quiet: bool = False,
    plot: bool = True,
) -> Results:
    """Each learner's largest median regret over the gaps, in every cell, and how it grows.

    `against` is the config's own comparator, "planted", or the best sequence in "hindsight".

    >>> config = {"horizon": 100, "dimension": 2, "adversary": {"losses": "stochastic"}}
    >>> rates(config | {"learners": {"idle": "zero"}}, seeds=3).rates.worst_gap.tolist()
    [1.0]
    """
    conditions = Conditions(out, jobs, scheduler, force, quiet, plot)
    experiment = load_experiment(config, sets=overrides or (), grids=grid or (), seeds=seeds)
    _refuse_unsearchable(experiment, against)
    warn_about(experiment, TYPICAL_GAPS)
    stage = functools.partial(stage_rates, against=against)
    return unless_failed(conduct(experiment, "rates", stage, conditions))
