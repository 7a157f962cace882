"""The commands and their flags."""

import atexit
import contextlib
import gc
import os
import signal
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from lbandit_cli import __version__
from lbandit_cli.common.errors import InputError, RunError

app = typer.Typer(
    help="Run experiments on unconstrained linear bandits. Start with: lbandit init",
    epilog="Exit status: 0 done, 1 a trial or the disk failed, 2 bad input, 130 interrupted.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Config = Annotated[Path, typer.Argument(metavar="CONFIG", help="A YAML or JSON file.")]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The result folder [default: results/<name>].")
]
Sets = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a dotted key. Repeatable."),
]
Grids = Annotated[
    list[str] | None,
    typer.Option("--grid", metavar="KEY=V1,V2", help="Sweep a dotted key. Repeatable."),
]
Seeds = Annotated[
    str | None, typer.Option("--seeds", metavar="SEEDS", help="20 (that is 0-19), 5-9 or 1,4,7.")
]
Jobs = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Worker processes [default: one per core].")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, as tcp://host:8786.")
]
NoPlot = Annotated[bool, typer.Option("--no-plot", help="Draw no figure.")]
Quiet = Annotated[
    bool, typer.Option("--quiet", help="Show no progress, only warnings and results.")
]
Force = Annotated[bool, typer.Option("--force", help="Discard the folder's results first.")]
_RESUME = "Finished trials are kept; run the command again, without --force, to go on."


@contextlib.contextmanager
def _exit_statuses(after_stop: str = "") -> Iterator[None]:
    try:
        yield
        sys.stdout.flush()
    except InputError as error:
        print("\n".join(f"error: {line}" for line in str(error).split("\n")), file=sys.stderr)
        raise typer.Exit(2) from None
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (RunError, OSError, MemoryError) as error:
        print(f"error: {str(error) or 'out of memory'}\n{after_stop}".strip(), file=sys.stderr)
        raise typer.Exit(1) from None
    except KeyboardInterrupt:
        print(f"Interrupted. {after_stop}", file=sys.stderr)
        raise typer.Exit(130) from None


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
) -> None:
    """Write a commented example config into this folder."""
    with _exit_statuses():
        from lbandit_cli.cli.examples import write_example

        write_example(name)


@app.command()
def check(config: Config, sets: Sets = None, grids: Grids = None, seeds: Seeds = None) -> None:
    """Validate a config; show its stacks and its rough cost."""
    with _exit_statuses():
        from lbandit_cli.cli.checking import describe
        from lbandit_cli.config.loading import load_experiment

        describe(load_experiment(config, sets=sets or (), grids=grids or (), seeds=seeds))


@app.command()
def run(
    config: Config,
    out: Out = None,
    sets: Sets = None,
    seeds: Seeds = None,
    jobs: Jobs = None,
    trace: Annotated[bool, typer.Option("--trace", help="Also write every round.")] = False,
    no_plot: NoPlot = False,
    quiet: Quiet = False,
    force: Force = False,
) -> None:
    """Play every learner on every seed."""
    with _exit_statuses(_RESUME):
        from lbandit_cli.cli.running import Flags, run_regret
        from lbandit_cli.config.loading import load_experiment

        experiment = load_experiment(config, sets=sets or (), seeds=seeds, sweep=False)
        run_regret(experiment, Flags(out, jobs, None, not no_plot, quiet, force, trace))


@app.command()
def sweep(
    config: Config,
    out: Out = None,
    sets: Sets = None,
    grids: Grids = None,
    seeds: Seeds = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    no_plot: NoPlot = False,
    quiet: Quiet = False,
    force: Force = False,
) -> None:
    """As run, for every cell of the config's sweep and of --grid."""
    with _exit_statuses(_RESUME):
        from lbandit_cli.cli.running import Flags, run_regret
        from lbandit_cli.config.loading import load_experiment

        experiment = load_experiment(config, sets=sets or (), grids=grids or (), seeds=seeds)
        run_regret(experiment, Flags(out, jobs, scheduler, not no_plot, quiet, force))


@app.command()
def rates(
    config: Config,
    out: Out = None,
    sets: Sets = None,
    grids: Grids = None,
    seeds: Seeds = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    no_plot: NoPlot = False,
    quiet: Quiet = False,
    force: Force = False,
) -> None:
    """Find the worst-case regret in every cell; fit how it grows."""
    with _exit_statuses(_RESUME):
        from lbandit_cli.cli.running import Flags, run_rates
        from lbandit_cli.config.loading import load_experiment

        experiment = load_experiment(config, sets=sets or (), grids=grids or (), seeds=seeds)
        run_rates(experiment, Flags(out, jobs, scheduler, not no_plot, quiet, force), config)


@app.command()
def plot(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR...", help="Result folders.")],
    x: Annotated[
        str | None, typer.Option("--x", metavar="KEY", help="Final regret against this swept key.")
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="Keep a swept value, or learner=LABEL. Repeatable."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A png, svg or pdf [default: in the folder, if one]."),
    ] = None,
) -> None:
    """Draw figures from result folders."""
    with _exit_statuses():
        from lbandit_cli.cli.plotting import plot_folders

        plot_folders(folders, x, where or [], out)


@app.command("list")
def list_kinds(
    kind: Annotated[str | None, typer.Argument(metavar="[KIND]", help="Only this kind.")] = None,
) -> None:
    """Show the kinds of learner, comparator and losses."""
    with _exit_statuses():
        from lbandit_cli.cli.listing import print_kinds

        print_kinds(kind)


def main() -> None:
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
