"""Finish a drawing on the caller's own axes: its fonts, and a legend that covers no data."""

import functools
from collections.abc import Iterable
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from lbandit_cli.figures.footer import set_labels
from lbandit_cli.figures.options import EMBEDDED_FONTS

_LEAST_ROOM = 0.35  # Of an axes' height, that stays for the data.


def _save(figure: Any, settings: dict[Any, Any], *arguments: Any, **options: Any) -> None:
    with matplotlib.rc_context(settings):
        type(figure).savefig(figure, *arguments, **options)


def keep_fonts(axes: Axes, settings: dict[Any, Any]) -> None:
    """Fonts are chosen for mathematics, and embedded, only when the caller saves the figure."""
    figure: Any = axes.figure.figure
    kept = {key: value for key, value in settings.items() if key.startswith(("mathtext", "font.f"))}
    figure.savefig = functools.partial(_save, figure, kept | EMBEDDED_FONTS)


def take_style(axes: Axes) -> None:
    """Give axes that were made before the style was set its fonts and its thin lines."""
    style = matplotlib.rcParams
    family = style["font.family"]
    axes.title.set(family=family, size=style["axes.titlesize"])
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set(family=family, size=style["axes.labelsize"])
        axis.get_offset_text().set(family=family, size=style["xtick.labelsize"])
    axes.tick_params(which="both", labelsize=style["xtick.labelsize"], labelfontfamily=family)
    axes.tick_params(length=style["xtick.major.size"], width=style["xtick.major.width"])
    axes.spines[:].set_linewidth(style["axes.linewidth"])
    axes.spines[["top", "right"]].set_visible(False)


def _highest_under(axes: Axes, left: float, right: float) -> float:
    """The top of the data between two shares of the axes' width, as a share of their height."""
    to_shares, highest = axes.transLimits, 0.0
    for line in (line for line in axes.lines if line.get_transform() == axes.transData):
        x, y = to_shares.transform(axes.transScale.transform(line.get_xydata())).T
        if (known := np.isfinite(x + y)).any():
            ends = np.interp([left, right], x[known], y[known])
            highest = max(highest, *ends, *y[known & (left <= x) & (x <= right)])
    return highest


def add_legend(axes: Axes, entries: Iterable[tuple[str, Line2D]]) -> None:
    """At the top of the first axes, with the y axis lengthened to clear it."""
    labels, lines = zip(*entries, strict=True)
    axes.get_xlim(), axes.get_ylim()  # Asking settles the limits.
    legend = axes.legend(lines, ["label"] * len(lines), loc="upper left", labelspacing=0.3)
    set_labels(legend, list(labels))
    box = legend.get_window_extent().transformed(axes.transAxes.inverted())
    room = max(box.y0 - 0.06, _LEAST_ROOM)
    if (highest := _highest_under(axes, box.x0, box.x1 + 0.05)) > room:
        scale = axes.yaxis.get_transform()
        low, high = scale.transform(np.array(axes.get_ylim()))
        top = scale.inverted().transform(np.array([low + (high - low) * highest / room]))
        axes.set_ylim(top=float(top[0]))
