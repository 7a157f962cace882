"""What all figures share: a grid of axes, colour-blind safe styles, one legend, no display."""

import contextlib
import math
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from lbandit_cli.analysis.series import legend_label
from lbandit_cli.common.atomic import replacing
from lbandit_cli.figures.lettering import Lettering

Style = dict[str, Any]

# Okabe and Ito's palette without its yellow, which is faint on white.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", (0, (5, 1.5)), (0, (4, 1, 1, 1)), (0, (1, 1)))
_MARKERS = "os^Dv<>PX"
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "text.usetex": False,
    "text.parse_math": True,
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
    "svg.hashsalt": "lbandit",
}
# Sizes in inches. A fixed layout, since an automatic one draws the figure twice.
_LEFT, _BELOW, _ABOVE, _RIGHT, _LEGEND_ROW, _CHARACTER = 0.85, 0.5, 0.4, 0.2, 0.19, 0.078


def mark_values(axes: Axes, values: Iterable[float]) -> None:
    """A tick on the x axis for each swept value, and no others."""
    labels = {}
    for value in values:
        digits, exponent = f"{value:.2e}".split("e")
        factor = "" if float(digits) == 1 else rf"{float(digits):g}{{\times}}"
        labels[value] = f"${factor}10^{{{int(exponent)}}}$" if value >= 1e4 else f"{value:g}"
    axes.set_xticks(list(labels), list(labels.values()))
    axes.xaxis.set_minor_locator(NullLocator())


class Canvas:
    def __init__(self, panels: int, lettering: Lettering, labels: list[str]) -> None:
        self.lettering = lettering
        columns = panels if panels <= 3 else math.ceil(math.sqrt(panels))
        rows = math.ceil(panels / columns)
        width, height = (5.6, 3.3) if panels == 1 else (3.0, 2.4)
        self.title_width = int(width / _CHARACTER * 1.15)
        step_x, step_y = _LEFT + width + _RIGHT, _BELOW + height + _ABOVE

        longest = max((len(lettering.shown(label)) for label in labels), default=0)
        entry_width = 0.7 + _CHARACTER * max(longest, 14)
        total_x = max(columns * step_x, entry_width)
        self.legend_columns = max(1, int(total_x / entry_width))
        legend_height = 0.15 + _LEGEND_ROW * math.ceil((len(labels) + 1) / self.legend_columns)
        total_y = rows * step_y + legend_height
        self.figure = Figure(figsize=(total_x, total_y))
        self.axes = [
            self.figure.add_axes(
                (
                    (i % columns * step_x + _LEFT) / total_x,
                    1 - (i // columns * step_y + _ABOVE + height) / total_y,
                    width / total_x,
                    height / total_y,
                )
            )
            for i in range(panels)
        ]
        self.styles: dict[str, Style] = {}

    def style(self, learner: str, feedback: str, *, marker: bool) -> Style:
        """The same in every panel. Neighbours differ in more than colour."""
        index = len(self.styles)
        style = {
            "color": _COLOURS[index % len(_COLOURS)],
            "linestyle": _DASHES[index % len(_DASHES)],
            "marker": _MARKERS[index % len(_MARKERS)] if marker else None,
        }
        return self.styles.setdefault(
            legend_label(learner, feedback), style | {"linewidth": 1.5, "markersize": 4.5}
        )

    def title(self, text: str) -> str:
        return textwrap.fill(self.lettering.shown(text), self.title_width, max_lines=2)

    def save(self, path: Path) -> None:
        # Labels are set afterwards, since a legend leaves out those that begin with "_".
        legend = self.figure.legend(
            [Line2D([], [], **style) for style in self.styles.values()],
            ["label"] * len(self.styles),
            loc="lower center",
            ncols=self.legend_columns,
            frameon=False,
            handlelength=2.8,
        )
        for text, label in zip(legend.get_texts(), self.styles, strict=True):
            text.set_text(self.lettering.shown(label))
        kind = path.suffix[1:].lower()
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
        with replacing(path) as partial:
            self.figure.savefig(partial, format=kind, dpi=150, metadata=undated)


@contextlib.contextmanager
def canvas(path: Path, panels: int, labels: list[str], texts: Iterable[str]) -> Iterator[Canvas]:
    """Saves on leaving. `labels` are the legend's, and `texts` all other text from users."""
    lettering = Lettering([*labels, *texts])
    with matplotlib.rc_context(_STYLE | {"font.family": lettering.families}):
        drawing = Canvas(max(panels, 1), lettering, labels)
        yield drawing
        drawing.save(path)
