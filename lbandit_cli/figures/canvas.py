"""What all figures share: a grid of axes, their scales, one legend, and no display."""

import contextlib
import io
import math
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from lbandit_cli.common.arguments import argument
from lbandit_cli.common.atomic import replacing
from lbandit_cli.common.errors import InputError
from lbandit_cli.common.notes import note
from lbandit_cli.figures import own_axes
from lbandit_cli.figures.footer import add_footer
from lbandit_cli.figures.lettering import Lettering
from lbandit_cli.figures.line_styles import Style, line_style
from lbandit_cli.figures.options import FigureOptions

_LEAST_PANEL = 0.6  # Inches, with its ticks and labels.


class StyledFigure(Figure):
    """Keeps its settings for later: ticks are made, and fonts embedded, only when it is saved."""

    settings: dict[Any, Any]

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(self.settings):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png", dpi=110)
        return image.getvalue()


def save(figure: Figure, path: Path, marks: Iterable[str]) -> None:
    """The same figure gives the same bytes."""
    kind = path.suffix[1:].lower()
    dates: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    metadata = dates.get(kind, {}) | {"Creator": " ".join(marks)}
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial:
        figure.savefig(partial, format=kind, metadata=metadata)


def mark_values(axes: Axes, values: Iterable[float]) -> None:
    """A tick on the x axis for each swept value, and no others."""
    labels = {}
    for value in values:
        digits, exponent = f"{value:.2e}".split("e")
        factor = "" if float(digits) == 1 else rf"{float(digits):g}{{\times}}"
        is_round = value >= 1e4 and float(f"{value:.1e}") == value
        labels[value] = f"${factor}10^{{{int(exponent)}}}$" if is_round else f"{value:,g}"
    axes.set_xticks(list(labels), list(labels.values()))
    axes.xaxis.set_minor_locator(NullLocator())


def linear_range(size: float) -> float:
    """Of a symlog axis: the power of ten below `size`, and a hair, or ticks crowd in below it."""
    return 10.0 ** math.floor(math.log10(size)) * (1 + 1e-9)


def grid_shape(panels: int) -> tuple[int, int]:
    columns = panels if panels <= 3 else math.ceil(math.sqrt(panels))
    return math.ceil(panels / columns), columns


class Canvas:
    def __init__(
        self, options: FigureOptions, lettering: Lettering, settings: dict[Any, Any]
    ) -> None:
        self.options, self.lettering, self.settings = options, lettering, settings
        self.entries: dict[object, tuple[str, Line2D]] = {}
        self.sentences: list[str] = []
        self.axes: list[Axes] = []
        self.figure: Any = None
        self.panel_width, self.least_height = 6.0, 0.0
        self.rows = 1  # Axes in each panel.

    def make_axes(self, panels: int, heights: Sequence[float] = (1.0,)) -> None:
        """For each panel, a stack of axes of these relative heights."""
        (rows, columns), self.rows = grid_shape(panels), len(heights)
        width = self.settings.get("figure.figsize", [6.6 if columns == 1 else 3.8 * columns])[0]
        if self.options.style and width < 4 and panels > 1:
            rows, columns = (panels, 1) if panels <= 3 else (math.ceil(panels / 2), 2)
        if self.options.size and 1 < panels <= 3 and width > 1.5 * self.options.size[1]:
            rows, columns = 1, panels  # A wide size asks for them side by side.
        self.panel_width = width / columns
        panel_height = min(max(0.58 * self.panel_width, 1.35), 2.4 if self.options.style else 3.5)
        if not self.options.style and columns > 1:
            panel_height = 0.75 * self.panel_width
        self.least_height = _LEAST_PANEL * rows * len(heights)
        self.figure = StyledFigure(figsize=(width, rows * panel_height * sum(heights)))
        self.figure.settings = self.settings
        FigureCanvasAgg(self.figure)
        grid = self.figure.add_gridspec(
            rows * len(heights), columns, height_ratios=[*heights] * rows
        )
        for row, column in (divmod(panel, columns) for panel in range(panels)):
            top = self.figure.add_subplot(grid[row * len(heights), column])
            below = (grid[row * len(heights) + i, column] for i in range(1, len(heights)))
            self.axes += [top, *(self.figure.add_subplot(place, sharex=top) for place in below)]

    def shown(self, text: str) -> str:
        """A label of the user's."""
        return self.lettering.as_math(text) if self.options.math else self.lettering.shown(text)

    def style(self, label: str, style_index: int) -> Style:
        """A learner's style, with its entry in the legend."""
        style = line_style(style_index)
        shown = self.shown(label)
        self.explain(shown, style)
        return style | {"label": shown}

    def explain(self, shown: str, style: Style) -> None:
        self.entries.setdefault((shown, repr(style)), (shown, Line2D([], [], **style)))

    def say(self, sentence: str) -> None:
        if sentence not in self.sentences:
            self.sentences.append(sentence)

    def fitted(self, text: str, share: float = 1.0) -> str:
        """Users' text for a title or an axis, broken to this share of a panel's width."""
        characters = share * self.panel_width * 72 / (0.58 * matplotlib.rcParams["font.size"])
        return textwrap.fill(self.lettering.shown(text), max(int(characters), 12), max_lines=3)

    def loss_label(self, name: str, better: str = "lower") -> str:
        """For a y axis on which one way is better."""
        is_long = "\n" in self.fitted(f"{name} ({better} is better)", 0.45)
        return name + ("\n" if is_long else " ") + f"({better} is better)"

    def set_scale(self, axes: Axes, axis: str, values: Any) -> bool:
        """Set the scale that was asked for, if any. A log axis says what it hides."""
        scale = getattr(self.options, f"{axis}scale")
        values, asked = np.asarray(values), argument(f"{axis}scale", scale)
        if scale and values.dtype == object:
            raise InputError(f"{asked}: the values on that axis are not numbers")
        details = {}
        if scale == "log" and (hidden := np.count_nonzero(values <= 0)):
            mend = f"{argument(f'{axis}scale', 'symlog')} shows them"
            if hidden == values.size:
                raise InputError(f"{asked} would hide every value, as none is above 0; {mend}")
            if (
                sentence := f"The log {axis} axis hides values of 0 or less."
            ) not in self.sentences:
                note(f"the log {axis} axis hides values of 0 or less; {mend}")
            self.say(sentence)
        elif scale == "symlog":
            sizes = np.abs(values[values != 0])
            typical = max(np.quantile(sizes, 0.1), 1e-12 * sizes.max()) if sizes.size else 1
            details["linthresh"] = linear_range(typical)
        if scale:
            getattr(axes, f"set_{axis}scale")(
                scale, **details, **({"nonpositive": "mask"} if scale == "log" else {})
            )
        return bool(scale)

    def name_axes(self) -> None:
        """Put the names that were asked for in the place of ours. A lower row keeps its own y."""
        if self.options.xlabel is not None:
            for axes in (axes for axes in self.axes if axes.get_xlabel() or self.rows == 1):
                axes.set_xlabel(self.shown(self.options.xlabel))
        if self.options.ylabel is not None:
            for axes in self.axes[:: self.rows]:
                axes.set_ylabel(self.shown(self.options.ylabel))

    def finish(self) -> None:
        self.name_axes()
        figure, caption = self.figure, self.lettering.shown(" ".join(self.sentences))
        caption = caption if self.options.caption else ""
        entries = list(self.entries.values()) if self.options.legend else []
        for axes in self.axes:  # One name serves a row of panels that all have it.
            is_inner = axes.get_subplotspec().colspan.start > 0  # type: ignore[union-attr]
            if is_inner and axes.get_ylabel() in {a.get_ylabel() for a in self.axes[: self.rows]}:
                axes.set_ylabel("")
        is_fixed = self.options.size or (
            "figure.figsize" in self.settings and not self.options.style
        )
        height = self.settings["figure.figsize"][1] if is_fixed else figure.get_figheight()
        room = min(0.6 * height, height - self.least_height) if is_fixed else math.inf
        footer = add_footer(figure, entries, caption, room)
        if footer > room and self.options.size:
            raise InputError(
                f"{argument('size')} leaves no room for the axes beside the legend; make it "
                f"taller, or draw fewer lines with {argument('where')}"
            )
        height += footer if footer > room or not is_fixed else 0.0
        figure.set_figheight(height)
        # Once, and not as the figure's own engine, which would draw everything twice.
        layout = ConstrainedLayoutEngine(rect=(0, footer / height, 1, 1 - footer / height))
        before = self.axes[0].get_position().bounds
        with warnings.catch_warnings(action="ignore"):
            layout.execute(figure)
        if self.axes[0].get_position().bounds == before:  # It gave up.
            mend = f"use {argument('size')}, or choose with {argument('where')}"
            note(f"the figure is too small for its panels; {mend}")


@contextlib.contextmanager
def canvas(
    options: FigureOptions,
    texts: Iterable[str],
    panels: int,
    heights: Sequence[float] = (1.0,),
    ax: Any = None,
) -> Iterator[Canvas]:
    """`texts` is all text from users. With `ax`, only a style changes the caller's settings."""
    settings = options.settings() if ax is None or options.style else {}
    with matplotlib.rc_context(settings):
        lettering = Lettering([*texts, options.xlabel or "", options.ylabel or ""])
        note(*lettering.warnings())
        settings["font.family"] = matplotlib.rcParams["font.family"] = lettering.families
        drawing = Canvas(options, lettering, settings)
        if ax is None:
            drawing.make_axes(panels, heights)
            yield drawing
            drawing.finish()
            return
        drawing.axes = list(np.ravel(ax))
        if len(drawing.axes) != panels or not all(isinstance(a, Axes) for a in drawing.axes):
            raise InputError(
                f"ax: this figure has {panels} panel(s); pass as many axes, or choose with `where`"
            )
        drawing.figure = drawing.axes[0].figure
        yield drawing
        drawing.name_axes()
        for axes in drawing.axes if options.style else ():
            own_axes.take_style(axes)
        own_axes.keep_fonts(drawing.axes[0], settings)
        if drawing.entries and options.legend:
            own_axes.add_legend(drawing.axes[0], drawing.entries.values())
