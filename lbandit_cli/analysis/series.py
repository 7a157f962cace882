"""What a figure shows, apart from how it is drawn."""

import dataclasses
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.analysis.rows import Row
from lbandit_cli.analysis.statistics import BAND, mean_and_error, median_interval

if TYPE_CHECKING:
    import pandas as pd

MOST_PANELS = 16


def legend_label(name: str, row: Row) -> str:
    """The name, with what sets that learner apart. `row` is its row in summary.csv or rates.csv."""
    marks = []
    if row["feedback"] == "full":
        marks.append("full information")
    if row.get("told_changes"):
        marks.append("told the changes")
    if row.get("tuned"):
        marks.append("tuned on these rows" if row.get("tuned_in_sample") else "tuned")
    if failed := int(row.get("missing") or 0):
        total = "" if "worst_regret" in row else f" of {failed + int(row['trials']):,}"
        marks.append(f"{failed:,}{total} failed")
    return f"{name} ({', '.join(marks)})" if marks else name


def short_keys(keys: list[str]) -> dict[str, str]:
    """`gap` for adversary.losses.gap, where the last part of a key is enough to know it by."""
    ends = [key.rpartition(".")[2] for key in keys]
    return {
        key: end if ends.count(end) == 1 and end != "kind" else key.removeprefix("adversary.")
        for key, end in zip(keys, ends, strict=True)
    }


def short_names(settings: dict[str, str]) -> str:
    return ", ".join(f"{end} = {settings[key]}" for key, end in short_keys(list(settings)).items())


class Averaging(NamedTuple):
    """How the seeds become a line and its band."""

    average: str
    band: str

    def standard_errors(self, seeds: int) -> float:
        """The band's half width around a mean, or 0 if it is not made of those."""
        if self.average != "mean" or self.band != "interval":
            return float(self.average == "mean" and self.band == "error")
        from scipy.special import stdtrit

        return float(stdtrit(max(seeds - 1, 1), 0.975))


class Series(NamedTuple):
    label: str
    style_index: int  # Its place among the folder's learners, which decides how it is drawn.
    x: NDArray[Any]
    low: NDArray[np.float64]
    centre: NDArray[np.float64]  # The median or the mean.
    high: NDArray[np.float64]
    by_seed: NDArray[np.float64] | None = None

    @classmethod
    def over_seeds(
        cls,
        label: str,
        style_index: int,
        rows: "pd.DataFrame",
        x: str,
        y: str,
        averaging: Averaging,
    ) -> Self:
        """From a row for each seed and value of x. Empty cells are passed over."""
        values, columns = np.unique(rows[x].to_numpy(), return_inverse=True)
        seeds, lines = np.unique(rows["seed"].to_numpy(), return_inverse=True)
        by_seed = np.full((len(seeds), len(values)), np.nan)
        by_seed[lines, columns] = rows[y]
        known = ~np.isnan(by_seed)
        quantile = np.quantile if known.all() else np.nanquantile
        by_seed = by_seed[known.any(axis=1)][:, known.any(axis=0)]
        low, centre, high = quantile(by_seed, BAND, axis=0)
        if averaging.average == "mean":
            centre, error = mean_and_error(by_seed)
            if errors := averaging.standard_errors(len(by_seed)):
                low, high = centre - errors * error, centre + errors * error
        elif averaging.band == "interval":
            low, high = np.array([median_interval(c[~np.isnan(c)]) for c in by_seed.T]).T
        return cls(label, style_index, values[known.any(axis=0)], low, centre, high, by_seed)


@dataclasses.dataclass
class Panel:
    settings: dict[str, str]
    series: list[Series] = dataclasses.field(default_factory=list)
    marks: list[int] = dataclasses.field(default_factory=list)  # The rounds of the switches.
    scale: float = 0.0  # Of hindsight: M G sqrt(d T), where the square-root line starts.


def by_key(panels: list[Panel], key: str) -> list[Panel]:
    """A panel for each value of the key, or for each learner. The other settings become lines."""
    found: dict[str, Panel] = {}
    styles: dict[str, int] = {}
    for panel in panels:
        others = short_names({k: value for k, value in panel.settings.items() if k != key})
        for series in panel.series:
            if key == "learner":
                value, label = series.label, others or series.label
            else:
                value, label = panel.settings[key], ", ".join(filter(None, (series.label, others)))
            joined = found.setdefault(value, Panel({key: value}, [], panel.marks, panel.scale))
            joined.marks = joined.marks if joined.marks == panel.marks else []
            index = styles.setdefault(label, len(styles)) if others else series.style_index
            joined.series.append(series._replace(label=label, style_index=index))
    return list(found.values())
