"""`check`: what a config would do."""

import textwrap
from collections.abc import Iterator
from typing import Any

from lbandit_cli.adversaries.losses.gap import GapSpec
from lbandit_cli.api.execution import review
from lbandit_cli.common.notes import duration
from lbandit_cli.common.safe_text import printable
from lbandit_cli.config.document import dump
from lbandit_cli.config.experiment import Experiment, distinct
from lbandit_cli.experiment.timing import refuse_failing_games, stored_rows, trial_seconds
from lbandit_cli.experiment.worst_case import TYPICAL_GAPS
from lbandit_cli.learners.stacks import PART_KEYS, parts_of

_START_SECONDS = 1.0
_ROW_SECONDS, _ROW_BYTES = 6e-6, 85  # To store a row of a table, write it, and draw it.
_NOTABLE_BYTES = 1e6


def _stack_lines(stack: dict[str, Any], role: str = "") -> list[str]:
    options = {key: value for key, value in stack.items() if key not in ("kind", *PART_KEYS)}
    described = dump(options, one_line=True).strip() if options else ""
    lines = [f"{role}{stack['kind']} {described}".rstrip()]
    for key, part in parts_of(stack):
        lines += [f"  {line}" for line in _stack_lines(part, f"{key}: ")]
    return lines


def description(experiment: Experiment) -> Iterator[str]:
    review(experiment)
    for path, table in experiment.tables.values():
        lines = list(table.description)
        if not table.classes:
            lines.append(f"G = {table.largest_norm()!r}, the size of the largest loss")
        yield f"table {printable(path)}: {len(table.losses):,} rounds"
        yield textwrap.indent("\n".join(map(printable, lines)), "  ")

    cell, seeds = experiment.cells[0], len(experiment.seeds)
    if cell.swept:
        yield f"first cell: {printable(cell.title())}"
    game = next(iter(cell.jobs.values())).game
    yield f"horizon {game.horizon:,}, dimension {game.dimension}, loss bound {game.loss_bound:g}"
    for role, spec in game.adversary().items():
        yield textwrap.shorten(_stack_lines(spec.written(), f"{role}: ")[0], 200)
    for label, job in cell.jobs.items():
        yield f"\n{printable(label)} (feedback: {job.feedback})"
        yield textwrap.indent("\n".join(_stack_lines(job.stack)), "  ")

    cells, learners = len(experiment.cells), len(cell.jobs)
    seconds, tuning = trial_seconds(experiment), experiment.candidate_jobs()
    untuned = distinct(j for c, label, j in experiment.entries() if label not in c.candidates)
    chosen = (grid[0].job for c in experiment.cells for grid in c.candidates.values())
    reported = [*untuned, *chosen]
    playing = seeds * sum(map(seconds, reported))
    playing += len(experiment.tuning_seeds) * sum(map(seconds, tuning))
    refuse_failing_games(experiment)
    rows = seeds * sum(stored_rows(job, experiment) for job in reported)
    cost, size = _START_SECONDS + playing + rows * _ROW_SECONDS, rows * _ROW_BYTES
    played, tried = cells * learners * seeds, len(tuning) * len(experiment.tuning_seeds)
    more = f", and {len(tuning):,} setting(s) x {len(experiment.tuning_seeds):,} tuning seed(s)"
    yield (
        f"\n{played + tried:,} trials: {cells:,} cell(s) x {learners} learner(s) x "
        f"{seeds:,} seed(s){more if tuning else ''}. Rough cost: {duration(cost)} of one core."
    )
    if size >= _NOTABLE_BYTES:
        yield f"It stores about {rows:,} rows of curves, in {size / 1e6:,.0f} MB on disk."
    if isinstance(game.losses, GapSpec):
        searched = duration(_START_SECONDS + TYPICAL_GAPS * playing)
        yield f"`lbandit rates` plays each at about {TYPICAL_GAPS} gaps: {searched} of one core."
