"""A progress bar that counts estimated work, so that it moves within a long trial."""

import importlib
import sys
import threading
import warnings
from typing import Any

from lbandit_cli.common.notes import note
from lbandit_cli.experiment.trial import Compiling, Event, Failed, Finished, Notice, Progress

_WAITING = "{desc} [{elapsed}]"
_COMPILING = "{percentage:5.1f}%|{bar}| {desc} [{elapsed}]"
_MOVING = "{percentage:5.1f}%|{bar}| {desc} [{elapsed}<{remaining}]"


def _bar(quiet: bool) -> Any:
    in_notebook = "ipykernel" in sys.modules
    with warnings.catch_warnings(action="ignore"):  # Without ipywidgets, the bar is text.
        base = importlib.import_module("tqdm.auto" if in_notebook else "tqdm").tqdm
    # A class of our own: no thread before a fork, and no change to the caller's bars.
    bar: Any = type("Bar", (base,), {"monitor_interval": 0})
    bar.set_lock(threading.RLock())
    return bar(
        total=1.0,
        disable=quiet,
        delay=0.3,
        leave=False,
        miniters=0,
        smoothing=0,
        mininterval=0.1 if in_notebook or sys.stderr.isatty() else 2.0,
        bar_format=_WAITING,
    )


class ProgressBar:
    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet
        self.costs: dict[str, float] = {}
        self.under_way: dict[tuple[str, int], float] = {}
        self.trials = self.ended = 0
        self.work = self.work_done = 0.0
        self.said: set[str] = set()
        self.status = "starting"  # Why no trial is moving.
        self.bar = _bar(quiet)

    def expect(self, digest: str, trials: int, seconds_each: float) -> None:
        self.costs[digest] = seconds_each
        self.trials += trials
        self.work += trials * seconds_each

    def show(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, Notice):
                self._say(event)
            elif isinstance(event, Progress | Finished | Failed):
                self._count(event)
        if events and isinstance(last := events[-1], Compiling):
            self._draw(_COMPILING, f"{last.done}/{last.classes} parts compiled", last.fraction)
            if last.done == last.classes:  # A new bar, whose estimate leaves this time out.
                self.bar.close()
                self.bar, self.status = _bar(self.quiet), "starting"
        elif self.status:
            self._draw(_WAITING, f"{self.status} ...", self.work_done / self.work)
        else:
            self._draw(_MOVING, f"{self.ended}/{self.trials} trials", self.work_done / self.work)

    def _count(self, event: Progress | Finished | Failed) -> None:
        self.status = ""
        fraction = event.fraction if isinstance(event, Progress) else 1.0
        before = self.under_way.pop((event.digest, event.seed), 0.0)
        self.work_done += (fraction - before) * self.costs[event.digest]
        if isinstance(event, Progress):
            self.under_way[event.digest, event.seed] = fraction
        else:
            self.ended += 1

    def _draw(self, layout: str, description: str, fraction: float) -> None:
        self.bar.bar_format = layout
        self.bar.set_description_str(description, refresh=False)
        self.bar.n = min(fraction, 1.0)
        self.bar.update(0)

    def _say(self, notice: Notice) -> None:
        self.status = notice.status or self.status
        if notice.text not in self.said:
            self.said.add(notice.text)
            if not notice.status:
                self.bar.clear()
                note(notice.text)
            elif not self.quiet:
                self.bar.write(notice.text, file=sys.stderr)

    def close(self) -> None:
        self.bar.close()
