"""Timing helpers. Whatever is compared is measured in turns, so that drift hits both sides."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

LBANDIT = [sys.executable, "-m", "lbandit_cli"]


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # The peak of the largest process.


def seconds_of(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def medians(*measures: Callable[[], float], repeats: int = 7) -> list[float]:
    for measure in measures:
        measure()
    turns = [[measure() for measure in measures] for _ in range(repeats)]
    return [statistics.median(values) for values in zip(*turns, strict=True)]


def usage_of(*command: object, env: dict[str, str] | None = None) -> Usage:
    started = time.perf_counter()
    process = subprocess.Popen(
        [str(word) for word in command], stdout=subprocess.DEVNULL, env=os.environ | (env or {})
    )
    _, status, resources = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Usage(time.perf_counter() - started, resources.ru_maxrss / unit)


def report(work: str, measured: str, ratio: float, against: str) -> None:
    print(f"| {work} | {measured} | {ratio:.3g} x {against} |", flush=True)
