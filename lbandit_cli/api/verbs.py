"""The library's functions that take a config. The commands share everything beneath them."""

from collections.abc import Iterable

from lbandit_cli.api.checking import description
from lbandit_cli.api.documenting import with_shared_parameters
from lbandit_cli.api.execution import RunOptions, Scheduler
from lbandit_cli.api.merging import execute_merge
from lbandit_cli.api.results import PathLike, Results
from lbandit_cli.api.running import execute_rates, execute_regret
from lbandit_cli.api.scoring import Scored, execute_score
from lbandit_cli.api.text import Text
from lbandit_cli.config.loading import Config, load_experiment
from lbandit_cli.config.overrides import Changes

Seeds = int | str | Iterable[int]


@with_shared_parameters
def check(
    config: Config,
    *,
    overrides: Changes | None = None,
    grid: Changes | None = None,
    seeds: Seeds | None = None,
) -> str:
    """Validate a config, and describe its stacks and its rough cost. Nothing is written.

    Parameters
    ----------
    {shared parameters}

    Raises
    ------
    InputError
        For bad input.
    """
    experiment = load_experiment(config, sets=overrides, grids=grid, seeds=seeds)
    return Text("\n".join(description(experiment)))


@with_shared_parameters
def run(
    config: Config,
    *,
    out: PathLike | None = None,
    overrides: Changes | None = None,
    seeds: Seeds | None = None,
    jobs: int | None = None,
    scheduler: Scheduler | None = None,
    force: bool = False,
    quiet: bool = False,
    plot: bool = True,
    trace: bool = False,
) -> Results:
    """Play every learner on every seed. The config's `sweep:` is ignored.

    Parameters
    ----------
    {shared parameters}
    trace
        Also write every round of every trial into `out`.

    Returns
    -------
    Results
        With the tables `trials`, `summary` and `curves`.

    Raises
    ------
    InputError
        For bad input, before any trial is played.
    RunError
        After the other trials have ended, if one failed. Its `results` hold the rest.

    Examples
    --------
    >>> config = {"horizon": 100, "dimension": 2, "adversary": {"losses": "stochastic"}}
    >>> run(config | {"learners": {"ours": "track_and_hedge"}}, seeds=3).trials.seed.tolist()
    [0, 1, 2]
    """
    options = RunOptions(
        out=out, jobs=jobs, scheduler=scheduler, force=force, quiet=quiet, plot=plot, trace=trace
    )
    experiment = load_experiment(config, sets=overrides, seeds=seeds, sweep=False)
    return execute_regret(experiment, options).results()


@with_shared_parameters
def sweep(
    config: Config,
    *,
    out: PathLike | None = None,
    overrides: Changes | None = None,
    grid: Changes | None = None,
    seeds: Seeds | None = None,
    jobs: int | None = None,
    scheduler: Scheduler | None = None,
    force: bool = False,
    quiet: bool = False,
    plot: bool = True,
) -> Results:
    """As `run`, for every combination of the values in the config's `sweep:` and in `grid`.

    Parameters
    ----------
    {shared parameters}

    Examples
    --------
    >>> config = {"dimension": 2, "adversary": {"losses": "stochastic"}, "learners": {"a": "zero"}}
    >>> sweep(config, grid={"horizon": [1e2, 1e3]}, seeds=2).summary.horizon.tolist()
    [100, 1000]
    """
    options = RunOptions(
        out=out, jobs=jobs, scheduler=scheduler, force=force, quiet=quiet, plot=plot
    )
    experiment = load_experiment(config, sets=overrides, grids=grid, seeds=seeds)
    return execute_regret(experiment, options).results()


@with_shared_parameters
def rates(
    config: Config,
    *,
    against: str = "planted",
    out: PathLike | None = None,
    overrides: Changes | None = None,
    grid: Changes | None = None,
    seeds: Seeds | None = None,
    jobs: int | None = None,
    scheduler: Scheduler | None = None,
    force: bool = False,
    quiet: bool = False,
    plot: bool = True,
) -> Results:
    """Find each learner's largest median regret over the losses' gap, and fit how that grows.

    Parameters
    ----------
    {shared parameters}
    against
        "planted" for the config's own comparator, or "hindsight" for the best sequence.

    Returns
    -------
    Results
        With the tables `rates`, `exponents` and `gaps`.

    Examples
    --------
    >>> config = {"horizon": 100, "dimension": 2, "adversary": {"losses": "stochastic"}}
    >>> rates(config | {"learners": {"idle": "zero"}}, seeds=3).rates.worst_gap.tolist()
    [1.0]
    """
    options = RunOptions(
        out=out, jobs=jobs, scheduler=scheduler, force=force, quiet=quiet, plot=plot
    )
    experiment = load_experiment(config, sets=overrides, grids=grid, seeds=seeds)
    return execute_rates(experiment, against, options).results()


@with_shared_parameters
def score(
    *learners: Scored,
    out: PathLike | None = None,
    quick: bool = False,
    compile: bool = False,
    jobs: int | None = None,
    scheduler: Scheduler | None = None,
    force: bool = False,
    quiet: bool = False,
    plot: bool = True,
) -> Results:
    """Play a fixed suite of tasks. A score is 0 for never playing, and 1 for the best baseline.

    Parameters
    ----------
    learners
        Each is a kind, "module:Class", a class, a stack, a dict of those by label, or a config.
    quick
        Play 3 seeds of the 11.
    compile
        Run your classes as machine code, through numba.
    {shared parameters}

    Returns
    -------
    Results
        With the tables `scores`, `safety` and `built_in`, and those of `sweep`.

    Examples
    --------
    >>> score("zero", quick=True).scores.score.unique().tolist()
    [0.0]
    """
    options = RunOptions(
        out=out, jobs=jobs, scheduler=scheduler, force=force, quiet=quiet, plot=plot
    )
    return execute_score(learners, quick, compile, options).results()


@with_shared_parameters
def merge(
    folders: Iterable[PathLike],
    *,
    out: PathLike | None = None,
    jobs: int | None = None,
    force: bool = False,
    quiet: bool = False,
    plot: bool = True,
) -> Results:
    """Make the tables that one run over all the folders' seeds and swept values would give.

    Failed trials are tried again. So that the result is the same, `rates` and `tune:` play what
    a search over all the seeds needs.

    Parameters
    ----------
    folders
        Result folders that differ only in their seeds or swept values. They are only read.
    {shared parameters}
    """
    options = RunOptions(out=out, jobs=jobs, force=force, quiet=quiet, plot=plot)
    return execute_merge(folders, options).results()
