"""Figures that go into a paper as they are."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from support import config, lbandit

import lbandit_cli as lb

SWEEP = {"adversary.comparator.switches": [0, 7], "adversary.losses.gap": [0.1, 0.3, 0.6]}


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    learners = {"a learner with a long name": "barrier_descent", "idle": "zero"}
    out = tmp_path_factory.mktemp("swept")
    return lb.sweep(config(learners=learners, sweep=SWEEP), out=out, jobs=1, plot=False)


def test_a_panel_for_each_value_with_one_legend_and_axes_in_words(swept):
    figure = swept.plot(panels="gap", x="switches")
    assert [axes.get_title() for axes in figure.axes] == ["gap = 0.1", "gap = 0.3", "gap = 0.6"]
    assert {axes.get_xlabel() for axes in figure.axes} == {"number of switches $S$"}
    assert len(figure.legends) == 1
    figure = swept.plot(panels="switches", where={"learner": "idle"})
    assert len(figure.axes) == 2 and len(figure.legends[0].get_texts()) == 3
    ends = [line.get_ydata()[-1] for line in figure.axes[1].lines if "idle" in line.get_label()]
    wanted = swept.summary.query("learner == 'idle' and `adversary.comparator.switches` == 7")
    assert ends == pytest.approx(list(wanted.regret_median))


def test_the_user_names_the_axes_and_drops_the_text(swept):
    names = {"xlabel": "step", "ylabel": "$R_t$", "math": True}
    figure = swept.plot(panels="switches", caption=False, legend=False, **names)
    assert not figure.texts and not figure.legends
    assert (figure.axes[0].get_xlabel(), figure.axes[0].get_ylabel()) == ("step", "$R_t$")
    flags = ("--panels", "switches", "--xlabel", "step", "--no-caption", "--no-legend")
    lbandit("plot", swept.path, *flags, "--out", "a.svg")
    drawn = Path("a.svg").read_text()
    assert "step" in drawn and "idle" not in drawn and "median of" not in drawn


def test_own_axes_take_a_style_embed_their_fonts_and_keep_the_legend_off_the_data(swept):
    figure = Figure(figsize=(4, 2), layout="constrained")
    axes = figure.subplots(1, 2)
    swept.plot(ax=axes, style="icml", where={"gap": 0.3})
    figure.savefig("a.pdf")
    assert b"/Type3" not in Path("a.pdf").read_bytes() and b"STIX" in Path("a.pdf").read_bytes()
    figure.draw_without_rendering()
    box = axes[0].get_legend().get_window_extent()
    curves = [line for line in axes[0].lines if len(line.get_xdata()) > 2]
    points = axes[0].transData.transform(np.vstack([line.get_xydata() for line in curves]))
    assert len(curves) == 2 and not box.count_contains(points)


def test_a_result_says_its_game(swept):
    assert "T = 300 rounds" in swept._repr_html_() and "losses: stochastic" in repr(swept)
