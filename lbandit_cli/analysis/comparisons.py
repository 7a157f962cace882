"""Paired comparisons of learners that met the same games."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from lbandit_cli.analysis.frame import Row
from lbandit_cli.analysis.statistics import median_interval
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError

LEVEL = 0.05
COLUMNS = (
    *("learner", "against", "pairs", "difference_median", "difference_low", "difference_high"),
    *("win_share", "p_value", "p_adjusted"),
)
REFERENCE, TIED, TOO_FEW = "reference", "not separable", "too few seeds"

Regrets = dict[int, float]  # By seed.


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return [min(p, 1.0) for p in adjusted.tolist()]


def seeds_needed(tests: int) -> int:
    """With fewer, not even winning on every seed passes Holm's correction."""
    return math.ceil(math.log2(2 * tests / LEVEL))


def _paired(own: Regrets, other: Regrets) -> Row:
    from scipy.stats import binomtest

    differences = np.array([own[seed] - other[seed] for seed in own if seed in other])
    wins, losses = np.count_nonzero(differences < 0), np.count_nonzero(differences > 0)
    low, high = median_interval(differences)
    return {
        "pairs": len(differences),
        "difference_median": float(np.median(differences)),
        "difference_low": low,
        "difference_high": high,
        "win_share": 0.5 + float(wins - losses) / (2 * len(differences)),  # A tie is half a win.
        "p_value": float(binomtest(int(wins), int(wins + losses)).pvalue) if wins + losses else 1.0,
    }


def paired_tests(regrets: dict[str, Regrets], against: str | None) -> tuple[list[Row], int]:
    """A row for each learner, and the number of tests that the correction covers.

    The best learner is chosen by the very data that is tested, so then it covers all pairs.
    """
    medians = {label: float(np.median(list(own.values()))) for label, own in regrets.items()}
    reference = min(medians, key=medians.__getitem__) if against is None else against
    for label, own in regrets.items():
        if not own.keys() & regrets[reference].keys():
            raise InputError(
                f"{label} and {reference} share no seed; run them with the same {argument('seeds')}"
            )
    pairs = [
        pair
        for pair in itertools.combinations(regrets, 2)
        if (against is None or against in pair) and regrets[pair[0]].keys() & regrets[pair[1]]
    ]
    p_values = [_paired(regrets[a], regrets[b])["p_value"] for a, b in pairs]
    adjusted = dict(zip(map(frozenset, pairs), holm(p_values), strict=True))
    rows = []
    for label, own in regrets.items():
        row: Row = {"learner": label, "against": reference} | _paired(own, regrets[reference])
        row["p_adjusted"] = adjusted.get(frozenset((label, reference)), 1.0)
        verdict = "better" if row["win_share"] > 0.5 else "worse"
        if row["p_adjusted"] > LEVEL:
            verdict = TOO_FEW if row["pairs"] < seeds_needed(len(pairs)) else TIED
        rows.append(row | {"regret_median": medians[label]})
        rows[-1]["verdict"] = REFERENCE if label == reference else verdict
    return rows, len(pairs)
