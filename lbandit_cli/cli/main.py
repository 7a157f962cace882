"""The commands and their flags."""

import atexit
import contextlib
import gc
import logging
import os
import signal
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from lbandit_cli.cli import flags
from lbandit_cli.common.arguments import with_flags
from lbandit_cli.common.errors import InputError, RunError
from lbandit_cli.common.notes import logger
from lbandit_cli.common.version import __version__

app = typer.Typer(
    help="Run experiments on bandits whose best action changes. Start with: lbandit init",
    epilog="Exit status: 0 done, 1 a trial or the disk failed, 2 bad input, 130 interrupted.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_RESUME = "Finished trials are kept; run the command again, without --force, to go on."


@contextlib.contextmanager
def _exit_statuses(after_stop: str = "") -> Iterator[None]:
    try:
        yield
        sys.stdout.flush()
    except InputError as error:
        for line in with_flags(error.message).split("\n"):
            print(f"error: {line}", file=sys.stderr)
        raise typer.Exit(2) from None
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (RunError, OSError, MemoryError) as error:
        message = with_flags(error.message) if isinstance(error, RunError) else str(error)
        print(f"error: {message or 'out of memory'}\n{after_stop}".strip(), file=sys.stderr)
        raise typer.Exit(1) from None
    except KeyboardInterrupt:
        print(f"Interrupted. {after_stop}", file=sys.stderr)
        raise typer.Exit(130) from None


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        message = getattr(record, "with_flags", record.getMessage())
        print(f"note: {message}" if record.levelno > logging.INFO else message, file=sys.stderr)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"lbandit {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def init(
    name: Annotated[
        str, typer.Argument(metavar="[NAME]", help="An example, or a new name.")
    ] = "switching",
    only_list: Annotated[
        bool, typer.Option("--list", help="Show the examples, and write nothing.")
    ] = False,
) -> None:
    """Write a commented example config into this folder."""
    with _exit_statuses():
        from lbandit_cli.api import examples

        if only_list:
            print(examples.list_examples())
            return
        config, *others = examples.init(name)
        written = " and ".join(map(str, [config, *others]))
        print(f"Wrote {written}. Next: lbandit {examples.verb_for(config)} {config}")
        print("`lbandit init --list` shows the other examples.")


@app.command()
def check(
    config: flags.Config,
    sets: flags.Sets = None,
    grids: flags.Grids = None,
    seeds: flags.Seeds = None,
) -> None:
    """Validate a config; show its stacks and its rough cost."""
    with _exit_statuses():
        from lbandit_cli.api.checking import description
        from lbandit_cli.config.loading import load_experiment

        for line in description(load_experiment(config, sets=sets, grids=grids, seeds=seeds)):
            print(line)


@app.command()
def run(
    config: flags.Config,
    out: flags.Out = None,
    overrides: flags.Sets = None,
    seeds: flags.Seeds = None,
    jobs: flags.Jobs = None,
    trace: flags.Trace = False,
    no_plot: flags.NoPlot = False,
    quiet: flags.Quiet = False,
    force: flags.Force = False,
) -> None:
    """Play every learner on every seed."""
    with _exit_statuses(_RESUME):
        from lbandit_cli.api.running import execute_regret
        from lbandit_cli.cli.playing import run_options, show
        from lbandit_cli.config.loading import load_experiment

        options = run_options(no_plot, out=out, jobs=jobs, quiet=quiet, force=force, trace=trace)
        experiment = load_experiment(config, sets=overrides, seeds=seeds, sweep=False)
        show(execute_regret(experiment, options))


@app.command()
def sweep(
    config: flags.Config,
    out: flags.Out = None,
    overrides: flags.Sets = None,
    grid: flags.Grids = None,
    seeds: flags.Seeds = None,
    jobs: flags.Jobs = None,
    scheduler: flags.Scheduler = None,
    no_plot: flags.NoPlot = False,
    quiet: flags.Quiet = False,
    force: flags.Force = False,
) -> None:
    """As run, for every cell of the config's sweep and of --grid."""
    with _exit_statuses(_RESUME):
        from lbandit_cli.api.running import execute_regret
        from lbandit_cli.cli.playing import run_options, show
        from lbandit_cli.config.loading import load_experiment

        options = run_options(
            no_plot, out=out, jobs=jobs, quiet=quiet, force=force, scheduler=scheduler
        )
        experiment = load_experiment(config, sets=overrides, grids=grid, seeds=seeds)
        show(execute_regret(experiment, options))


@app.command()
def rates(
    config: flags.Config,
    against: flags.Comparator = "planted",
    out: flags.Out = None,
    overrides: flags.Sets = None,
    grid: flags.Grids = None,
    seeds: flags.Seeds = None,
    jobs: flags.Jobs = None,
    scheduler: flags.Scheduler = None,
    no_plot: flags.NoPlot = False,
    quiet: flags.Quiet = False,
    force: flags.Force = False,
) -> None:
    """Find the worst-case regret in every cell; fit how it grows."""
    with _exit_statuses(_RESUME):
        from lbandit_cli.api.running import execute_rates
        from lbandit_cli.cli.playing import run_options, show
        from lbandit_cli.config.loading import load_experiment

        options = run_options(
            no_plot, out=out, jobs=jobs, quiet=quiet, force=force, scheduler=scheduler
        )
        experiment = load_experiment(config, sets=overrides, grids=grid, seeds=seeds)
        show(execute_rates(experiment, against, options))


@app.command()
def score(
    learners: flags.Learners,
    out: flags.Out = None,
    quick: flags.Quick = False,
    compile: flags.Compile = False,
    jobs: flags.Jobs = None,
    scheduler: flags.Scheduler = None,
    no_plot: flags.NoPlot = False,
    quiet: flags.Quiet = False,
    force: flags.Force = False,
) -> None:
    """Say how good a learner is, on a fixed suite of tasks."""
    with _exit_statuses(_RESUME):
        from lbandit_cli.api.scoring import execute_score
        from lbandit_cli.cli.playing import run_options, show

        options = run_options(
            no_plot, out=out, jobs=jobs, quiet=quiet, force=force, scheduler=scheduler
        )
        show(execute_score(learners, quick, compile, options))


@app.command()
def merge(
    folders: flags.Folders,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The joined folder.")],
    jobs: flags.Jobs = None,
    no_plot: flags.NoPlot = False,
    quiet: flags.Quiet = False,
    force: flags.Force = False,
) -> None:
    """Join folders that differ only in seeds or swept values."""
    with _exit_statuses(_RESUME):
        from lbandit_cli.api.merging import execute_merge
        from lbandit_cli.cli.playing import run_options, show

        options = run_options(no_plot, out=out, jobs=jobs, quiet=quiet, force=force)
        show(execute_merge(folders, options))


@app.command()
def compare(
    folders: flags.Folders,
    against: flags.Reference = None,
    out: flags.TableFile = None,
    average: flags.Average = None,
) -> None:
    """Test which learners differ, pairing their trials by seed."""
    with _exit_statuses():
        from lbandit_cli.api import comparing
        from lbandit_cli.api.results import screen_text

        comparison = comparing.compare(_opened(folders), against, out, average)
        print(screen_text(comparison.report(), with_flags))


@app.command()
def plot(
    folders: flags.Folders,
    x: flags.X = None,
    y: flags.Y = None,
    where: flags.Where = None,
    label: flags.Labels = None,
    math: flags.Math = False,
    style: flags.Style = None,
    size: flags.Size = None,
    xscale: flags.Scale = None,
    yscale: flags.Scale = None,
    band: flags.Band = None,
    average: flags.Average = None,
    panels: flags.Panels = None,
    xlabel: flags.AxisName = None,
    ylabel: flags.AxisName = None,
    no_caption: flags.NoCaption = False,
    no_legend: flags.NoLegend = False,
    out: flags.FigureFile = None,
) -> None:
    """Draw figures from result folders."""
    keywords = dict(locals())
    keywords |= {part: not keywords.pop(f"no_{part}") for part in ("caption", "legend")}
    with _exit_statuses():
        from lbandit_cli.api import plotting

        saved = _opened(keywords.pop("folders"))
        keywords["out"] = out or plotting.default_path(saved, x, y, where)
        plotting.plot(saved, **keywords)
        print(keywords["out"])


def _opened(folders: list[Path]) -> list[Any]:
    from lbandit_cli.common.files import system_path
    from lbandit_cli.storage.reading import SavedFolder

    return [SavedFolder(system_path(folder)) for folder in folders]


@app.command("list")
def list_kinds(
    kind: Annotated[str | None, typer.Argument(metavar="[KIND]", help="Its details.")] = None,
    every: Annotated[bool, typer.Option("--all", help="The details of every kind.")] = False,
) -> None:
    """Show the kinds of learner, comparator, losses and arms."""
    with _exit_statuses():
        from lbandit_cli.api import listing

        print(listing.list_kinds(kind, all=every), flush=True)
        if kind is None and not every:
            hint = (
                "`lbandit list KIND` gives a kind's options, and `lbandit list --all` every kind's."
            )
            print(f"\n{hint}", file=sys.stderr)


def main() -> None:
    # Jupyter exports a backend that only its own environment has. No figure is shown here.
    os.environ.pop("MPLBACKEND", None)
    logger.addHandler(_Notes())
    logger.setLevel(logging.INFO)
    logger.propagate = False
    logging.getLogger("distributed.client").disabled = True  # Its failures come back as errors.
    # Set before NumPy loads. Parallel work is one process per core, not threads in each.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    gc.set_threshold(50_000)  # Collecting over and over while libraries load is wasted time.
    atexit.register(gc.freeze)  # So is a last pass over all of them at exit.
    app(prog_name="lbandit")
