"""Play each learner's grid on the tuning seeds, and choose its best setting in each cell."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lbandit_cli.analysis.frame import Row
from lbandit_cli.common.errors import listed
from lbandit_cli.common.notes import note
from lbandit_cli.config.experiment import Candidate, Experiment, Job, distinct
from lbandit_cli.experiment.runner import Runner
from lbandit_cli.experiment.trial import Batch
from lbandit_cli.experiment.worst_case import search_gaps
from lbandit_cli.game.outcome import Recording
from lbandit_cli.game.play import BEFORE_PLAY

COLUMNS = ("learner", "setting", "regret_median", "chosen")


class Measured(NamedTuple):
    """By a job's digest. Each job is in one of the two."""

    regrets: dict[str, float]
    causes: dict[str, str]  # Of its first failed trial.


Measure = Callable[[list[Job], Sequence[int], Runner], Measured]


def median_regrets(jobs: list[Job], seeds: Sequence[int], runner: Runner) -> Measured:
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
            found.regrets[digest] = float(np.median(regrets))
    return found


def worst_regrets(jobs: list[Job], seeds: Sequence[int], runner: Runner) -> Measured:
    """Over several numbers of switches: the largest, once each is scaled to the fewest."""
    (found, failures), worst = search_gaps(jobs, seeds, runner), {}
    for job in (job for job in jobs if job.digest in found):
        counts = job.recording.hindsight or (0,)
        worst[job.digest] = max(
            case.worst(len(seeds))[0] * math.sqrt((1 + counts[0]) / (1 + switches))
            for case, switches in zip(found[job.digest], counts, strict=True)
        )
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


def tune(experiment: Experiment, runner: Runner, measure: Measure) -> tuple[Experiment, list[Row]]:
    """The experiment with the chosen settings in place, and the rows of tuning.csv."""
    regrets, causes = measure(experiment.candidate_jobs(), experiment.tuning_seeds, runner)
    cells, rows = [], list[Row]()
    at_edge, failed = dict[str, dict[str, None]](), dict[str, dict[str, str]]()
    for cell in experiment.cells:
        jobs, tuned = dict(cell.jobs), {}
        for label, grid in cell.candidates.items():
            best = min(
                grid, key=lambda candidate: regrets.get(candidate.tuning_job.digest, math.inf)
            )
            is_chosen = best.tuning_job.digest in regrets
            if is_chosen:
                jobs[label], tuned[label] = best.job, best.text
            else:
                refusal = (
                    f"{BEFORE_PLAY}: every setting under `tune:` failed, so none was chosen; under "
                    f"{best.text}, {causes[best.tuning_job.digest]}"
                )
                jobs[label] = dataclasses.replace(best.job, refusal=refusal)
            for candidate in grid:
                regret = regrets.get(candidate.tuning_job.digest)
                row = (label, candidate.text, regret, is_chosen and candidate is best)
                rows.append(dict(zip(COLUMNS, row, strict=True)) | cell.swept)
                if regret is None:
                    failed.setdefault(label, {})[candidate.text] = causes[
                        candidate.tuning_job.digest
                    ]
            for edge in _edges(best, grid) if is_chosen else ():
                at_edge.setdefault(label, {})[edge] = None
        cells.append(dataclasses.replace(cell, jobs=jobs, candidates={}, tuned=tuned))
    for label, texts in failed.items():
        first = next(iter(texts.values()))
        note(f"{label}: a tuning trial failed under {listed(texts, 3)}: {first}")
    for label, edges in at_edge.items():
        note(f"{label}: tuning chose {listed(edges, 4)}, at the edge of its grid; widen the grid")
    return dataclasses.replace(experiment, cells=cells), rows
