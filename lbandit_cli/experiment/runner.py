"""Play the trials that the store lacks, and store each as soon as it ends."""

import contextlib
import signal
from collections.abc import Callable, Iterable, Iterator

from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError
from lbandit_cli.common.limits import memory_bytes, usable_cores
from lbandit_cli.common.notes import note
from lbandit_cli.config.experiment import Experiment
from lbandit_cli.experiment.executor import Executor
from lbandit_cli.experiment.local import LocalPool
from lbandit_cli.experiment.progress import ProgressBar
from lbandit_cli.experiment.trial import Batch, Failed, Finished, Payload
from lbandit_cli.storage.store import Failures, TrialStore

_LARGEST_BATCH = 200


def _local_slots(experiment: Experiment, jobs: int | None) -> int:
    every = [*experiment.distinct_jobs(), *experiment.candidate_jobs()]
    each = max(job.state_bytes for job in every)
    fitting = max(1, int(memory_bytes() / each))
    if fitting >= min(jobs or usable_cores(), len(every) * len(experiment.seeds)):
        return min(jobs or usable_cores(), fitting)
    reason = f"a trial needs up to {each / 2**30:,.1f} GiB, and memory holds {fitting} at a time"
    if jobs:
        raise InputError(f"{argument('jobs', jobs)}: {reason}; lower it")
    note(f"{reason}, so only as many workers run")
    return fitting


def open_executor(
    experiment: Experiment, jobs: int | None, scheduler: str | None, may_fork: bool
) -> Executor:
    payload = Payload.of(experiment)
    if scheduler is None:
        return LocalPool(payload, _local_slots(experiment, jobs), may_fork)
    try:
        from lbandit_cli.experiment.cluster import ClusterPool
    except ImportError:
        raise InputError(
            f"{argument('scheduler')} needs the extra `cluster`; in lbandit's checkout, run "
            "`pip install '.[cluster]'`"
        ) from None
    return ClusterPool(scheduler, payload)


@contextlib.contextmanager
def _deferred_interrupts(signals: Iterable[int]) -> Iterator[Callable[[], None]]:
    """Note these signals, and raise only where no finished trial can be lost."""
    received: list[int] = []

    def raise_if_interrupted() -> None:
        if received:
            raise KeyboardInterrupt

    previous = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in signals
    }
    try:
        yield raise_if_interrupted
        raise_if_interrupted()
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


class Runner:
    def __init__(
        self, executor: Executor, store: TrialStore, quiet: bool, catches_signals: bool
    ) -> None:
        # Where they are left alone, Ctrl-C costs at most the trials that just ended.
        self.signals = (signal.SIGINT, signal.SIGTERM) if catches_signals else ()
        self.executor, self.store, self.progress = executor, store, ProgressBar(quiet)
        self.failures: Failures = {}
        self.played = self.reused = 0

    def complete(self, wanted: Iterable[Batch]) -> None:
        """Afterwards each wanted trial is in the store with its trace, or among the failures."""
        work = []
        for job, seeds, traces in wanted:
            stored = self.store.seeds(job.digest)
            untraced = {seed: path for seed, path in (traces or {}).items() if not path.exists()}
            stored -= set(untraced)
            lacking = [s for s in seeds if s not in stored and (job.digest, s) not in self.failures]
            self.reused += len(stored.intersection(seeds))
            work.append(Batch(job, lacking, untraced))
        self._play(work)

    def _play(self, work: list[Batch]) -> None:
        work = sorted((batch for batch in work if batch.seeds), key=lambda b: -b.job.seconds)
        for job, seeds, _ in work:
            self.progress.expect(job.digest, len(seeds), job.seconds)
        # The search for classes comes first, while Ctrl-C still acts at once.
        compiling = self.executor.compile([batch.job for batch in reversed(work)])
        with _deferred_interrupts(self.signals) as raise_if_interrupted:
            for events in compiling:
                raise_if_interrupted()
                self.progress.show(events)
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
                yield Batch(job, chosen, traces)
                start, left = start + size, left - len(chosen)
