"""The tables of one experiment, and what can be made of them."""

import html
import os
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from lbandit_cli.api.report import Report, report
from lbandit_cli.common import process
from lbandit_cli.common.files import system_path
from lbandit_cli.common.options import spelled_number
from lbandit_cli.common.safe_text import printable
from lbandit_cli.storage.reading import SavedFolder

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

PathLike = str | os.PathLike[str]


class Results:
    """Each CSV file is a DataFrame under its name: `trials`, `summary`, `curves`, `rates`...

    `path` is the result folder, or None if nothing was left on disk.
    """

    def __init__(self, path: Path, *, is_temporary: bool = False, said: Sequence[str] = ()) -> None:
        self._saved, self._said = SavedFolder(path), list(said)
        self.path = None if is_temporary else path
        if is_temporary:
            self._saved.name = self._saved.manifest.name
        if is_temporary or not process.is_command:
            self._saved.keep_in_memory()

    def _tables(self) -> list[str]:
        return [name.removesuffix(".csv") for name in self._saved.manifest.rows]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._tables()]

    def __getattr__(self, name: str) -> "pd.DataFrame":
        if name.startswith("_"):
            raise AttributeError(name)
        if not self._saved.has(name):
            raise AttributeError(f"these results have no {name}, only {', '.join(self._tables())}")
        vars(self)[name] = table = data_frame(self._saved.table(name).columns, self._saved.keys)
        return table

    def _report(self) -> Report:
        return [*self._said, *report(self._saved)]

    def __repr__(self) -> str:
        return screen_text(self._report())

    def _repr_html_(self) -> str:
        return "".join(
            f"<p>{html.escape(block)}</p>" if isinstance(block, str) else block.html()
            for block in self._report()
        )

    def plot(
        self,
        *others: "Results | PathLike",
        x: str | None = None,
        y: str | None = None,
        where: Mapping[str, Any] | Sequence[str] | None = None,
        label: Mapping[str, str] | Sequence[str] | None = None,
        style: str | None = None,
        size: str | tuple[float, float] | None = None,
        xscale: str | None = None,
        yscale: str | None = None,
        band: str = "quantiles",
        math: bool = False,
        out: PathLike | None = None,
        ax: Any = None,
    ) -> "Figure":
        """The figure of `lbandit plot`, over any other results. `ax` draws into your own axes."""
        from lbandit_cli.api.plotting import plot

        return plot(
            self._with(others),
            x=x,
            y=y,
            where=where,
            label=label,
            out=out,
            size=size,
            ax=ax,
            style=style,
            xscale=xscale,
            yscale=yscale,
            band=band,
            math=math,
        )

    def compare(
        self, *others: "Results | PathLike", against: str | None = None, out: PathLike | None = None
    ) -> "pd.DataFrame":
        """The paired tests of `lbandit compare`: against the best learner, or the one named."""
        import pandas as pd

        from lbandit_cli.api.comparing import compare

        comparison = compare(self._with(others), against, out)
        columns = {
            c: pd.Series([row.get(c) for row in comparison.rows]) for c in comparison.columns
        }
        return data_frame(columns, comparison.keys)

    def _with(self, others: Sequence["Results | PathLike"]) -> list[SavedFolder]:
        return [(r if isinstance(r, Results) else load(r))._saved for r in (self, *others)]


def data_frame(columns: Mapping[str, Any], swept_keys: list[str]) -> "pd.DataFrame":
    """A swept key whose values are all numbers becomes a column of numbers."""
    import pandas as pd

    table = pd.DataFrame(dict(columns))
    for key in (key for key in swept_keys if key in columns):
        codes, texts = pd.factorize(np.asarray(columns[key]))
        if None not in (numbers := [spelled_number(text) for text in texts]) and -1 not in codes:
            table[key] = np.array(numbers)[codes]
    return table


def screen_text(blocks: Report) -> str:
    lines = (
        textwrap.fill(printable(block), 120) if isinstance(block, str) else f"\n{block.plain()}\n"
        for block in blocks
    )
    return "\n".join(lines).strip("\n").replace("\n\n\n", "\n\n")


def load(folder: PathLike) -> Results:
    """Open a result folder. None of its code is run."""
    return Results(system_path(folder))
