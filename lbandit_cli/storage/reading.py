"""Read a result folder back. Nothing here runs its config or a user's code."""

import contextlib
import csv
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lbandit_cli.analysis.quantities import QUANTITIES
from lbandit_cli.analysis.rows import SIZES, Row, rows_of
from lbandit_cli.common.errors import InputError, suggestion
from lbandit_cli.config.document import parse
from lbandit_cli.storage.csv_files import read_csv
from lbandit_cli.storage.manifest import CONFIG, Manifest

if TYPE_CHECKING:
    import pandas as pd

_TEXTS = (
    "adaptive_game adaptive_note "
    "learner feedback cause name setting tuned variable task note told reference_learner average"
)
_NEEDED = {
    "trials.csv": "learner seed regret learner_loss",
    "summary.csv": "learner feedback trials regret_median regret_q10 regret_q90",
    "curves.csv": "learner seed t regret learner_loss",
    "switches.csv": "t",
    "rates.csv": "learner feedback horizon switches worst_regret never_took_off",
}
_RESTORE = "run the folder's config again to restore it"


def _varies_within(frame: "pd.DataFrame", groups: "pd.Index") -> bool:
    return bool((frame.groupby(groups.to_numpy()).nunique() > 1).any(axis=None))


class SavedFolder:
    def __init__(self, path: Path, *, is_temporary: bool = False) -> None:
        self.path, self.manifest = path, Manifest.read(path)
        self.keys = self.manifest.swept_keys
        self.is_temporary, self.name = (
            is_temporary,
            self.manifest.name if is_temporary else str(path),
        )
        if not self.manifest.rows:
            raise InputError(f"{path} holds an unfinished run; run its command again to finish it")
        self._contents: dict[str, bytes] = {}
        self._frames: dict[str, pd.DataFrame] = {}
        if is_temporary:
            self.keep_in_memory()

    def keep_in_memory(self) -> None:
        """Read the files now, so that a later change to the folder does not reach this object."""
        for name in {CONFIG, *self.manifest.rows} - set(self._contents):
            with contextlib.suppress(OSError):  # Asking for the table says what is wrong.
                self._contents[name] = (self.path / Path(name).name).read_bytes()

    def _content(self, name: str) -> bytes:
        return self._contents[name] if name in self._contents else (self.path / name).read_bytes()

    def has(self, table: str) -> bool:
        return f"{table}.csv" in self.manifest.rows

    def table(self, table: str) -> "pd.DataFrame":
        """Shared by all who ask, so change only a copy."""
        name = f"{table}.csv"
        if name not in self._frames:
            try:
                frame = read_csv(self._content(name), {*_TEXTS.split(), *self.keys})
                if lacking := [c for c in _NEEDED.get(name, "").split() if c not in frame]:
                    raise ValueError(f"it has no column {lacking[0]}")
                if table in ("trials", "curves") and frame[_NEEDED[name].split()].isna().any(
                    axis=None
                ):
                    raise ValueError("it has an empty cell")
                if len(frame) != self.manifest.rows.get(name):
                    raise ValueError(f"it should have {self.manifest.rows.get(name)} rows")
            except (OSError, ValueError, csv.Error) as error:
                fault = "is missing" if isinstance(error, OSError) else f"is damaged ({error})"
                raise InputError(f"{self.path / name} {fault}; {_RESTORE}") from None
            self._frames[name] = frame
        return self._frames[name]

    def with_cells(self, table: str) -> "pd.DataFrame":
        """The table, with its swept keys spelled as in summary.csv.

        In trials.csv a swept size is the one that was played: 1.0 for `1`, a table's own for
        `null`, and fewer rounds under `tuning_rows`. So only a row's place tells its cell.
        """
        frame, sizes = self.table(table), [key for key in self.keys if key in SIZES]
        if table != "trials" or not sizes:
            return frame
        summary = self.table("summary")
        entries = summary.loc[summary.index.repeat(summary["trials"])]
        named = ["learner", *(key for key in self.keys if key not in sizes)]
        names_agree = frame[named].to_numpy().tolist() == entries[named].to_numpy().tolist()
        if not names_agree or _varies_within(frame[sizes], entries.index):
            path = self.path / "trials.csv"
            raise InputError(f"{path} has its rows in another order; {_RESTORE}")
        return frame.assign(**{key: entries[key].to_numpy() for key in sizes})

    def rows(self, table: str) -> list[Row]:
        return rows_of(self.table(table))

    def entries(self) -> list[Row]:
        """The rows of summary.csv or rates.csv, with what earlier releases did not write."""
        frame = self.table("summary" if self.has("summary") else "rates")
        for quantity in QUANTITIES.values():
            if quantity.formerly and quantity.name not in frame:
                frame = frame.assign(**{quantity.name: quantity.formerly(frame)})
        on_table = bool(self.manifest.data_sha256)
        return [{"tuned_in_sample": on_table and bool(r.get("tuned"))} | r for r in rows_of(frame)]

    def is_on_arms(self) -> bool:
        """Whether all of its trials were."""
        shares = self.table("summary").query("trials > 0").get("best_arm")
        return shares is not None and bool(shares.notna().all())

    def config(self) -> dict[str, Any]:
        try:
            data = parse(self._content(CONFIG).decode(), str(self.path / CONFIG)).data
        except (OSError, UnicodeError):
            data = None
        if not isinstance(data, dict):
            raise InputError(f"{self.path / CONFIG} is missing or damaged; restore it")
        return data

    def swept_key(self, name: str) -> str:
        """The full key, of which the last part is enough."""
        found = [key for key in self.keys if f".{key}".endswith(f".{name}")]
        if name in self.keys or len(found) == 1:
            return name if name in self.keys else found[0]
        mend = suggestion(name, self.keys) if self.keys else "it has none"
        raise InputError(f"{self.name}: {name!r} is not one of its swept keys; {mend}")


def prefixes(folders: list[SavedFolder]) -> list[str]:
    """For each folder, the text to put before its learners' labels to tell them apart."""
    names = [Path(saved.name).resolve().name for saved in folders]
    if len(set(names)) < len(names):
        names = [saved.name for saved in folders]
    if len(set(names)) < len(names):
        names = [f"{name} {i}" for i, name in enumerate(names, 1)]
    return [f"{name}: " for name in names] if len(names) > 1 else [""]
