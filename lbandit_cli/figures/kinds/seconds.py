"""Each learner's running time per trial: side by side, or against a swept key."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lbandit_cli.analysis.quantities import Quantity
from lbandit_cli.analysis.series import Panel, short_names
from lbandit_cli.figures.canvas import Canvas, canvas
from lbandit_cli.figures.curves_figure import BANDS, draw_curves
from lbandit_cli.figures.line_styles import line_style
from lbandit_cli.figures.request import Request
from lbandit_cli.figures.selection import Selection

NAMES = ("seconds",)
_SECONDS = Quantity("seconds", "seconds per trial")
_REMARK = "The time of the rounds alone, without compiling or tuning, where each trial was played."
_WIDE_RANGE = 30  # A ratio of times beyond which a linear axis would hide the shorter.


def fits(request: Request) -> bool:
    is_recorded = any(request.y in part.recorded_names() for part in request.selections)
    return request.y in NAMES and "rates" not in request.results and not is_recorded


def _draw_bars(drawing: Canvas, axes: Axes, panel: Panel) -> None:
    band = drawing.options.band
    for row, series in enumerate(panel.series):
        axes.barh(
            row, series.centre, 0.6, color=line_style(series.style_index)["color"], alpha=0.55
        )
        if band == "seeds" and series.by_seed is not None:
            axes.plot(series.by_seed.ravel(), [row] * series.by_seed.size, "|", color="0.2")
        elif band != "none":
            axes.hlines(row, series.low, series.high, color="0.2", linewidth=1)
    labels = [drawing.shown(series.label) for series in panel.series]
    axes.set_yticks(range(len(labels)), labels)
    axes.invert_yaxis()
    times = np.concatenate([series.centre for series in panel.series])
    if not drawing.set_scale(axes, "x", times) and 0 < _WIDE_RANGE * times.min() < times.max():
        axes.set_xscale("log")
    if axes.get_xscale() == "linear":
        axes.locator_params("x", nbins=4)
    axes.set(xlabel=_SECONDS.label, title=drawing.fitted(short_names(panel.settings)))


def draw(request: Request) -> Figure:
    def of_folder(part: Selection) -> list[Panel]:
        rows = part.table("trials").rename(columns={"seconds": "value"}).assign(t=0)
        along = part.saved.swept_key(request.x) if request.x else "t"
        return part.panels_along(along, rows, request.averaging)

    options, remarks, panels = (
        request.options,
        [_REMARK, *request.remarks()],
        request.panels(of_folder),
    )
    if request.x_key:
        return draw_curves({_SECONDS: panels}, request.x_key, remarks, options, request.ax)
    texts = [*remarks, *(short_names(panel.settings) for panel in panels)]
    texts += [series.label for panel in panels for series in panel.series]
    with canvas(options, texts, len(panels), ax=request.ax) as drawing:
        for axes, panel in zip(drawing.axes, panels, strict=True):
            _draw_bars(drawing, axes, panel)
        drawing.say(f"Bars: {options.average} of the seeds.")
        if options.band in BANDS:
            drawing.say(f"Dark lines: {BANDS[options.band].format(average=options.average)}.")
        for remark in remarks:
            drawing.say(remark)
    figure: Figure = drawing.figure
    return figure
