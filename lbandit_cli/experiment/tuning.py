"""Play each learner's grid on the tuning seeds, and choose its best setting in each cell."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lbandit_cli.analysis.rows import Row
from lbandit_cli.analysis.statistics import summarise
from lbandit_cli.common.errors import listed
from lbandit_cli.common.notes import note
from lbandit_cli.config.experiment import Candidate, Cell, Experiment, Job, distinct
from lbandit_cli.experiment.runner import Runner
from lbandit_cli.experiment.trial import Batch
from lbandit_cli.experiment.worst_case import search_gaps
from lbandit_cli.game.outcome import Recording
from lbandit_cli.game.play import BEFORE_PLAY

COLUMNS = ("learner", "setting", "regret_median", "chosen")


class Measured(NamedTuple):
    """By a job's digest. Each job is in one of the two."""

    regrets: dict[str, Row]  # `regret_median`, and `regret_mean` if there is one.
    causes: dict[str, str]  # Of its first failed trial.


Measure = Callable[[list[Job], Sequence[int], Runner], Measured]


def average_regrets(jobs: list[Job], seeds: Sequence[int], runner: Runner) -> Measured:
    plain = {job.digest: dataclasses.replace(job, recording=Recording()) for job in jobs}
    runner.complete(Batch(job, list(seeds)) for job in distinct(plain.values()))
    found = Measured({}, {})
    for digest, job in plain.items():
        if causes := [
            runner.failures[job.digest, s] for s in seeds if (job.digest, s) in runner.failures
        ]:
            found.causes[digest] = causes[0]
        else:
            regrets = [outcome.regret for _, outcome in runner.store.outcomes(job.digest, seeds)]
            found.regrets[digest] = summarise(np.array(regrets)) | {
                "regret_median": float(np.median(regrets))
            }
    return found


def worst_regrets(jobs: list[Job], seeds: Sequence[int], runner: Runner) -> Measured:
    """Over several numbers of switches: the largest, once each is scaled to the fewest."""
    (found, failures), worst = search_gaps(jobs, seeds, runner), {}
    for job in (job for job in jobs if job.digest in found):
        counts = job.recording.hindsight or (0,)
        largest = max(
            case.worst(len(seeds))[0] * math.sqrt((1 + counts[0]) / (1 + switches))
            for case, switches in zip(found[job.digest], counts, strict=True)
        )
        worst[job.digest] = {"regret_median": largest}
    by_seed = sorted(failures.items(), reverse=True)
    return Measured(worst, {digest: cause for (digest, _), cause in by_seed})


def _edges(best: Candidate, grid: list[Candidate]) -> list[str]:
    found = []
    for key, value in best.setting.items():
        values = [candidate.setting[key] for candidate in grid]
        tried = {v for v in values if type(v) in (int, float)}
        if len(tried) > 1 and type(value) in (int, float) and value in (min(tried), max(tried)):
            found.append(f"{key}={value}")
    return found


class _Tuner:
    """Chooses cell by cell, and keeps what there is to write and to warn of."""

    def __init__(self, measured: Measured) -> None:
        self.regrets, self.causes = measured
        self.rows: list[Row] = []
        self.at_edge: dict[str, dict[str, None]] = {}
        self.failed: dict[str, dict[str, str]] = {}

    def choose(self, cell: Cell) -> Cell:
        jobs, tuned = dict(cell.jobs), {}
        for label, grid in cell.candidates.items():
            if best := self._best(cell, label, grid):
                jobs[label], tuned[label] = best.job, best.text
            else:
                refusal = (
                    f"{BEFORE_PLAY}: every setting under `tune:` failed, so none was chosen; under "
                    f"{grid[0].text}, {self.causes[grid[0].tuning_job.digest]}"
                )
                jobs[label] = dataclasses.replace(grid[0].job, refusal=refusal)
        return dataclasses.replace(cell, jobs=jobs, candidates={}, tuned=tuned)

    def _best(self, cell: Cell, label: str, grid: list[Candidate]) -> Candidate | None:
        played = [own for own in grid if own.tuning_job.digest in self.regrets]
        column = f"regret_{cell.average}"
        best = min(played, key=lambda c: self.regrets[c.tuning_job.digest][column], default=None)
        for candidate in grid:
            digest = candidate.tuning_job.digest
            row = {"learner": label, "setting": candidate.text, "chosen": candidate is best}
            self.rows.append(row | self.regrets.get(digest, {}) | cell.swept)
            if digest in self.causes:
                self.failed.setdefault(label, {})[candidate.text] = self.causes[digest]
        for edge in _edges(best, grid) if best else ():
            self.at_edge.setdefault(label, {})[edge] = None
        return best

    def warn(self) -> None:
        for label, texts in self.failed.items():
            first = next(iter(texts.values()))
            note(f"{label}: a tuning trial failed under {listed(texts, 3)}: {first}")
        for label, edges in self.at_edge.items():
            note(
                f"{label}: tuning chose {listed(edges, 4)}, at the edge of its grid; widen the grid"
            )


def tune(experiment: Experiment, runner: Runner, measure: Measure) -> tuple[Experiment, list[Row]]:
    """The experiment with the chosen settings in place, and the rows of tuning.csv."""
    tuner = _Tuner(measure(experiment.candidate_jobs(), experiment.tuning_seeds, runner))
    cells = [tuner.choose(cell) for cell in experiment.cells]
    tuner.warn()
    return dataclasses.replace(experiment, cells=cells), tuner.rows
