"""The arguments and flags of the commands."""

from pathlib import Path
from typing import Annotated

import typer

Config = Annotated[Path, typer.Argument(metavar="CONFIG", help="A YAML or JSON file.")]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The result folder [default: results/<name>].")
]
Sets = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a dotted key. Repeatable."),
]
Grids = Annotated[
    list[str] | None,
    typer.Option("--grid", metavar="KEY=V1,V2", help="Sweep a dotted key. Repeatable."),
]
Seeds = Annotated[
    str | None, typer.Option("--seeds", metavar="SEEDS", help="20 (that is 0-19), 5-9 or 1,4,7.")
]
Jobs = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Worker processes [default: one per core].")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, as tcp://host:8786.")
]
NoPlot = Annotated[bool, typer.Option("--no-plot", help="Draw no figure.")]
Quiet = Annotated[
    bool, typer.Option("--quiet", help="Show no progress, only warnings and results.")
]
Force = Annotated[bool, typer.Option("--force", help="Discard the folder's results first.")]
Folders = Annotated[list[Path], typer.Argument(metavar="DIR...", help="Result folders.")]
Trace = Annotated[bool, typer.Option("--trace", help="Also write every round.")]
Comparator = Annotated[
    str,
    typer.Option(
        "--against", metavar="WHAT", help="planted (the config's comparator) or hindsight."
    ),
]

X = Annotated[
    str | None, typer.Option("--x", metavar="KEY", help="The final value against this swept key.")
]
Y = Annotated[
    str | None,
    typer.Option(
        "--y",
        metavar="NAME",
        help="regret, average_regret, reward, average_reward, seconds, hindsight, a column of "
        "curves.csv, or a recorded name (* matches any); from rates, regret or over_best.",
    ),
]
Where = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=VALUE", help="Keep a swept value, or learner=LABEL. Repeatable."),
]
Labels = Annotated[
    list[str] | None,
    typer.Option("--label", metavar="OLD=NEW", help="Rename a learner. Repeatable."),
]
Math = Annotated[bool, typer.Option("--math", help="Set $...$ in labels as math.")]
Style = Annotated[
    str | None, typer.Option(metavar="VENUE", help="icml, neurips, aistats, jmlr or slides.")
]
Size = Annotated[str | None, typer.Option(metavar="WxH", help="In inches, as in 3.25x2.5.")]
Scale = Annotated[str | None, typer.Option(metavar="S", help="linear, log or symlog.")]
Band = Annotated[
    str | None,
    typer.Option("--band", metavar="KIND", help="quantiles, interval, error, seeds or none."),
]
Average = Annotated[
    str | None, typer.Option(metavar="KIND", help="median or mean [default: the config's].")
]
Panels = Annotated[
    str | None, typer.Option(metavar="KEY", help="A panel for each value of this swept key.")
]
AxisName = Annotated[str | None, typer.Option(metavar="TEXT", help="Your own name for that axis.")]
NoCaption = Annotated[bool, typer.Option("--no-caption", help="Leave out the text below.")]
NoLegend = Annotated[bool, typer.Option("--no-legend", help="Leave out the legend.")]
FigureFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A png, svg or pdf [default: in the folder, if one]."),
]

Reference = Annotated[
    str | None,
    typer.Option("--against", metavar="LABEL", help="The reference [default: the best]."),
]
TableFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also write a csv, md or tex table.")
]

Learners = Annotated[
    list[str],
    typer.Argument(
        metavar="LEARNER...", help="A kind, module:Class, or a config for its learners."
    ),
]
Quick = Annotated[bool, typer.Option("--quick", help="Play 3 seeds of the 11.")]
Compile = Annotated[bool, typer.Option("--compile", help="Compile your classes with numba.")]
