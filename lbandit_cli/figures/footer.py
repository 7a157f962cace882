"""The legend and the caption, in a band of their own below the axes."""

from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D

_MARGIN = 3.0  # In points, as all lengths here.
_HANDLE, _HANDLE_PAD, _COLUMN_PAD = 2.8, 0.6, 1.2  # In units of the font's size.
_SMALLEST_FONT = 4.0


def _wrapped(text: str, width: float, measure: Callable[[str], float]) -> str:
    if measure(text) <= width or "$" in text.replace(r"\$", ""):  # Math is not broken.
        return text
    lines = [""]
    for word in text.split(" "):
        if lines[-1] and measure(f"{lines[-1]} {word}") > width:
            lines.append("")
        if measure(word) <= width:
            lines[-1] = f"{lines[-1]} {word}".lstrip()
            continue
        for character in word:
            if measure(lines[-1] + character) > width and not lines[-1].endswith("\\"):
                lines.append("")
            lines[-1] += character
    return "\n".join(lines)


def set_labels(legend: Any, labels: list[str]) -> None:
    """Afterwards, since a legend leaves out labels that begin with an underscore."""
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)


def add_footer(
    figure: Figure, entries: list[tuple[str, Line2D]], caption: str, room: float
) -> float:
    """Returns its height in inches. The type shrinks if it would take more than `room`."""
    size = FontProperties(size=matplotlib.rcParams["legend.fontsize"]).get_size_in_points()
    while True:
        artists, width, height = _footer(figure, entries, caption, size)
        if (height <= 72 * room and width <= 72 * figure.get_figwidth()) or size <= _SMALLEST_FONT:
            return height / 72
        for artist in artists:
            artist.remove()
        size = max(0.9 * size, _SMALLEST_FONT)


def _footer(
    figure: Any, entries: list[tuple[str, Line2D]], caption: str, size: float
) -> tuple[list[Any], float, float]:
    renderer, to_points = figure.canvas.get_renderer(), 72 / float(figure.dpi)
    page = 72 * figure.get_figwidth()
    width, font = page - 2 * _MARGIN, FontProperties(size=size)

    def measure(text: str) -> float:
        is_math = "$" in text.replace(r"\$", "")
        # A little more, since each file format rounds the letters' widths in its own way.
        return (
            1.03 * to_points * float(renderer.get_text_width_height_descent(text, font, is_math)[0])
        )

    artists, height, widest = [], _MARGIN, 0.0
    if caption:
        text = _wrapped(caption, width, measure)
        place = {"ha": "center", "va": "bottom", "transform": figure.dpi_scale_trans}
        artists.append(figure.text(page / 144, height / 72, text, size=size, color="0.25", **place))
        height += to_points * artists[0].get_window_extent(renderer).height + _MARGIN
    if entries:
        handle = (_HANDLE + _HANDLE_PAD) * size
        labels = [_wrapped(label, width - handle - size, measure) for label, _ in entries]
        widths = [handle + max(map(measure, label.split("\n"))) for label in labels]
        widest, pad = max(widths), _COLUMN_PAD * size
        fitting = max(1, int((width + pad) / (widest + pad)))
        if sum(widths) + pad * len(widths) <= width:
            fitting = len(widths)
        rows = -(-len(entries) // fitting)
        legend = figure.legend(
            [line for _, line in entries],
            ["label"] * len(entries),
            loc="lower center",
            bbox_to_anchor=(page / 144, height / 72),
            bbox_transform=figure.dpi_scale_trans,
            ncols=-(-len(entries) // rows),
            fontsize=size,
            handlelength=_HANDLE,
            handletextpad=_HANDLE_PAD,
            columnspacing=_COLUMN_PAD,
            labelspacing=0.3,
            borderaxespad=0,
            borderpad=0.2,
        )
        set_labels(legend, labels)
        artists.append(legend)
        height += to_points * legend.get_window_extent(renderer).height
    return artists, widest, height
