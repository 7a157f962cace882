"""The level and the power of `compare`'s test of the mean, for docs/notes/methods.md."""

import math
from collections.abc import Callable

import numpy as np
from scipy import stats

from lbandit_cli.analysis.mean_test import mean_p_value

REPEATS, SEEDS = 4000, (10, 20, 100)
rng = np.random.default_rng(36)
Shape = tuple[int, int]


def stuck(chance: float) -> Callable[[Shape], np.ndarray]:
    return lambda shape: (rng.random(shape) < chance) / chance - 1 + 0.3 * rng.normal(size=shape)


DIFFERENCES: dict[str, Callable[[Shape], np.ndarray]] = {
    "normal": lambda shape: rng.normal(size=shape),
    "lognormal, sigma 1": lambda shape: rng.lognormal(0, 1, shape) - math.exp(0.5),
    "lognormal, sigma 1.5": lambda shape: rng.lognormal(0, 1.5, shape) - math.exp(1.125),
    "a bad run in 3": stuck(1 / 3),
    "a bad run in 10": stuck(0.1),
    "normal, with a mean of half a sigma": lambda shape: rng.normal(0.5, 1, shape),
    "normal, with a mean of two sigmas": lambda shape: rng.normal(2, 1, shape),
}

if __name__ == "__main__":
    print(
        "| differences |", " | ".join(f"{count} seeds" for count in SEEDS), "|\n|---|--:|--:|--:|"
    )
    for name, draw in DIFFERENCES.items():
        cells = []
        for samples in (draw((REPEATS, count)) for count in SEEDS):
            ours = np.mean([mean_p_value(sample) <= 0.05 for sample in samples])
            student = np.mean(stats.ttest_1samp(samples, 0, axis=1).pvalue <= 0.05)
            cells.append(f"{ours:.1%} ({student:.0%})")
        print(f"| {name} |", " | ".join(cells), "|")
