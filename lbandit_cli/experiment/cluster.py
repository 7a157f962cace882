"""Trials on a Dask cluster, whose workers need no shared disk."""

import contextlib
import importlib.metadata
import itertools
import queue
import threading
import time
import uuid
from collections.abc import Iterator
from typing import Any

import distributed

from lbandit_cli.common import version
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError, RunError
from lbandit_cli.common.sources import SOURCES_DIGEST
from lbandit_cli.config.experiment import NUMERICS_VERSION, Job
from lbandit_cli.experiment.executor import POLL_SECONDS
from lbandit_cli.experiment.trial import Batch, Event, Failed, Notice, Payload, Progress, play_batch

_CONNECT_SECONDS = 5
_CENSUS_SECONDS = 2.0


class _Abandoned(BaseException):
    """Not an Exception, so that it is not taken for the failure of a trial."""


def build_identity() -> str:
    """Two checkouts can share a version number and still give other numbers."""
    return f"{version.__version__} (numerics {NUMERICS_VERSION}, sources {SOURCES_DIGEST[:8]})"


def _mismatch(worker: str, theirs: str, ours: str) -> str:
    return (
        f"the worker at {worker} has lbandit {theirs}, but this machine has {ours}; "
        "install the same version on every worker"
    )


class _PayloadPlugin(distributed.WorkerPlugin):
    """The scheduler hands a plugin to each worker once, also to one that joins later."""

    def __init__(self, payload: Payload) -> None:
        self.payload = payload


def _play_on_worker(batch: Batch, plugin: str, identity: str) -> list[Event]:
    worker = distributed.get_worker()
    key = worker.get_current_task()
    if build_identity() != identity:
        raise RunError(_mismatch(worker.address, build_identity(), identity))

    def stop_if_unwanted(_: Progress) -> None:
        task = worker.state.tasks.get(key)
        if task is None or task.state == "cancelled":
            raise _Abandoned

    holder: Any = worker.plugins[plugin]
    try:
        return list(play_batch(batch, holder.payload, stop_if_unwanted))
    except _Abandoned:
        raise RunError("the run was stopped") from None


class ClusterPool:
    batch_seconds = 0.5

    def __init__(self, address: str, payload: Payload) -> None:
        self.address, self.plugin = address, f"lbandit-{uuid.uuid4().hex}"
        self.pending: dict[Any, Batch] = {}
        self.done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.suspects: list[Batch] = []
        try:
            self.client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f"{argument('scheduler', address)}: no Dask scheduler answers there ({error}); "
                "start one with `dask scheduler`, and give its address as tcp://host:8786"
            ) from None
        try:
            self._check_versions()
            self.client.register_plugin(_PayloadPlugin(payload), name=self.plugin)
            self.slots = max(1, self._threads())
        except BaseException:
            self.client.close()
            raise

    def _threads(self) -> int:
        return sum(self.client.nthreads().values())

    def _check_versions(self) -> None:
        # The first question can be answered with any version of lbandit, or with none.
        for question, ours in [
            ((importlib.metadata.version, "lbandit"), importlib.metadata.version("lbandit")),
            ((build_identity,), build_identity()),
        ]:
            for worker, answer in self.client.run(*question, on_error="return").items():
                if answer != ours:
                    theirs = answer if isinstance(answer, str) else "missing or broken"
                    raise InputError(_mismatch(worker, theirs, ours))

    def _submit(self, batch: Batch) -> None:
        future = self.client.submit(
            _play_on_worker, batch, self.plugin, build_identity(), pure=False
        )
        self.pending[future] = batch
        future.add_done_callback(
            lambda _: threading.Thread(target=self._fetch, args=(future,), daemon=True).start()
        )

    def _fetch(self, future: Any) -> None:
        """With no time limit: a link may be slow, and Dask itself replays a lost result."""
        try:
            self.done.put((future, future.result()))
        except BaseException as error:
            self.done.put((future, error))

    def compile(self, jobs: list[Job]) -> Iterator[list[Event]]:
        """Each worker compiles for its own machine, as it needs."""
        return iter(())

    def run(self, batches: Iterator[Batch]) -> Iterator[list[Event]]:
        counted_at, alone = 0.0, False
        while True:
            for batch in itertools.islice(batches, max(0, 4 * self.slots - len(self.pending))):
                self._submit(batch)
            if not self.pending:
                if not self.suspects:
                    return
                alone = True
                self._submit(self.suspects.pop())
            events: list[Event] = []
            with contextlib.suppress(queue.Empty):
                future, answer = self.done.get(timeout=POLL_SECONDS)
                events += self._collect(future, answer, alone)
            if self.client.status != "running":
                raise RunError(f"lost the scheduler at {self.address}")
            if time.monotonic() - counted_at > _CENSUS_SECONDS:
                counted_at, threads = time.monotonic(), self._threads()
                self.slots = max(1, threads)
                if not threads:
                    events.append(
                        Notice(f"Waiting for a worker: dask worker {self.address}", "waiting")
                    )
            yield events

    def _collect(self, future: Any, answer: Any, alone: bool) -> list[Event]:
        batch = self.pending.pop(future)
        future.release()
        if isinstance(answer, distributed.KilledWorker):
            if alone:
                return [Failed(batch.job.digest, batch.seeds[0], "it killed its worker each time")]
            # Dask blames every task that the worker held, so each is tried alone at the end.
            self.suspects += [batch._replace(seeds=[seed]) for seed in batch.seeds]
            return []
        if isinstance(answer, RunError):
            raise answer
        if isinstance(answer, BaseException):
            raise RunError(f"the cluster at {self.address} failed: {answer!r}")
        return list(answer)

    def close(self) -> None:
        with contextlib.suppress(Exception):
            if self.client.status == "running":
                self.client.cancel(list(self.pending))
                self.client.unregister_worker_plugin(self.plugin)
            self.client.close(timeout=1)
