"""Boil down the published tables that are too large to keep, to what the manual quotes."""

from pathlib import Path

import lbandit_cli as lb

PUBLISHED = Path(__file__).parent.parent / "results/published"


def write_quantiles(folder: Path) -> None:
    """The upper quantiles of the ratio against hindsight, each at its worst gap and S."""
    lines = ["learner", "adversary.losses.kind", "dimension"]
    ratios = lb.load(folder).hindsight.groupby([*lines, "adversary.losses.gap", "switches"]).ratio
    table = ratios.quantile([0.5, 0.9, 0.99]).unstack().groupby(lines).max()
    table.to_csv(folder / "quantiles.csv")


def write_own_losses(folder: Path) -> None:
    trials = lb.load(folder).trials
    table = trials.groupby("learner", sort=False).learner_loss.agg(["median", "max"])
    table.loc["the best fixed unit vector"] = trials.comparator_loss.median()
    table.to_csv(folder / "own_losses.csv")


if __name__ == "__main__":
    for name in ("stocks", "shuttle"):
        write_own_losses(PUBLISHED / name)
    write_quantiles(PUBLISHED / "quantiles")
