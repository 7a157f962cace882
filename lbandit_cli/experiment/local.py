"""Worker processes on this machine.

concurrent.futures and loky can neither stop a running task nor say which task killed its
worker, and they return a batch's results only together. Hence this small pool. A worker is a
fresh interpreter that never runs the caller's script; only the command, while it holds no
user's code and no thread, saves that start by forking.
"""

import collections
import contextlib
import json
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from typing import IO, Any

from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import RunError
from lbandit_cli.config.experiment import Job
from lbandit_cli.experiment.executor import POLL_SECONDS
from lbandit_cli.experiment.survey import Survey
from lbandit_cli.experiment.trial import (
    Batch,
    Compiled,
    Compiling,
    Event,
    Failed,
    Finished,
    Order,
    Payload,
)
from lbandit_cli.experiment.worker import ENDING_SECONDS, GREETING, send, serve
from lbandit_cli.kernels import State
from lbandit_cli.kernels.compiler import cache

_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from lbandit_cli.experiment.worker import serve_standard_streams as serve; serve()"
)
_LAST_WORDS_SECONDS = 0.5  # For what a dead worker had sent to be read.
_MOST_EVENTS = 200  # In one go, so that fast workers cannot hold up the loop.

Inbox = queue.SimpleQueue[tuple["_Worker", Event | None]]  # None says that the worker has died.


@contextlib.contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """A child inherits the mask, so Ctrl-C cannot reach it while it starts."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Fork:
    """As much of `subprocess.Popen` as a worker needs."""

    def __init__(self, payload: Payload, inherited: list[IO[bytes]]) -> None:
        (batches, to_child), (from_child, events) = os.pipe(), os.pipe()
        self.pid = os.fork()
        if self.pid == 0:
            try:
                for end in (to_child, from_child, *(pipe.fileno() for pipe in inherited)):
                    os.close(end)
                serve(os.fdopen(batches, "rb"), os.fdopen(events, "wb"), payload)
            finally:
                os._exit(1)
        os.close(batches)
        os.close(events)
        self.stdin, self.stdout = os.fdopen(to_child, "wb"), os.fdopen(from_child, "rb")

    def poll(self) -> None:
        """Its pipe tells when it ends, as it runs no user's code."""

    def kill(self) -> None:
        os.kill(self.pid, signal.SIGKILL)

    def wait(self) -> int:
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])


def _spawn() -> subprocess.Popen[bytes]:
    threads = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _START, json.dumps([str(entry) for entry in sys.path])],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | threads,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


class _Worker:
    """A process, and a thread that talks to it: Windows cannot wait on many pipes at once."""

    def __init__(self, child: Any, inbox: Inbox, payload: Payload) -> None:
        self.child, self.inbox, self.payload = child, inbox, payload
        self.order: Order | None = None  # A batch has only the seeds that have not ended yet.
        self.orders: queue.SimpleQueue[Order | None] = queue.SimpleQueue()
        self.died_at = 0.0
        self.thread = threading.Thread(target=self._talk, daemon=True)

    def give(self, order: Order) -> None:
        self.order = order._replace(seeds=list(order.seeds)) if isinstance(order, Batch) else order
        self.orders.put(order)

    def _talk(self) -> None:
        try:
            if not isinstance(self.child, _Fork):
                while (line := self.child.stdout.readline()) not in (GREETING, b""):
                    sys.stderr.write(line.decode(errors="replace") if line.strip() else "")
                send(self.child.stdin, self.payload)
            while order := self.orders.get():
                send(self.child.stdin, order)
                left = len(order.seeds) if isinstance(order, Batch) else 1
                while left:
                    event = pickle.load(self.child.stdout)
                    left -= isinstance(event, Finished | Failed | Compiled)
                    self.inbox.put((self, event))
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.inbox.put((self, None))
        finally:
            for pipe in (self.child.stdin, self.child.stdout):
                with contextlib.suppress(OSError, ValueError):
                    pipe.close()

    def has_died_unheard(self) -> bool:
        """A child that a user's code forked keeps the pipe open after the worker's death."""
        if self.child.poll() is None:
            return False
        self.died_at = self.died_at or time.monotonic()
        return time.monotonic() - self.died_at > _LAST_WORDS_SECONDS

    def ask_to_end(self) -> None:
        self.orders.put(None)
        with contextlib.suppress(OSError, ValueError):
            self.child.stdin.raw.close()  # Takes no lock that the thread may hold.

    def stop(self) -> int:
        self.child.kill()
        self.orders.put(None)
        return int(self.child.wait())


class LocalPool:
    batch_seconds = 0.05

    def __init__(self, payload: Payload, slots: int, may_fork: bool = False) -> None:
        self.payload, self.slots = payload, slots
        self.may_fork = may_fork and sys.platform == "linux" and not payload.code.digests
        self.workers: list[_Worker] = []
        self.inbox: Inbox = queue.SimpleQueue()
        self.retries: collections.deque[Batch] = collections.deque()
        self.lost_once: set[tuple[str, int]] = set()
        self.survey = Survey(payload)

    def compile(self, jobs: list[Job]) -> Iterator[list[Event]]:
        return self._compile(cache.lacking(self.survey.new_classes(jobs)))

    def _compile(self, left: dict[type[State], int]) -> Iterator[list[Event]]:
        classes, size = len(left), sum(left.values())
        for events in self.run(iter(list(left))):
            for event in events:
                if isinstance(event, Compiled):
                    del left[event.owner]
            progress = Compiling(classes - len(left), classes, 1 - sum(left.values()) / size)
            yield [*(event for event in events if not isinstance(event, Compiled)), progress]

    def run(self, orders: Iterator[Order]) -> Iterator[list[Event]]:
        self._hand_out(orders)
        while any(worker.order for worker in self.workers):
            events: list[Event] = []
            with contextlib.suppress(queue.Empty):
                self._receive(*self.inbox.get(timeout=POLL_SECONDS), events)
                while len(events) < _MOST_EVENTS:
                    self._receive(*self.inbox.get_nowait(), events)
            for worker in list(self.workers):
                if worker.order and self.inbox.empty() and worker.has_died_unheard():
                    self._bury(worker, worker.order, events)
            self._hand_out(orders)
            yield events

    def _receive(self, worker: _Worker, event: Event | None, events: list[Event]) -> None:
        if worker not in self.workers or not worker.order:
            return
        if event is None:
            self._bury(worker, worker.order, events)
            return
        events.append(event)
        if isinstance(event, Compiled):
            worker.order = None
        elif isinstance(event, Finished | Failed) and isinstance(worker.order, Batch):
            del worker.order.seeds[0]
            worker.order = worker.order if worker.order.seeds else None

    def _hand_out(self, orders: Iterator[Order]) -> None:
        idle = [worker for worker in self.workers if not worker.order]
        while idle or len(self.workers) < self.slots:
            order = self.retries.popleft() if self.retries else next(orders, None)
            if order is None:
                break
            (idle.pop() if idle else self._start_worker()).give(order)
        for worker in self.workers:
            if worker.thread.ident is None:  # Only now, so that every fork above met no thread.
                worker.thread.start()

    def _start_worker(self) -> _Worker:
        pipes = [end for w in self.workers for end in (w.child.stdin, w.child.stdout)]
        with _interrupts_blocked():
            try:
                alone = threading.active_count() == 1
                child = _Fork(self.payload, pipes) if self.may_fork and alone else _spawn()
            except OSError as error:
                raise RunError(
                    f"cannot start a worker ({error}); lower {argument('jobs')}"
                ) from None
            self.workers.append(_Worker(child, self.inbox, self.payload))
        return self.workers[-1]

    def _bury(self, worker: _Worker, order: Order, events: list[Event]) -> None:
        """The trial that it was playing gets one more try, since the cause may lie elsewhere."""
        self.workers.remove(worker)
        code = worker.stop()
        if not isinstance(order, Batch):
            events.append(Compiled(order))
            return
        trial = (order.job.digest, order.seeds[0])
        if trial in self.lost_once:
            end = f"signal {-code}; is memory short?" if code < 0 else f"exit status {code}"
            events.append(Failed(*trial, f"its worker process died twice ({end})"))
            del order.seeds[0]
        self.lost_once.add(trial)
        if order.seeds:
            self.retries.append(order)

    def close(self) -> None:
        try:
            if self.payload.code.digests:  # A kill would lose what their files still buffer.
                for worker in self.workers:
                    worker.ask_to_end()
                for worker in self.workers:
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        worker.child.wait(ENDING_SECONDS)
        finally:
            while self.workers:
                self.workers.pop().stop()
