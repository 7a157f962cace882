"""The tables of `rates`: worst cases, and the exponents fitted to them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.analysis.statistics import regret_scale
from lbandit_cli.game.outcome import Outcome
from lbandit_cli.storage.csv_files import Row
from lbandit_cli.storage.folder import ResultFolder

GapOutcomes = dict[float, dict[int, Outcome]]  # By gap and seed.


class Variable(NamedTuple):
    name: str
    column: str
    swept_key: str
    theory: float
    offset: int = 0


VARIABLES = (
    Variable("T", "horizon", "horizon", 0.5),
    Variable("1 + S", "switches", "adversary.comparator.switches", 0.5, offset=1),
    Variable("d", "dimension", "dimension", 0.5),
    Variable("M", "comparator_norm", "adversary.comparator.norm", 1.0),
)
_RATES = """learner horizon dimension switches worst_gap worst_regret ratio worst_regret_low
    worst_regret_high never_took_off comparator_norm trials missing feedback"""
_EXPONENTS = "learner variable exponent exponent_low exponent_high theory cells"
_RESAMPLES = 1000


def grouping_keys(swept_keys: list[str]) -> list[str]:
    """The swept keys that no exponent is fitted in."""
    return [key for key in swept_keys if all(key != v.swept_key for v in VARIABLES)]


def swept_variables(swept_keys: list[str]) -> list[Variable]:
    """Not all that vary: under drift S follows T, and has no exponent of its own."""
    return [variable for variable in VARIABLES if variable.swept_key in swept_keys]


def _resampled_worst(outcomes: GapOutcomes, seeds: list[int]) -> NDArray[np.float64]:
    """The worst median in each resample. All cells resample alike, since they share seeds."""
    worst = np.full(_RESAMPLES, -np.inf)
    for by_seed in outcomes.values():
        if len(by_seed) > len(seeds) / 2:
            regrets = np.array([by_seed[seed].regret for seed in seeds if seed in by_seed])
            picks = np.random.default_rng(0).integers(len(regrets), size=(_RESAMPLES, len(regrets)))
            worst = np.maximum(worst, np.median(regrets[picks], axis=1))
    return worst


def fit_exponents(
    rows: list[Row], resamples: list[NDArray[np.float64]], variables: list[Variable]
) -> list[Row]:
    """Least squares of log regret on the logs of all the variables that vary, together."""
    logs = {v: np.log([row[v.column] + v.offset for row in rows]) for v in variables}
    varying = [v for v in variables if np.ptp(logs[v]) > 1e-9]
    design = np.column_stack([np.ones(len(rows)), *(logs[v] for v in varying)])
    if not varying or np.linalg.matrix_rank(design) < design.shape[1]:
        return []
    regrets = np.column_stack([[row["worst_regret"] for row in rows], np.array(resamples)])
    slopes = np.linalg.lstsq(design, np.log(regrets[:, (regrets > 0).all(axis=0)]))[0][1:]
    fitted = []
    for variable, (exponent, *resampled) in zip(varying, slopes.tolist(), strict=True):
        low, high = np.quantile(resampled or math.nan, (0.025, 0.975)).tolist()
        fitted.append(
            {"variable": variable.name, "exponent": exponent, "theory": variable.theory}
            | {"exponent_low": low, "exponent_high": high, "cells": len(rows)}
        )
    return fitted


def write_rates(folder: ResultFolder, found: dict[str, GapOutcomes]) -> tuple[list[Row], list[Row]]:
    """Stage the tables, and return the rows of rates.csv and exponents.csv."""
    experiment = folder.experiment
    keys, seeds = experiment.swept_keys, list(experiment.seeds)
    rates = folder.table("rates.csv", [*_RATES.split(), *keys])
    gaps = folder.table("gaps.csv", ["learner", "gap", "trials", "regret_median", *keys])
    exponents = folder.table("exponents.csv", [*_EXPONENTS.split(), *grouping_keys(keys)])
    rows: list[Row] = []
    groups: dict[tuple[str, ...], tuple[list[Row], list[NDArray[np.float64]]]] = {}
    for cell, label, job in experiment.entries():
        row: Row = {"learner": label, "feedback": job.feedback.value} | cell.swept
        row |= {"horizon": job.horizon, "dimension": job.dimension}
        outcomes = found.get(job.digest, {})
        complete = []
        for gap, by_seed in sorted(outcomes.items(), reverse=True):
            median = float(np.median([outcome.regret for outcome in by_seed.values()]))
            gaps.write(row | {"gap": gap, "trials": len(by_seed), "regret_median": median})
            complete += [(median, gap)] if len(by_seed) == len(seeds) else []
        row |= {"trials": sum(map(len, outcomes.values())), "missing": not complete}
        if complete:
            regret, gap = max(complete)
            switches, norm = outcomes[gap][seeds[0]].switches, job.comparator.largest_norm()
            scale = regret_scale(norm, job.loss_bound, job.dimension, switches, job.horizon)
            resampled = _resampled_worst(outcomes, seeds)
            low, high = np.quantile(resampled, (0.025, 0.975)).tolist()
            row |= {
                "switches": switches,
                "comparator_norm": norm,
                "never_took_off": gap == 1 and norm > 0,
            }
            row |= {
                "worst_gap": gap,
                "worst_regret": regret,
                "ratio": regret / scale if scale else None,
            }
            row |= {"worst_regret_low": low, "worst_regret_high": high}
            if gap < 1 and regret > 0 and norm > 0:
                group = (label, *(cell.swept[key] for key in grouping_keys(keys)))
                groups.setdefault(group, ([], []))[0].append(row)
                groups[group][1].append(resampled)
        rates.write(row)
        rows.append(row)

    fitted = [
        {key: members[0][key] for key in ("learner", *grouping_keys(keys))} | exponent
        for members, resamples in groups.values()
        for exponent in fit_exponents(members, resamples, swept_variables(keys))
    ]
    for row in fitted:
        exponents.write(row)
    return rows, fitted
