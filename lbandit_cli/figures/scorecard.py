"""Each learner's score on each task, as a coloured table."""

from typing import Any

import numpy as np
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure

from lbandit_cli.figures.canvas import canvas
from lbandit_cli.figures.options import FigureOptions


def draw_scorecard(
    scores: dict[str, dict[str, float | None]], options: FigureOptions, ax: Any = None
) -> Figure:
    """`scores` is by learner and task. None means that it cannot play the task."""
    tasks = list(next(iter(scores.values())))
    values = np.array([[own.get(task) for own in scores.values()] for task in tasks], dtype=float)
    with canvas(
        options, scores, 1, (max(1.0, len(tasks) / (8 if options.style else 11)),), ax
    ) as drawing:
        (axes,) = drawing.axes
        colours: dict[str, Any] = {"cmap": "RdBu", "norm": TwoSlopeNorm(0.0, -1.0, 1.25)}
        axes.pcolormesh(np.ma.masked_invalid(values), edgecolors="white", **colours)
        for (row, column), value in np.ndenumerate(values):
            text = "cannot" if np.isnan(value) else f"{round(value, 2) + 0.0:.2f}"
            ink = "white" if abs(value) > 0.7 else "black"
            axes.text(
                column + 0.5, row + 0.5, text, ha="center", va="center", color=ink, size="small"
            )
        shown = drawing.lettering.as_math if options.math else drawing.lettering.shown
        labels = [shown(label) for label in scores]
        axes.set_xticks(np.arange(len(labels)) + 0.5, labels, rotation=25, ha="right")
        axes.set_yticks(np.arange(len(tasks)) + 0.5, tasks)
        axes.invert_yaxis()
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
        drawing.say(
            "Higher is better. 0: never playing. 1: the best baseline, tuned for that task alone. "
            "The built-in learners here are not tuned."
        )
    figure: Figure = drawing.figure
    return figure
