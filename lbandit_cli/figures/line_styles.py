"""A style for each line. Dashes and markers tell lines apart where colour cannot."""

from typing import Any

import matplotlib

from lbandit_cli.figures.options import is_changed

Style = dict[str, Any]

# Okabe and Ito's palette without its yellow, which is faint on white; then from Paul Tol's.
_COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    *("#882255", "#999933", "#332288", "#777777", "#117733", "#AA4499", "#663333"),
)
_DASHES = ("-", (0, (5, 1.5)), (0, (4, 1, 1, 1)), (0, (1, 1)), (0, (4, 1, 1, 1, 1, 1)))
_MARKERS = "os^DvP<X>*phd"  # 13 and 5 have no common factor, so 65 pairs come before a repeat.


def line_style(index: int) -> Style:
    colours: list[Any] = list(_COLOURS)
    if is_changed("axes.prop_cycle"):
        own = matplotlib.rcParams["axes.prop_cycle"].by_key().get("color", [])
        colours = [*own, *(colour for colour in colours if colour not in own)]
    spread = matplotlib.colormaps["turbo"](index * 0.618034 % 1)
    lap = index // (len(_DASHES) * len(_MARKERS))
    return {
        "color": colours[index] if index < len(colours) else tuple(0.85 * x for x in spread[:3]),
        "linestyle": _DASHES[index % len(_DASHES)],
        "marker": (4 + lap, 1, 7 * index % 360) if lap else _MARKERS[index % len(_MARKERS)],
    }
