"""Play the trials that the store lacks, and store each as soon as it ends."""

import contextlib
import signal
from collections.abc import Callable, Iterable, Iterator, Sequence

from lbandit_cli.common.errors import InputError
from lbandit_cli.common.limits import usable_cores
from lbandit_cli.config.experiment import Experiment, Job
from lbandit_cli.experiment.executor import Executor
from lbandit_cli.experiment.local import LocalPool
from lbandit_cli.experiment.progress import ProgressBar
from lbandit_cli.experiment.trial import Batch, Failed, Finished, Payload
from lbandit_cli.storage.store import Failures, TrialStore

_LARGEST_BATCH = 200


def open_executor(experiment: Experiment, jobs: int | None, scheduler: str | None) -> Executor:
    tables = {digest: table.losses for digest, (_, table) in experiment.tables.items()}
    payload = Payload(tables, experiment.code)
    if scheduler is None:
        return LocalPool(payload, jobs or usable_cores())
    try:
        from lbandit_cli.experiment.cluster import ClusterPool
    except ImportError:
        raise InputError(
            "--scheduler needs the extra `cluster`; in lbandit's checkout, run "
            "`pip install '.[cluster]'`"
        ) from None
    return ClusterPool(scheduler, payload)


@contextlib.contextmanager
def _deferred_interrupts() -> Iterator[Callable[[], None]]:
    """Note Ctrl-C and SIGTERM, and raise only where no finished trial can be lost."""
    received: list[int] = []

    def raise_if_interrupted() -> None:
        if received:
            raise KeyboardInterrupt

    previous = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield raise_if_interrupted
        raise_if_interrupted()
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


class Runner:
    def __init__(self, executor: Executor, store: TrialStore, quiet: bool) -> None:
        self.executor, self.store, self.progress = executor, store, ProgressBar(quiet)
        self.failures: Failures = {}
        self.played = self.reused = 0

    def complete(self, wanted: Iterable[tuple[Job, Sequence[int]]]) -> None:
        """Afterwards each wanted trial is either in the store or among the failures."""
        missing = []
        for job, seeds in wanted:
            stored = self.store.seeds(job.digest)
            lacking = [s for s in seeds if s not in stored and (job.digest, s) not in self.failures]
            self.reused += len(stored.intersection(seeds))
            missing.append(Batch(job, lacking))
        self.play(missing)

    def play(self, work: list[Batch]) -> None:
        work = sorted((batch for batch in work if batch.seeds), key=lambda b: -b.job.seconds)
        for job, seeds, _ in work:
            self.progress.expect(job.digest, len(seeds), job.seconds)
        with _deferred_interrupts() as raise_if_interrupted:
            for events in self.executor.run(self._split(work)):
                finished = [event for event in events if isinstance(event, Finished)]
                self.store.add(finished)
                self.played += len(finished)
                self.failures |= {e[:2]: e.cause for e in events if isinstance(e, Failed)}
                raise_if_interrupted()
                self.progress.show(events)

    def _split(self, work: list[Batch]) -> Iterator[Batch]:
        """Batches of small trials, which shrink towards the end so that no worker idles."""
        left = sum(len(batch.seeds) for batch in work)
        for job, seeds, traces in work:
            start = 0
            while start < len(seeds):
                worth_sending = int(self.executor.batch_seconds / job.seconds)
                size = max(1, min(worth_sending, left // (4 * self.executor.slots), _LARGEST_BATCH))
                chosen = seeds[start : start + size]
                yield Batch(job, chosen, traces and {seed: traces[seed] for seed in chosen})
                start, left = start + size, left - len(chosen)
