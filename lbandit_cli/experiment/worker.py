"""The inside of a worker process: batches come in on one pipe, and events leave on another."""

import contextlib
import os
import pickle
import queue
import signal
import sys
import threading
from typing import IO, Any, NoReturn

from lbandit_cli.experiment.trial import Batch, Notice, Payload, play_batch
from lbandit_cli.kernels.compiler import cache


def send(pipe: IO[bytes], message: Any) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def serve(incoming: IO[bytes], outgoing: IO[bytes], payload: Payload) -> NoReturn:
    batches: queue.SimpleQueue[Batch] = queue.SimpleQueue()

    def listen() -> None:
        with contextlib.suppress(Exception):
            while True:
                batches.put(pickle.load(incoming))
        os._exit(1)  # The parent has gone, however it died.

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.dup2(2, 1)  # A user's print() must not end up among the results.
    sys.stdout = sys.stderr
    cache.announce = lambda text: send(outgoing, Notice(text))
    threading.Thread(target=listen, daemon=True).start()
    try:
        while True:
            for event in play_batch(batches.get(), payload, lambda event: send(outgoing, event)):
                send(outgoing, event)
    finally:
        os._exit(1)


def serve_standard_streams() -> NoReturn:
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    try:
        payload = pickle.load(incoming)
    except (EOFError, pickle.UnpicklingError):
        os._exit(1)
    serve(incoming, outgoing, payload)
