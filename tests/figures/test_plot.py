import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import ROOT, lbandit

import lbandit_cli as lb
from lbandit_cli.analysis.quantities import QUANTITIES
from lbandit_cli.analysis.series import Averaging, Panel, Series
from lbandit_cli.figures.curves_figure import ROUNDS, draw_curves
from lbandit_cli.figures.options import FigureOptions
from lbandit_cli.figures.selection import Selection
from lbandit_cli.storage.manifest import FORMAT_VERSION
from lbandit_cli.storage.reading import SavedFolder


@pytest.fixture(autouse=True)
def _version_1_folders(_in_an_empty_folder):
    """Written by format version 1. Never regenerate them: every release must open them."""
    shutil.copytree(ROOT / "tests/fixtures/format_1", ".", dirs_exist_ok=True)


@pytest.mark.parametrize(
    ("arguments", "figure", "start"),
    [
        (["sweep"], "sweep/regret.png", b"\x89PNG"),
        (["sweep", "--x", "gap", "--out", "new/f.pdf"], "new/f.pdf", b"%PDF"),
        (
            ["sweep", "--x", "horizon", "--where", "learner=ours", "--out", "f.svg"],
            "f.svg",
            b"<?xml",
        ),
        (["sweep", "./sweep/../sweep"], "regret-compared.png", b"\x89PNG"),
        (["rates"], "rates/rates.png", b"\x89PNG"),
    ],
)
def test_version_1_folders_open(arguments, figure, start):
    assert lbandit("plot", *arguments).stdout.strip() == figure
    assert Path(figure).read_bytes().startswith(start)


def test_curves_are_read_as_they_were_summarised():
    part = Selection(SavedFolder(Path("sweep")), {}, {})
    rows = part.table("curves").rename(columns={"regret": "value"})
    panels = part.panels_along("t", rows, Averaging("median", "quantiles"), has_marks=True)
    ends = [(s.low[-1], s.centre[-1], s.high[-1]) for panel in panels for s in panel.series]
    summary = pd.read_csv("sweep/summary.csv")
    np.testing.assert_allclose(ends, summary[["regret_q10", "regret_median", "regret_q90"]])
    assert [panel.marks for panel in panels] == [[51], [51], [101], [101]]


def test_the_rates_of_a_single_cell_are_in_view():
    low, high = lb.load("rates").plot(where={"horizon": 100}).axes[0].get_xlim()
    assert low < 90 and high > 110


def test_a_newer_format_is_named():
    manifest = Path("sweep/manifest.json")
    manifest.write_text(
        json.dumps(json.loads(manifest.read_text()) | {"format_version": FORMAT_VERSION + 1})
    )
    for command in (["plot", "sweep"], ["sweep", "sweep/config.yaml", "--out", "sweep", "--force"]):
        assert (
            f"manifest.json has format version {FORMAT_VERSION + 1}"
            in lbandit(*command, status=2).stderr
        )


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("manifest.json", lambda text: text[:50]),
        ("manifest.json", lambda text: "[]"),
        ("curves.csv", lambda text: text[: text.index("\n", 900) + 1]),
        ("curves.csv", lambda text: text[:-2]),
        ("curves.csv", lambda text: text.replace("ours,1,20,", "ours,1,x,")),
        ("summary.csv", lambda text: ""),
    ],
)
def test_a_damaged_file_is_named(name, damage):
    path = Path("sweep", name)
    path.write_text(damage(path.read_text()))
    assert f"{name} is damaged" in lbandit("plot", "sweep", status=2).stderr


@pytest.mark.parametrize(("plunge", "scale"), [(-1e16, "symlog"), (-500, "linear")])
def test_a_plunging_learner_does_not_flatten_the_others(plunge, scale):
    rounds = np.arange(1, 11)
    series = [Series(str(end), 0, rounds, *[end * rounds / 10] * 3) for end in (plunge, 900)]
    (axes,) = draw_curves(
        {QUANTITIES["regret"]: [Panel({}, series)]}, ROUNDS, [], FigureOptions()
    ).axes
    rise = np.diff(axes.transData.transform([(1, 0), (1, 900)])[:, 1])[0]
    assert axes.get_yscale() == scale and rise > 0.05 * axes.bbox.height
