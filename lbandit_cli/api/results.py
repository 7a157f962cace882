"""The tables of one experiment, and what can be made of them."""

import html
import os
import textwrap
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np

from lbandit_cli.analysis.text_tables import Report
from lbandit_cli.api.report import report
from lbandit_cli.common.arguments import with_keywords
from lbandit_cli.common.files import system_path
from lbandit_cli.common.notes import note
from lbandit_cli.common.options import spelled_number
from lbandit_cli.common.safe_text import printable
from lbandit_cli.config.keys import names_variants
from lbandit_cli.storage.reading import SavedFolder

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import NDArray

PathLike = str | os.PathLike[str]


class Results:
    """The tables of one experiment, from `run`, `sweep`, `rates`, `score`, `merge` or `load`.

    Printing it shows its summary. Each CSV file is a DataFrame under its name, and one that this
    kind of experiment does not write raises an AttributeError.

    Parameters
    ----------
    path
        A result folder. `load` is the usual way to open one.
    is_temporary
        Whether the folder is about to be removed.
    said
        Sentences to show above the summary.

    Attributes
    ----------
    path
        The result folder, or None if nothing was left on disk.
    """

    # From `run`, `sweep` and `score`.
    trials: "pd.DataFrame"
    summary: "pd.DataFrame"
    curves: "pd.DataFrame"
    switches: "pd.DataFrame"
    # From `rates`.
    rates: "pd.DataFrame"
    exponents: "pd.DataFrame"
    gaps: "pd.DataFrame"
    # From `score`.
    scores: "pd.DataFrame"
    safety: "pd.DataFrame"
    built_in: "pd.DataFrame"
    # With `hindsight:`, `record:` or `tune:`, and where a trial failed.
    hindsight: "pd.DataFrame"
    internals: "pd.DataFrame"
    tuning: "pd.DataFrame"
    failures: "pd.DataFrame"

    def __init__(self, path: Path, *, is_temporary: bool = False, said: Sequence[str] = ()) -> None:
        self._hold(SavedFolder(path, is_temporary=is_temporary), said)

    @classmethod
    def of(cls, saved: SavedFolder, said: Sequence[str] = ()) -> Self:
        """For lbandit's own use: the results of a folder that is open already."""
        results = cls.__new__(cls)
        results._hold(saved, said)
        return results

    def _hold(self, saved: SavedFolder, said: Sequence[str]) -> None:
        saved.keep_in_memory()
        self._saved, self._said = saved, list(said)
        self.path = None if saved.is_temporary else saved.path

    def _tables(self) -> list[str]:
        return [name.removesuffix(".csv") for name in self._saved.manifest.rows]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._tables()]

    def __getattr__(self, name: str) -> "pd.DataFrame":
        if name.startswith("_"):
            raise AttributeError(name)
        if not self._saved.has(name):
            raise AttributeError(f"these results have no {name}, only {', '.join(self._tables())}")
        vars(self)[name] = table = with_numbers(self._saved.table(name), self._saved.keys)
        return table

    def _report(self) -> Report:
        return [*self._said, *report(self._saved)]

    def __repr__(self) -> str:
        return screen_text(self._report())

    def _repr_html_(self) -> str:
        return "".join(
            f"<p>{html.escape(with_keywords(block))}</p>"
            if isinstance(block, str)
            else block.html()
            for block in self._report()
        )

    def plot(
        self,
        *others: "Results | PathLike",
        x: str | None = None,
        y: str | None = None,
        where: Mapping[str, object] | Sequence[str] | None = None,
        label: Mapping[str, str] | Sequence[str] | None = None,
        style: str | None = None,
        size: str | tuple[float, float] | None = None,
        xscale: str | None = None,
        yscale: str | None = None,
        band: str | None = None,
        average: str | None = None,
        math: bool = False,
        panels: str | None = None,
        xlabel: str | None = None,
        ylabel: str | None = None,
        caption: bool = True,
        legend: bool = True,
        out: PathLike | None = None,
        ax: "Axes | Sequence[Axes] | NDArray[np.object_] | None" = None,
    ) -> "Figure":
        """Draw the figure of `lbandit plot`, and return it.

        Parameters
        ----------
        others
            More results or folders, to draw over these.
        x
            A swept key. The final value is drawn against it, in place of a curve over the rounds.
        y
            "regret", "average_regret", "reward", "average_reward", "learner_loss", "action_norm",
            "best_arm", "seconds", "hindsight", or a recorded name, in which `*` matches anything.
            From `rates`: "regret", or "over_best".
        where
            The swept values or learners to keep, as in `{"horizon": 1e5, "learner": ["a", "b"]}`.
        label
            New names for the legend, by old name.
        style
            The width and fonts of a venue: "icml", "neurips", "aistats", "jmlr" or "slides".
        size
            Width and height in inches, with the legend.
        xscale, yscale
            "linear", "log" or "symlog". By default the values decide.
        band
            What surrounds each line: "quantiles", "interval", "error", "seeds" or "none". By
            default it is the quantiles around a median, and one standard error around a mean.
        average
            "median" or "mean" over the seeds. By default it is the config's.
        math
            Whether `$...$` in a label is set as mathematics.
        panels
            A swept key, or "learner", whose values each get a panel. Other swept keys become lines.
        xlabel, ylabel
            Your own names for the axes.
        caption, legend
            False leaves it out.
        out
            A png, svg or pdf file to write.
        ax
            Your own axes to draw into, one for each panel. They take the fonts of `style`.
        """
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
            average=average,
            math=math,
            panels=panels,
            xlabel=xlabel,
            ylabel=ylabel,
            caption=caption,
            legend=legend,
        )

    def compare(
        self,
        *others: "Results | PathLike",
        against: str | None = None,
        out: PathLike | None = None,
        average: str | None = None,
    ) -> "pd.DataFrame":
        """Test which learners differ, pairing their trials by seed, as `lbandit compare` does.

        Parameters
        ----------
        others
            More results or folders of the same game.
        against
            The label of the learner that the others are tested against. By default, the best.
        out
            A csv, md or tex file to write the table to.
        average
            "median" or "mean", in place of the config's.
        """
        import pandas as pd

        from lbandit_cli.api.comparing import compare

        comparison = compare(self._with(others), against, out, average)
        note(*comparison.remarks)
        columns = {c: [row.get(c) for row in comparison.rows] for c in comparison.columns}
        return with_numbers(pd.DataFrame(columns), comparison.keys)

    def _with(self, others: Sequence["Results | PathLike"]) -> list[SavedFolder]:
        return [(r if isinstance(r, Results) else load(r))._saved for r in (self, *others)]


def with_numbers(table: "pd.DataFrame", swept_keys: list[str]) -> "pd.DataFrame":
    """A copy, in which a swept key whose values are all numbers is a column of numbers."""
    table = table.copy()
    for key in (key for key in swept_keys if key in table and not names_variants(key)):
        codes, texts = table[key].factorize()
        if None not in (numbers := [spelled_number(text) for text in texts]) and -1 not in codes:
            table[key] = np.array(numbers)[codes]
    return table


def screen_text(blocks: Report, spelling: Callable[[str], str] = with_keywords) -> str:
    """`spelling` decides whether arguments are named as keywords or as flags."""
    lines = (
        textwrap.fill(printable(spelling(block)), 120, break_on_hyphens=False)
        if isinstance(block, str)
        else f"\n{block.plain()}\n"
        for block in blocks
    )
    return "\n".join(lines).strip("\n").replace("\n\n\n", "\n\n")


def load(folder: PathLike) -> Results:
    """Open a result folder. None of its code is run.

    Parameters
    ----------
    folder
        What `out` or `--out` named, from this or any earlier release.
    """
    return Results(system_path(folder))
