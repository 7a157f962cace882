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
BETTER, WORSE, FAILED, COPIES = "better", "worse", "no verdict: failures", "one observation"

Regrets = dict[int, float]  # By seed. A failed trial counts as infinite, so it loses its pair.


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return [min(p, 1.0) for p in adjusted.tolist()]


def seeds_needed(tests: int) -> int:
    """With fewer, not even winning on every seed passes Holm's correction."""
    return math.ceil(math.log2(2 * tests / LEVEL))


def failures(regrets: Regrets) -> int:
    return sum(map(math.isinf, regrets.values()))


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _paired(own: Regrets, other: Regrets) -> Row:
    from scipy.stats import binomtest

    pairs = [(own[seed], other[seed]) for seed in own if seed in other]
    are_copies = len(pairs) > 1 and len(set(pairs)) == 1  # Nothing in them is random.
    pairs = pairs[:1] if are_copies else pairs
    differences = np.array([0.0 if a == b else a - b for a, b in pairs])
    wins, losses = np.count_nonzero(differences < 0), np.count_nonzero(differences > 0)
    low, high = median_interval(differences)
    with np.errstate(invalid="ignore"):
        median = np.median(differences)
    return {
        "pairs": len(differences),
        "are_copies": are_copies,
        "difference_median": _finite(median),
        "difference_low": _finite(low),
        "difference_high": _finite(high),
        "win_share": 0.5 + float(wins - losses) / (2 * len(differences)),  # A tie is half a win.
        "p_value": float(binomtest(int(wins), int(wins + losses)).pvalue) if wins + losses else 1.0,
    }


def _verdict(row: Row, reference_failed: int, tests: int) -> str:
    """A learner that has failed can be found worse, and nothing else."""
    if row["p_adjusted"] <= LEVEL:
        if row["win_share"] > 0.5:
            return FAILED if row["failed"] else BETTER
        return FAILED if reference_failed else WORSE
    if row["failed"] or reference_failed:
        return FAILED
    if row["are_copies"]:
        return COPIES
    return TOO_FEW if row["pairs"] < seeds_needed(tests) else TIED


def _mark_bold(rows: list[Row]) -> None:
    """By the verdicts that are printed, and by no other test."""
    is_beaten = any(row["verdict"] == BETTER for row in rows)
    for row in rows:
        leads = row["verdict"] == BETTER if is_beaten else row["verdict"] not in (WORSE, FAILED)
        row["bold"] = leads and not row["failed"]


def paired_tests(regrets: dict[str, Regrets], against: str | None) -> tuple[list[Row], int]:
    """A row for each learner, and the number of tests that the correction covers.

    The best learner is chosen by the very data that is tested, so then it covers all pairs.
    """
    medians = {label: float(np.median(list(own.values()))) for label, own in regrets.items()}
    failed = {label: failures(own) for label, own in regrets.items()}
    best = min(medians, key=lambda label: (failed[label] > 0, medians[label]))
    reference = best if against is None else against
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
        row |= {"regret_median": _finite(medians[label]), "failed": failed[label]}
        row["verdict"] = _verdict(row, failed[reference], len(pairs))
        rows.append(row | ({"verdict": REFERENCE} if label == reference else {}))
    _mark_bold(rows)
    return rows, len(pairs)
