"""Read a result folder back for `plot`. Nothing here loads its config or a user's code."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lbandit_cli.analysis.series import Panel, Series
from lbandit_cli.common.errors import InputError, listed, suggestion
from lbandit_cli.common.options import spelled_number
from lbandit_cli.common.safe_text import from_cell
from lbandit_cli.storage.csv_files import Row
from lbandit_cli.storage.manifest import Manifest

_QUANTILES = ["regret_q10", "regret_median", "regret_q90"]
_RATE_NUMBERS = [
    "switches",
    "comparator_norm",
    "worst_regret",
    "worst_regret_low",
    "worst_regret_high",
]


def _same(left: str, right: str) -> bool:
    number = spelled_number(left)
    return left == right or (number is not None and number == spelled_number(right))


class SavedResults:
    def __init__(self, path: Path, where: dict[str, list[str]]) -> None:
        self.path, self.where = path, where
        self.manifest = Manifest.read(path)
        self.keys = self.manifest.swept_keys
        if not self.manifest.rows:
            raise InputError(f"{path} holds an unfinished run; run its command again to finish it")

    def swept_key(self, name: str) -> str:
        """The full key, of which the last part is enough."""
        found = [key for key in self.keys if f".{key}".endswith(f".{name}")]
        if name in self.keys or len(found) == 1:
            return name if name in self.keys else found[0]
        mend = suggestion(name, self.keys) if self.keys else "it has none"
        raise InputError(f"{self.path}: {name!r} is not one of its swept keys; {mend}")

    def _table(self, name: str, texts: list[str], numbers: list[str]) -> pd.DataFrame:
        path, texts = self.path / name, [*texts, *self.keys]
        numbers = [column for column in numbers if column not in texts]
        try:
            table = pd.read_csv(
                path,
                usecols=[*texts, *numbers],
                dtype=dict.fromkeys(texts, object) | dict.fromkeys(numbers, "float64"),
                keep_default_na=False,
                na_values=dict.fromkeys(numbers, [""]),
            )
            if len(table) != self.manifest.rows.get(name):
                raise ValueError(f"it has {len(table)} rows, not {self.manifest.rows.get(name)}")
            if not _ends_with_newline(path) or np.isinf(table[numbers]).any(axis=None):
                raise ValueError("it is cut short or holds an infinity")
        except (OSError, ValueError) as error:
            fault = "is missing" if not path.exists() else f"is damaged ({error})"
            raise InputError(
                f"{path} {fault}; run the folder's config again to restore it"
            ) from None
        for column in texts:
            codes, cells = pd.factorize(table[column].fillna(""))
            table[column] = np.array([from_cell(cell) for cell in cells], dtype=object)[codes]
        for key, wanted in self.where.items():
            column = key if key == "learner" else self.swept_key(key)
            if column in table and len(table):
                present = table[column].unique()
                kept = [value for value in present if any(_same(value, w) for w in wanted)]
                if not kept and name != "switches.csv":
                    raise InputError(f"--where {key}: {self.path} has only {listed(present)}")
                table = table[table[column].isin(kept)]
        return table

    def curve_panels(self) -> list[Panel]:
        summary = self._table("summary.csv", ["learner", "feedback"], [])
        feedback = {
            tuple(row[:-1]): row[-1]
            for row in summary[[*self.keys, "learner", "feedback"]].to_numpy()
        }
        switches = self._table("switches.csv", [], ["t"])
        marks = {cell: rows["t"].tolist() for cell, rows in _groups(switches, self.keys)}
        panels = []
        for cell, rows in _groups(
            self._table("curves.csv", ["learner"], ["seed", "t", "regret"]), self.keys
        ):
            panels.append(Panel(dict(zip(self.keys, cell, strict=True)), marks=marks.get(cell, [])))
            for (learner,), curves in _groups(rows, ["learner"]):
                rounds, counts = np.unique(curves["t"], return_counts=True)
                if (
                    np.ptp(counts)
                    or curves.isna().any(axis=None)
                    or (*cell, learner) not in feedback
                ):
                    raise InputError(f"{self.path / 'curves.csv'} is damaged: {learner} has gaps")
                by_seed = curves.sort_values("t")["regret"].to_numpy().reshape(len(rounds), -1).T
                panels[-1].series.append(
                    Series.over_seeds(learner, feedback[*cell, learner], rounds, by_seed)
                )
        return panels

    def final_panels(self, key: str) -> list[Panel]:
        """Final regret against one swept key, with a panel for each setting of the others."""
        summary = self._table("summary.csv", ["learner", "feedback"], _QUANTILES).dropna()
        others = [other for other in self.keys if other != key]
        numeric = all(spelled_number(value) is not None for value in summary[key])
        if numeric:
            summary = summary.assign(**{key: summary[key].astype(float)})
        panels = []
        for cell, rows in _groups(summary, others):
            panels.append(Panel(dict(zip(others, cell, strict=True))))
            for (learner, feedback), points in _groups(rows, ["learner", "feedback"]):
                points = points.sort_values(key) if numeric else points
                columns = (points[column].to_numpy() for column in (key, *_QUANTILES))
                panels[-1].series.append(Series(learner, feedback, *columns))
        return panels

    def rate_rows(self) -> list[Row]:
        texts = ["learner", "feedback", "never_took_off"]
        table = self._table("rates.csv", texts, ["horizon", "dimension", *_RATE_NUMBERS])
        table = table.assign(never_took_off=table["never_took_off"] == "True")
        rows = [{str(key): value for key, value in row.items()} for row in table.to_dict("records")]
        return [row for row in rows if not math.isnan(row["worst_regret"])]


def _ends_with_newline(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(-1, 2)
        return file.read() == b"\n"


def _groups(table: pd.DataFrame, keys: list[str]) -> Iterable[tuple[Any, pd.DataFrame]]:
    return table.groupby(keys, sort=False) if keys else [((), table)] * bool(len(table))
