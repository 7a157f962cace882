"""What the runner needs of a place where trials run."""

from collections.abc import Iterator
from typing import Protocol

from lbandit_cli.config.experiment import Job
from lbandit_cli.experiment.trial import Batch, Event

POLL_SECONDS = 0.1


class Executor(Protocol):
    slots: int  # How many trials run at once.
    batch_seconds: float  # The work that makes sending a batch worth its cost.

    def compile(self, jobs: list[Job]) -> Iterator[list[Event]]:
        """Get the machine code of these jobs ready, and yield how far that has come."""

    def run(self, batches: Iterator[Batch]) -> Iterator[list[Event]]:
        """Yield what has happened, at least every POLL_SECONDS, until every trial has ended."""

    def close(self) -> None:
        """Stop all work at once."""
