"""Regret against the best sequence in hindsight, along the switches that it may make."""

import numpy as np
from matplotlib.figure import Figure

from lbandit_cli.analysis.quantities import QUANTITIES
from lbandit_cli.analysis.remarks import hindsight_remarks
from lbandit_cli.analysis.rows import groups_of
from lbandit_cli.analysis.series import Panel
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError
from lbandit_cli.figures.curves_figure import SWITCHES, draw_curves
from lbandit_cli.figures.request import Request
from lbandit_cli.figures.selection import Selection

NAMES = ("hindsight",)


def fits(request: Request) -> bool:
    return request.y in NAMES and "rates" not in request.results


def draw(request: Request) -> Figure:
    asked = argument("y", request.y)
    if request.x:
        raise InputError(f"{asked} is drawn against 1 + S; leave out {argument('x')}")

    def of_folder(part: Selection) -> list[Panel]:
        if not part.saved.has("hindsight"):
            raise InputError(f"{asked}: {part.saved.name} has none; run with `hindsight: true`")
        rows = part.table("hindsight")
        rows = rows.assign(t=rows["switches"] + 1, value=rows["regret"])
        panels = part.panels_along("t", rows, request.averaging)
        for panel, own in zip(panels, groups_of(rows, part.keys).values(), strict=True):
            if len(own := own[own["ratio"].abs() > 0]):
                panel.scale = float(np.median(own["regret"] / own["ratio"] / np.sqrt(own["t"])))
        return panels

    remarks, panels = request.remarks(), request.panels(of_folder)
    horizon = max(
        max(map(float, p.table("trials")["horizon"]), default=0) for p in request.selections
    )
    remarks += hindsight_remarks(horizon)
    return draw_curves(
        {QUANTITIES["regret"]: panels}, SWITCHES, remarks, request.options, request.ax
    )
