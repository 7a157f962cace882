"""The commands that play trials: the library's steps, with a folder by default and a screen."""

from pathlib import Path
from typing import Any

from lbandit_cli.api.execution import Execution, RunOptions
from lbandit_cli.api.merging import execute_merge
from lbandit_cli.api.report import report
from lbandit_cli.api.results import screen_text
from lbandit_cli.api.running import execute_rates, execute_regret
from lbandit_cli.api.scoring import execute_score
from lbandit_cli.common.arguments import with_flags
from lbandit_cli.config.loading import load_experiment

_RUN_FLAGS = ("out", "jobs", "scheduler", "force", "quiet", "trace")


def _execute(verb: str, flags: dict[str, Any]) -> Execution:
    options = RunOptions(
        **{name: flags[name] for name in _RUN_FLAGS if name in flags},
        plot=not flags["no_plot"],
        default_root=Path("results"),
        owns_process=True,
    )
    if verb == "score":
        return execute_score(flags["learners"], flags["quick"], flags["compile"], options)
    if verb == "merge":
        return execute_merge(flags["folders"], options)
    experiment = load_experiment(
        flags["config"],
        sets=flags["overrides"],
        grids=flags.get("grid"),
        seeds=flags["seeds"],
        sweep=verb != "run",
    )
    if verb == "rates":
        return execute_rates(experiment, flags["against"], options)
    return execute_regret(experiment, options)


def play(verb: str, flags: dict[str, Any]) -> None:
    execution = _execute(verb, flags)
    failure = execution.failure()
    try:
        print(screen_text(report(execution.saved), with_flags), flush=True)
    except BrokenPipeError:
        if not failure:
            raise
    if failure:
        raise failure
