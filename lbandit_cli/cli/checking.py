"""`check`: what a config would do."""

import textwrap
from typing import Any

from lbandit_cli.cli.terminal import duration, warn_about
from lbandit_cli.common.safe_text import printable
from lbandit_cli.config.document import dump
from lbandit_cli.config.experiment import Experiment


def _stack_lines(stack: dict[str, Any], role: str = "") -> list[str]:
    parts = {key: stack[key] for key in ("scale", "direction", "of") if key in stack}
    options = {key: value for key, value in stack.items() if key not in ("kind", *parts)}
    described = dump(options, one_line=True).strip() if options else ""
    lines = [f"{role}{stack['kind']} {described}".rstrip()]
    for key, part in parts.items():
        for child in part if isinstance(part, list) else [part]:
            lines += [f"  {line}" for line in _stack_lines(child, f"{key}: ")]
    return lines


def describe(experiment: Experiment) -> None:
    warn_about(experiment)
    for path, table in experiment.tables.values():
        lines = [*table.description, f"G = {table.largest_norm()!r}, the largest row norm"]
        print(f"table {printable(path)}: {len(table.losses):,} rounds")
        print(textwrap.indent("\n".join(map(printable, lines)), "  "))

    cell, seeds = experiment.cells[0], len(experiment.seeds)
    if cell.swept:
        print(f"first cell: {printable(cell.title())}")
    game = next(iter(cell.jobs.values()))
    print(f"horizon {game.horizon:,}, dimension {game.dimension}, loss bound {game.loss_bound:g}")
    for role, spec in (("comparator", game.comparator), ("losses", game.losses)):
        print(textwrap.shorten(_stack_lines(spec.written(), f"{role}: ")[0], 200))
    for label, job in cell.jobs.items():
        print(f"\n{printable(label)} (feedback: {job.feedback})")
        print(textwrap.indent("\n".join(_stack_lines(job.stack)), "  "))

    cells, learners = len(experiment.cells), len(cell.jobs)
    seconds = seeds * sum(job.seconds for job in experiment.distinct_jobs())
    print(
        f"\n{cells * learners * seeds:,} trials: {cells:,} cell(s) x {learners} learner(s) x "
        f"{seeds:,} seed(s). Rough cost: {duration(seconds)} of one core."
    )
