"""Worker processes on this machine.

concurrent.futures can neither stop a running task nor say which task killed its worker,
and it returns a batch's results only together. Hence this small pool.
"""

import collections
import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from multiprocessing.connection import Connection, wait
from typing import Any

from lbandit_cli.experiment.executor import POLL_SECONDS
from lbandit_cli.experiment.trial import Batch, Event, Failed, Finished, Notice, Payload, play_batch
from lbandit_cli.kernels.compiler import cache

_context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
_MOST_EVENTS = 200  # From one worker in one go, so that a fast one cannot hold up the loop.


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    while os.getppid() == parent.pid and parent.is_alive():
        parent.join(0.2)
    os._exit(1)


def _serve(pipe: Connection, payload: Payload) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    sys.stdout = sys.stderr  # A user's print() must not end up among the results.
    cache.announce = lambda text: pipe.send(Notice(text))
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            for event in play_batch(pipe.recv(), payload, pipe.send):
                pipe.send(event)


class _Worker:
    def __init__(self, payload: Payload) -> None:
        self.pipe, theirs = _context.Pipe()
        self.process = _context.Process(target=_serve, args=(theirs, payload))
        self.process.start()
        theirs.close()
        self.batch: Batch | None = None  # With the seeds that have not ended yet.

    def give(self, batch: Batch) -> None:
        self.batch = batch
        with contextlib.suppress(OSError):  # If it has died, the next read says so.
            self.pipe.send(batch)

    def receive(self, events: list[Event]) -> bool:
        """Add what it has sent, and return whether it is still alive."""
        try:
            for _ in range(_MOST_EVENTS):
                if not self.batch or not self.pipe.poll():
                    break
                events.append(event := self.pipe.recv())
                if isinstance(event, Finished | Failed):
                    del self.batch.seeds[0]
                    self.batch = self.batch if self.batch.seeds else None
        except (EOFError, OSError):
            return False
        return True

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


class LocalPool:
    batch_seconds = 0.05

    def __init__(self, payload: Payload, slots: int) -> None:
        self.payload, self.slots = payload, slots
        self.workers: list[_Worker] = []
        self.retries: collections.deque[Batch] = collections.deque()
        self.lost_once: set[tuple[str, int]] = set()

    def run(self, batches: Iterator[Batch]) -> Iterator[list[Event]]:
        self._hand_out(batches)
        while busy := [worker for worker in self.workers if worker.batch]:
            ready = wait([worker.pipe for worker in busy], POLL_SECONDS)
            events: list[Event] = []
            for worker in busy:
                if worker.pipe in ready and not worker.receive(events):
                    self._bury(worker, events)
            self._hand_out(batches)
            yield events

    def _hand_out(self, batches: Iterator[Batch]) -> None:
        idle = [worker for worker in self.workers if not worker.batch]
        while idle or len(self.workers) < self.slots:
            batch = self.retries.popleft() if self.retries else next(batches, None)
            if batch is None:
                return
            if not idle:
                self.workers.append(_Worker(self.payload))
            (idle.pop() if idle else self.workers[-1]).give(batch)

    def _bury(self, worker: _Worker, events: list[Event]) -> None:
        """The trial that it was playing gets one more try, since the cause may lie elsewhere."""
        worker.stop()
        self.workers.remove(worker)
        assert worker.batch is not None
        trial = (worker.batch.job.digest, worker.batch.seeds[0])
        if trial in self.lost_once:
            code = worker.process.exitcode
            end = f"signal {-code}; is memory short?" if code < 0 else f"exit status {code}"
            events.append(Failed(*trial, f"its worker process died twice ({end})"))
            del worker.batch.seeds[0]
        self.lost_once.add(trial)
        if worker.batch.seeds:
            self.retries.append(worker.batch)

    def close(self) -> None:
        while self.workers:
            self.workers.pop().stop()
