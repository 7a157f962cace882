"""A quantity over the rounds, or its final value against a swept key."""

import fnmatch
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from lbandit_cli.analysis.quantities import QUANTITIES, Quantity
from lbandit_cli.analysis.rows import groups_of
from lbandit_cli.analysis.series import Panel
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError, closest, listed, suggestion
from lbandit_cli.figures.curves_figure import ROUNDS, draw_curves
from lbandit_cli.figures.request import Request
from lbandit_cli.figures.selection import Selection

NAMES = ()
_MOST_WITH_COMPANION = 3  # Panels; with more, a second row would crowd the figure.
_REGRET = QUANTITIES["regret"]


class _Values(NamedTuple):
    rows: pd.DataFrame  # With y in the column `value`.
    names: list[str]  # The recorded names that y stands for.


def fits(request: Request) -> bool:
    """Never, since it is what is drawn when no other figure fits."""
    return False


def _quantity(request: Request) -> Quantity:
    """What a learner recorded comes before a curve of that name that is only derived."""
    name = request.y or _REGRET.name
    known = QUANTITIES.get(name)
    is_recorded = any(name in part.recorded_names() for part in request.selections)
    return (
        known if known and known.label and not (known.derived and is_recorded) else Quantity(name)
    )


def _is_measured(part: Selection, quantity: Quantity) -> bool:
    curves = part.saved.table("curves")
    return quantity.name in curves and bool(curves[quantity.name].notna().any())


def _values(request: Request, part: Selection, quantity: Quantity) -> _Values:
    if quantity.derived:
        return _Values(part.table("curves").assign(value=quantity.derived), [])
    if quantity.label and (_is_measured(part, quantity) or part.table("curves").empty):
        return _Values(part.table("curves").rename(columns={quantity.name: "value"}), [])
    known, y = part.recorded_names(), quantity.name
    if names := [y] if y in known else [name for name in known if fnmatch.fnmatchcase(name, y)]:
        rows = part.table("internals")
        return _Values(rows[rows["name"].isin(names)], names)
    raise InputError(f"{argument('y', y)}: {part.saved.name} {_lack(request, part, quantity)}")


def _lack(request: Request, part: Selection, quantity: Quantity) -> str:
    drawn = [q for q in QUANTITIES.values() if q.label and (q.derived or _is_measured(part, q))]
    choices = [*(q.name for q in drawn), *request.other_figures, *part.recorded_names()]
    mend = f"it has {listed(choices, 200)}"
    if quantity.label:
        return f"has none, or predates it; then run it with {argument('force', True)}. Now {mend}"
    if closest(quantity.name, choices):
        mend = f"{suggestion(quantity.name, choices)} {mend}"
    more = "" if part.recorded_names() else "; `record: true` keeps more"
    return f"has no such quantity; {mend}{more}"


def _at_the_end(rows: pd.DataFrame, keys: list[str], quantity: Quantity) -> pd.DataFrame:
    """A curve's last value; or, of a share, that of all the rounds."""
    rows = rows.dropna(subset="value")
    if not quantity.is_share:
        return rows[rows["t"] == rows.groupby(keys)["t"].transform("max")]
    ends = [
        own.tail(1).assign(value=np.average(own["value"], weights=np.diff(own["t"], prepend=0)))
        for own in groups_of(rows, [*keys, "seed"]).values()
    ]
    return pd.concat(ends) if ends else rows


def _panels(request: Request, quantity: Quantity) -> list[Panel]:
    def of_folder(part: Selection) -> list[Panel]:
        key = part.saved.swept_key(request.x) if request.x else None
        # summary.csv is enough for regret, so a folder kept without its curves can be drawn.
        if key and quantity is _REGRET and request.options.band != "seeds":
            return part.summed_panels(key, request.averaging)
        rows, names = _values(request, part, quantity)
        if not key:
            return part.panels_along("t", rows, request.averaging, names, has_marks=True)
        ends = _at_the_end(rows, ["learner", *part.keys, *["name"] * bool(names)], quantity)
        return part.panels_along(key, ends, request.averaging, names)

    return request.panels(of_folder)


def _stays_at_the_comparator(part: Selection) -> bool:
    """Whether every learner that plays at all reaches a cap of the comparator's length."""
    trials = part.table("trials")
    longest, norm = trials["max_action_norm"], trials["comparator_norm"]
    return bool(np.all(np.isclose(longest, norm) | (longest == 0)) and longest.any())


def _companion(request: Request, count: int) -> dict[Quantity, list[Panel]]:
    """The last one that all `count` panels have, unless it would show nothing."""
    for quantity in reversed(QUANTITIES.values()):
        if not (
            quantity.is_companion and all(_is_measured(p, quantity) for p in request.selections)
        ):
            continue
        if quantity.name == "action_norm" and all(
            map(_stays_at_the_comparator, request.selections)
        ):
            break
        if len(panels := _panels(request, quantity)) == count:
            return {quantity: panels}
    return {}


def draw(request: Request) -> Figure:
    remarks, quantity = request.remarks(), _quantity(request)
    rows = {quantity: _panels(request, quantity)}
    if request.is_plain and (count := len(rows[quantity])) <= _MOST_WITH_COMPANION:
        rows |= _companion(request, count)
    return draw_curves(rows, request.x_key or ROUNDS, remarks, request.options, request.ax)
