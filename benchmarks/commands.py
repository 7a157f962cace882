"""Whole commands: start-up, long trials, many trials. Runs in a scratch folder."""

import csv
import shutil
import sys
import zipfile
from pathlib import Path

from measure import LBANDIT, Usage, medians, report, usage_of

CONFIG = """
horizon: 100
dimension: 4
seeds: 2
adversary: {comparator: {switches: 7}, losses: {kind: stochastic, gap: 0.6}}
learners: {a: path_adaptive}
"""
PRESETS = {
    "path_adaptive": "path_adaptive",
    "switch_adaptive": "{kind: switch_adaptive, pool: pruned}",
}
# All that a run with a figure imports. It needs neither numba nor pandas.
IMPORTS = (
    "import numpy, typer, yaml, tqdm, filelock, llvmlite.binding, pydantic.main, "
    "matplotlib.figure, matplotlib.backends.backend_agg"
)


def run(*flags: object, env: dict[str, str] | None = None) -> Usage:
    Path("c.yaml").write_text(CONFIG)
    return usage_of(*LBANDIT, "sweep", "c.yaml", "--quiet", "--force", *flags, env=env)


def seconds_in_rounds() -> float:
    with open("results/c/trials.csv") as file:
        return sum(float(row["seconds"]) for row in csv.DictReader(file))


def start() -> None:
    warm, needed, usual = medians(
        lambda: run().seconds,
        lambda: usage_of(sys.executable, "-c", IMPORTS).seconds,
        lambda: usage_of(sys.executable, "-c", f"{IMPORTS}, numba, pandas").seconds,
    )
    report("warm tiny run", f"{warm:.2f} s", warm / needed, "importing what it needs")
    report("the same", f"{warm:.2f} s", warm / usual, "importing numba and pandas too")


def first_run() -> None:
    """The README's first run, with an empty cache and again: from the sources, and from a wheel."""
    usage_of(sys.executable, Path(__file__).parents[1] / "scripts/build_wheel.py", "dist")
    zipfile.ZipFile(next(Path("dist").iterdir())).extractall("site")
    usage_of(*LBANDIT, "init")

    def seconds(cache: str, is_cold: bool, **env: str) -> float:
        if is_cold:
            shutil.rmtree(cache, ignore_errors=True)
        command = [*LBANDIT, "run", "switching.yaml", "--quiet", "--force"]
        return usage_of(*command, env=env | {"LBANDIT_CACHE_DIR": cache}).seconds

    cold, from_wheel, warm = medians(
        lambda: seconds("cache", is_cold=True),
        lambda: seconds("wheel-cache", is_cold=True, PYTHONPATH="site"),
        lambda: seconds("cache", is_cold=False),
        repeats=3,
    )
    report("the README's run, warm", f"{warm:.1f} s", 1, "warm")
    report("its first run", f"{cold:.1f} s", cold / warm, "warm")
    report("its first run, from the wheel", f"{from_wheel:.1f} s", from_wheel / warm, "warm")


def long_trials() -> None:
    for name, stack in PRESETS.items():
        found = []
        for horizon in (10**6, 10**6, 10**8):  # The first may compile.
            flags = ["--set", f"horizon={horizon}", "--set", f"learners.a={stack}"]
            found.append(
                (run(*flags, "--no-plot", "--seeds", 1).megabytes, seconds_in_rounds() / horizon)
            )
        (small, short), (large, long) = found[1:]
        report(f"{name}, 1e8 rounds: memory", f"{large:.0f} MB", large / small, "1e6 rounds")
        report(
            f"{name}, 1e8 rounds: a round",
            f"{long * 1e9:.0f} ns",
            long / short,
            "1e6 rounds",
        )


def sweeps() -> None:
    long = ["--no-plot", "--set", "horizon=3e7", "--seeds", 4, "--jobs"]
    one, two = medians(lambda: run(*long, 1).seconds, lambda: run(*long, 2).seconds, repeats=1)
    report(
        "two workers, long trials",
        f"{two:.1f} s",
        one / two,
        "one worker's throughput",
    )

    base, few, many = (run("--no-plot", "--jobs", 1, "--seeds", n) for n in (1, 10**4, 10**5))
    each, rows = few.seconds / 10**4, many.megabytes - base.megabytes
    report("10,000 tiny trials, one worker", f"{each * 1e3:.2f} ms each", each / 2e-3, "2 ms")
    report(
        "100,000 tiny trials",
        f"{many.seconds / 100:.2f} ms each",
        many.seconds / 10**5 / each,
        "10,000",
    )
    report(
        "100,000 tiny trials: memory",
        f"{rows * 2**20 / 10**5:.0f} bytes each",
        many.megabytes / few.megabytes,
        "10,000",
    )
