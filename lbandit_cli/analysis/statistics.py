"""Summaries of regret over seeds."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lbandit_cli.adversaries.specs import GameSpec

BAND = (0.1, 0.5, 0.9)


def regret_scale_of(game: GameSpec, norm: float, switches: int) -> float:
    """M G sqrt(d (1 + S) T), the order of the best worst-case regret. On arms it is 0."""
    if game.arms:
        return 0.0
    return norm * game.loss_bound * math.sqrt(game.dimension * (1 + switches) * game.horizon)


def average_of(values: ArrayLike, average: str) -> float:
    numbers = np.asarray(values, dtype=float)
    return float(np.median(numbers) if average == "median" else numbers.mean())


def median_interval(values: ArrayLike) -> tuple[float, float]:
    """The order statistics that hold the median with probability 95% or more.

    Below six values no pair does, and the least and the largest are returned.
    """
    ordered = np.sort(values)
    count = len(ordered)
    heads = np.arange(1, count + 1)
    log_ways = np.append(0.0, np.cumsum(np.log((count - heads + 1) / heads)))
    at_most = np.cumsum(np.exp(log_ways - count * math.log(2)))
    rank = max(int(np.searchsorted(at_most, 0.025, side="right")) - 1, 0)
    return float(ordered[rank]), float(ordered[-1 - rank])


def mean_and_error(
    by_seed: NDArray[np.float64],
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each column's mean and its standard error, without the NaNs. One value has an error of 0."""
    unit = 2.0 ** math.frexp(np.nanmax(np.abs(by_seed)))[1]  # The squares could overflow.
    scaled, counts = by_seed / unit, np.count_nonzero(~np.isnan(by_seed), axis=0)
    error = np.nanstd(scaled, axis=0) / np.sqrt(np.maximum(counts - 1, 1))
    return unit * np.nanmean(scaled, axis=0), unit * error


def summarise(regrets: NDArray[np.float64]) -> dict[str, float | None]:
    low, median, high = np.quantile(regrets, BAND).tolist()
    # A power of two, so that scaling is exact; the squares could otherwise overflow.
    unit = 2.0 ** math.frexp(np.abs(regrets).max())[1]
    count, interval = len(regrets), median_interval(regrets)
    return {
        "regret_median": median,
        "regret_q10": low,
        "regret_q90": high,
        "regret_mean": unit * float(np.mean(regrets / unit)),
        "regret_sem": unit * float(np.std(regrets / unit, ddof=1)) / count**0.5
        if count > 1
        else None,
        "regret_median_low": interval[0],
        "regret_median_high": interval[1],
    }
