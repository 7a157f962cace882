"""Find the classes that jobs will need machine code for, before any of them is played."""

import contextlib
from collections.abc import Iterable

from lbandit_cli.common.options import NUMBER
from lbandit_cli.config.experiment import Job
from lbandit_cli.experiment.trial import Payload
from lbandit_cli.game.play import build_loop
from lbandit_cli.kernels import State
from lbandit_cli.kernels.language.state import sketching


def classes_of(job: Job, payload: Payload) -> set[type[State]]:
    # Whatever goes wrong here goes wrong in the trial too, which reports it.
    with sketching() as owners, contextlib.suppress(Exception):
        build_loop(job.plan(), payload.game(job, 0), job.recording)
    return owners


class Survey:
    """Of jobs that differ only in numbers, it builds one. A class that it misses for that reason
    is compiled by the first trial that needs it."""

    def __init__(self, payload: Payload) -> None:
        self.payload = payload
        self.shapes: set[str] = set()
        self.found: set[type[State]] = set()

    def new_classes(self, jobs: Iterable[Job]) -> set[type[State]]:
        before = set(self.found)
        for job in jobs:
            shape = NUMBER.sub("", repr((job.stack, job.game.written(), job.recording)))
            if shape not in self.shapes and not job.refusal:
                self.shapes.add(shape)
                self.found |= classes_of(job, self.payload)
        return self.found - before
