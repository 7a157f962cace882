"""The part of a result folder that a figure shows, as panels of series."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from lbandit_cli.analysis.rates import grouping_keys
from lbandit_cli.analysis.rows import Row, groups_of, rows_of
from lbandit_cli.analysis.series import Averaging, Panel, Series, legend_label
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError, listed
from lbandit_cli.common.options import spelled_number
from lbandit_cli.config.keys import names_variants
from lbandit_cli.storage.reading import SavedFolder


def _summed(row: Row, averaging: Averaging) -> tuple[float, float, float]:
    """The band's lower end, the line and the upper end, from a row of summary.csv."""
    centre = row[f"regret_{averaging.average}"]
    if errors := averaging.standard_errors(row["trials"]):
        half_width = errors * (row["regret_sem"] or 0.0)
        return centre - half_width, centre, centre + half_width
    if averaging.band == "interval":
        return row["regret_median_low"], centre, row["regret_median_high"]
    return row["regret_q10"], centre, row["regret_q90"]


def _number(key: str, value: str) -> float | None:
    return None if key != "learner" and names_variants(key) else spelled_number(value)


def _same(key: str, left: str, right: str) -> bool:
    number = _number(key, left)
    return left == right or (number is not None and number == spelled_number(right))


class Selection:
    """Line styles are numbered from `first_style` over the whole folder, whatever is selected."""

    def __init__(
        self,
        saved: SavedFolder,
        where: Mapping[str, list[str]],
        renamed: Mapping[str, str],
        prefix: str = "",
        first_style: int = 0,
    ) -> None:
        self.saved, self.keys, self.renamed, self.prefix = saved, saved.keys, renamed, prefix
        self.where = {k if k == "learner" else saved.swept_key(k): v for k, v in where.items()}
        is_rates, every = saved.manifest.results == "rates", saved.entries()
        self.line_keys = ["learner", *(grouping_keys(self.keys) if is_rates else ())]
        lines = dict.fromkeys(tuple(row[key] for key in self.line_keys) for row in every)
        self.style_indices = {line: first_style + i for i, line in enumerate(lines)}
        self.learners = {row["learner"]: dict(row) for row in every}
        self._kept = {key: self._kept_values(key, every) for key in self.where}
        self.entries = [row for row in every if all(row[k] in v for k, v in self._kept.items())]
        for learner in {row["learner"] for row in self.entries}:  # Over the cells that are drawn.
            own = [row for row in self.entries if row["learner"] == learner]
            self.learners[learner] |= {
                k: sum(r[k] or 0 for r in own) for k in ("missing", "trials")
            }

    def _kept_values(self, key: str, rows: list[Row]) -> list[str]:
        present = dict.fromkeys(row[key] for row in rows)
        if kept := [
            value for value in present if any(_same(key, value, w) for w in self.where[key])
        ]:
            return kept
        raise InputError(f"{argument('where', key)}: {self.saved.name} has only {listed(present)}")

    def table(self, name: str) -> pd.DataFrame:
        frame = self.saved.table(name)
        kept = {key: values for key, values in self._kept.items() if key in frame}
        if not kept:
            return frame
        return frame[self.saved.with_cells(name)[list(kept)].isin(kept).all(axis=1)]

    def label(self, learner: str) -> str:
        row, full = self.learners[learner], self.prefix + learner
        name = self.renamed.get(full, self.prefix + self.renamed.get(learner, learner))
        return legend_label(name, row)

    def recorded_names(self) -> list[str]:
        return list(self.table("internals")["name"].unique()) if self.saved.has("internals") else []

    def panels_along(
        self,
        x: str,
        rows: pd.DataFrame,
        averaging: Averaging,
        names: Sequence[str] = (),
        has_marks: bool = False,
    ) -> list[Panel]:
        """The column `value` over the seeds, along the column x. `names` are recorded ones."""

        def series(label: str, style_index: int, own: pd.DataFrame) -> Series:
            return Series.over_seeds(label, style_index, own, "at", "value", averaging)

        panels = self._panels(x, rows.dropna(subset="value"), names, series)
        marks = groups_of(self.table("switches"), self.keys) if has_marks else {}
        for panel in panels:
            if (cell := tuple(panel.settings.values())) in marks:
                panel.marks = marks[cell]["t"].tolist()
        return panels

    def summed_panels(self, key: str, averaging: Averaging) -> list[Panel]:
        """The regret of summary.csv, along a swept key."""

        def series(label: str, style_index: int, own: pd.DataFrame) -> Series:
            own = own.sort_values("at")
            summed = np.array([_summed(row, averaging) for row in rows_of(own)])
            return Series(label, style_index, own["at"].to_numpy(), *summed.T)

        summary = self.table("summary")
        return self._panels(key, summary[summary["trials"] > 0], (), series)

    def _panels(
        self,
        x: str,
        rows: pd.DataFrame,
        names: Sequence[str],
        series: Callable[[str, int, pd.DataFrame], Series],
    ) -> list[Panel]:
        """A panel for each setting of the other swept keys. `series` finds x in the column `at`."""
        positions, words = rows[x], np.zeros(0, dtype=object)
        if x in self.keys and all(_number(x, v) is not None for v in positions.unique()):
            positions = positions.map(float)
        elif x in self.keys:  # Words stay in the order of the sweep.
            words = positions.unique().astype(object)
            positions = positions.map({word: i for i, word in enumerate(words)})
        others, panels = [key for key in self.keys if key != x], []
        for cell, own in groups_of(rows.assign(at=positions), others).items():
            lines = [series(*line) for line in self._lines(own, names)]
            lines = [s._replace(x=np.asarray(words)[s.x]) if len(words) else s for s in lines]
            panels.append(Panel(dict(zip(others, cell, strict=True)), lines))
        return panels

    def _lines(
        self, rows: pd.DataFrame, names: Sequence[str]
    ) -> list[tuple[str, int, pd.DataFrame]]:
        lines, keys = [], ["learner", "name"] if names else ["learner"]
        for (learner, *name), own in groups_of(rows, keys).items():
            if learner not in self.learners:
                raise InputError(f"{self.saved.name} is damaged: summary.csv lacks {learner}")
            label, style_index = self.label(learner), self.style_indices[learner,]
            if len(names) > 1:
                quantity, position = self.renamed.get(name[0], name[0]), names.index(name[0])
                if rows["learner"].nunique() > 1:
                    label, style_index = f"{label}: {quantity}", style_index * len(names) + position
                else:
                    label, style_index = quantity, position
            lines.append((label, style_index, own))
        return lines
