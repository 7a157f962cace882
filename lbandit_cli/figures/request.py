"""What `plot` is asked for, and what every figure makes of it."""

import dataclasses
from collections.abc import Callable
from typing import Any

from lbandit_cli.analysis.remarks import default_cap_remarks, failure_remarks
from lbandit_cli.analysis.series import MOST_PANELS, Averaging, Panel, by_key
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError
from lbandit_cli.common.notes import note
from lbandit_cli.figures.options import FigureOptions
from lbandit_cli.figures.selection import Selection


@dataclasses.dataclass(frozen=True)
class Request:
    selections: list[Selection]  # One for each folder.
    x: str | None  # A swept key, or the end of one.
    y: str | None
    panel_key: str | None
    options: FigureOptions
    ax: Any
    other_figures: list[str]  # What else y could be, beside the curves.

    @property
    def results(self) -> set[str]:
        """The kinds of its folders: regret, rates or score."""
        return {part.saved.manifest.results for part in self.selections}

    @property
    def averaging(self) -> Averaging:
        return Averaging(self.options.average, self.options.band)

    @property
    def is_plain(self) -> bool:
        """Whether the figure is free to add a second view to the one that was asked for."""
        asked = (self.x, self.y, self.panel_key, self.options.style, self.options.size)
        return not any(asked) and self.ax is None

    @property
    def x_key(self) -> str | None:
        return self.selections[0].saved.swept_key(self.x) if self.x else None

    def remarks(self) -> list[str]:
        """What a figure of these folders must say, whatever it shows."""
        rows = [
            row | {"learner": p.label(row["learner"])} for p in self.selections for row in p.entries
        ]
        if not self.options.caption or self.ax is not None:  # The figure itself will not say it.
            note(*failure_remarks(rows))
        return default_cap_remarks(rows) + failure_remarks(rows)

    def panels(self, of_folder: Callable[[Selection], list[Panel]]) -> list[Panel]:
        """Folders share a panel where their swept values agree."""
        panels: dict[str, Panel] = {}
        for panel in (panel for part in self.selections for panel in of_folder(part)):
            shared = panels.setdefault(repr(panel.settings), dataclasses.replace(panel, series=[]))
            shared.series += panel.series
            shared.marks = shared.marks if shared.marks == panel.marks else []
        if not panels:
            name = self.selections[0].saved.name
            raise InputError(f"{name} has no finished trial here; see failures.csv")
        found = list(panels.values())
        found = by_key(found, self.panel_key) if self.panel_key else found
        if len(found) > MOST_PANELS:
            note(f"drew {MOST_PANELS} of {len(found)} panels; choose with {argument('where')}")
        return found[:MOST_PANELS]
