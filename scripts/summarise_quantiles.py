"""The upper quantiles of the ratio against hindsight, each at its worst gap and S."""

import sys
from pathlib import Path

import lbandit_cli as lb

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    lines = ["learner", "adversary.losses.kind", "dimension"]
    ratios = lb.load(folder).hindsight.groupby([*lines, "adversary.losses.gap", "switches"]).ratio
    table = ratios.quantile([0.5, 0.9, 0.99]).unstack().groupby(lines).max()
    table.to_csv(folder / "quantiles.csv", float_format="%.3g")
