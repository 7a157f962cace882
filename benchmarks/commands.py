"""Whole commands: start-up, long trials, many trials. Runs in a scratch folder."""

import csv
import sys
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
    for name, stack in PRESETS.items():
        cold = run(
            "--set", f"learners.a={stack}", env={"LBANDIT_CACHE_DIR": f"{name}-cache"}
        ).seconds
        report(
            f"first run of {name}, compiling",
            f"{cold:.1f} s",
            cold / warm,
            "warm run",
        )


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
