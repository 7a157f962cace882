"""What `check` finds by playing a little: the cost of a user's class, and a game that fails."""

import contextlib
import sys
import time
from collections.abc import Callable

from lbandit_cli.common.errors import InputError, UserCodeError
from lbandit_cli.config.experiment import Experiment, Job
from lbandit_cli.experiment.trial import Payload, play_job
from lbandit_cli.game.play import GameError
from lbandit_cli.learners.base import Shared

_SECONDS = 0.3
_GAMES_TRIED, _SEEDS_TRIED, _TRIED_SECONDS = 50, 20, 0.05


class _Enough(Exception):
    pass


def _round_seconds(job: Job, payload: Payload) -> float:
    marks: list[tuple[float, int]] = []

    def watch(rounds: int) -> None:
        marks.append((time.perf_counter(), rounds))
        if marks[-1][0] - marks[0][0] > _SECONDS:
            raise _Enough

    with contextlib.suppress(_Enough), contextlib.redirect_stdout(sys.stderr):
        play_job(job, job.plan(), 0, payload, on_progress=watch)
    if len(marks) < 2:
        return 0.0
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


def refuse_failing_games(experiment: Experiment) -> None:
    """Where arms or theta come from the seed, only playing shows a mean that is out of range."""
    payload, jobs = Payload.of(experiment), experiment.distinct_jobs()
    games = {repr(job.game): job for job in sorted(jobs, key=lambda job: -job.round_ns)}
    drawn = [job for job in games.values() if not job.game.are_means_known()]
    for job in drawn[:_GAMES_TRIED]:  # Each with its quickest learner.
        rounds = _TRIED_SECONDS / job.seconds * job.game.horizon / len(drawn[:_GAMES_TRIED])

        def watch(played: int, rounds: float = rounds) -> None:
            if played >= rounds:
                raise _Enough

        for seed in experiment.seeds[:_SEEDS_TRIED]:
            try:
                with contextlib.suppress(_Enough), contextlib.redirect_stdout(sys.stderr):
                    play_job(job, job.plan(), seed, payload, on_progress=watch)
            except GameError as error:
                raise InputError(f"{experiment.source}: seed {seed}: {error}") from None


def stored_rows(job: Job, experiment: Experiment) -> int:
    """Of one trial, in curves.csv and internals.csv."""
    names = 0
    if job.recording.record:
        game = Payload.of(experiment).game(job, 0)
        with contextlib.suppress(UserCodeError), contextlib.redirect_stdout(sys.stderr):
            names = len(job.plan().build(Shared(0, game.code, game.build_arms())).internals())
    return min(job.recording.points, job.game.horizon) * (1 + names)
