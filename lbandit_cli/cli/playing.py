"""What the commands that play trials add to the library: a folder by default, and a screen."""

from pathlib import Path
from typing import Any

from lbandit_cli.api.execution import Execution, RunOptions
from lbandit_cli.api.report import report
from lbandit_cli.api.results import screen_text
from lbandit_cli.common.arguments import with_flags


def run_options(no_plot: bool, **given: Any) -> RunOptions:
    return RunOptions(**given, plot=not no_plot, default_root=Path("results"), owns_process=True)


def show(execution: Execution) -> None:
    failure = execution.failure()
    try:
        print(screen_text(report(execution.saved), with_flags), flush=True)
    except BrokenPipeError:
        if not failure:
            raise
    if failure:
        raise failure
