"""The cost of a trial: timed where it runs a user's class, and otherwise estimated."""

import contextlib
import sys
import time
from collections.abc import Callable

from lbandit_cli.common.errors import InputError
from lbandit_cli.config.experiment import Experiment, Job
from lbandit_cli.experiment.trial import Payload, play_job
from lbandit_cli.game.play import GameError

_SECONDS = 0.3


class _Enough(Exception):
    pass


def _round_seconds(job: Job, payload: Payload) -> float:
    marks: list[tuple[float, int]] = []

    def watch(rounds: int) -> None:
        marks.append((time.perf_counter(), rounds))
        if marks[-1][0] - marks[0][0] > _SECONDS:
            raise _Enough

    with contextlib.suppress(_Enough), contextlib.redirect_stdout(sys.stderr):
        return play_job(job, job.plan(), 0, payload, on_progress=watch).seconds / job.game.horizon
    # From the end of the first round, so that building and compiling are left out.
    return (marks[-1][0] - marks[0][0]) / (marks[-1][1] - marks[0][1])


def trial_seconds(experiment: Experiment) -> Callable[[Job], float]:
    payload, timed = Payload.of(experiment), dict[object, float]()
    labels = {job.digest: label for _, label, job in experiment.entries()}

    def seconds(job: Job) -> float:
        if not job.code_digests:
            return job.seconds
        alike = (job.code_digests, job.game.dimension, job.round_ns)
        try:
            if alike not in timed:
                timed[alike] = _round_seconds(job, payload)
        except GameError as error:
            who = f"learners.{labels[job.digest]}" if job.digest in labels else "tune"
            raise InputError(f"{experiment.source}: {who}: {error}") from None
        return timed[alike] * job.game.horizon

    return seconds
