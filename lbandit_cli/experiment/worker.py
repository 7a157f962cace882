"""The inside of a worker process: orders come in on one pipe, and events leave on another."""

import contextlib
import gc
import io
import os
import pickle
import queue
import signal
import sys
import threading
import time
from typing import IO, Any, NoReturn

from lbandit_cli.experiment.trial import Batch, Compiled, Event, Notice, Order, Payload, play_batch
from lbandit_cli.kernels.compiler import cache

# Python may print as it starts, from sitecustomize for one. Events follow this line.
GREETING = b"lbandit worker ready\n"
ENDING_SECONDS = 1.0  # That a user's code gets to close its files.


def send(pipe: IO[bytes], message: Any) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def _flush_files() -> None:
    """Python would not flush those that only a cycle of objects still holds."""
    for file in gc.get_objects():
        with contextlib.suppress(Exception):
            if issubclass(type(file), io.IOBase):
                file.flush()


def serve(incoming: IO[bytes], outgoing: IO[bytes], payload: Payload) -> NoReturn:
    orders: queue.SimpleQueue[Order | None] = queue.SimpleQueue()
    has_classes, ending = bool(payload.code.digests), threading.Event()

    def listen() -> None:
        with contextlib.suppress(Exception):
            while True:
                orders.put(pickle.load(incoming))
        ending.set()  # The parent has finished, or has died.
        orders.put(None)
        time.sleep(ENDING_SECONDS if has_classes else 0)
        os._exit(1)

    def report(event: Event) -> None:
        if ending.is_set():
            raise SystemExit
        send(outgoing, event)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.dup2(2, 1)  # A user's print() must not end up among the results.
    sys.stdout = sys.stderr
    cache.announce = lambda text: send(outgoing, Notice(text, "compiling"))
    threading.Thread(target=listen, daemon=True).start()
    with contextlib.suppress(BaseException):
        while order := orders.get():
            if isinstance(order, Batch):
                for event in play_batch(order, payload, report):
                    report(event)
            else:
                with contextlib.suppress(Exception):
                    cache.machine_code(order)
                report(Compiled(order))
    if not (has_classes and ending.is_set()):
        os._exit(1)
    _flush_files()
    sys.exit()  # As a script ends: with the user's atexit functions and finalisers.


def serve_standard_streams() -> NoReturn:
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    outgoing.write(b"\n" + GREETING)
    outgoing.flush()
    os.dup2(2, 1)
    try:
        payload = pickle.load(incoming)
    except (EOFError, pickle.UnpicklingError):
        os._exit(1)
    serve(incoming, outgoing, payload)
