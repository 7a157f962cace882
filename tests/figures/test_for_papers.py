import re
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from support import config, lbandit, write

import lbandit_cli as lb
from lbandit_cli.figures.line_styles import line_style

LABELS = [f"learner number {i}, with a long name that takes much of the line" for i in range(8)]


@pytest.fixture(scope="module")
def eight():
    learners = {label: {"kind": "ogd", "step": 0.5**i} for i, label in enumerate(LABELS)}
    return lb.run(config(learners=learners, points_spacing="log", record=True))


@pytest.fixture(scope="module")
def gaps():
    return lb.sweep(config(), grid={"adversary.losses.gap": [0.1, 0.9]})


def legend(figure):
    (found,) = figure.legends
    return {
        text.get_text(): (line.get_color(), line.get_linestyle(), line.get_marker())
        for text, line in zip(found.texts, found.legend_handles, strict=True)
    }


@pytest.mark.portable
@pytest.mark.parametrize(
    ("style", "inches"),
    [("icml", 3.25), ("aistats", 3.25), ("neurips", 5.5), ("jmlr", 6), ("slides", 4.96)],
)
def test_a_venues_width_with_embedded_fonts(eight, style, inches):
    with matplotlib.rc_context({"savefig.bbox": "tight", "pdf.fonttype": 3, "text.usetex": True}):
        eight.plot(style=style).savefig("f.pdf")
    pdf = Path("f.pdf").read_bytes()
    assert float(re.search(rb"MediaBox \[ 0 0 (\S+)", pdf)[1]) == pytest.approx(
        72 * inches, abs=0.1
    )
    assert b"FontFile2" in pdf and b"/Type3" not in pdf


@pytest.mark.parametrize("look", [{"style": "icml"}, {"style": "icml", "size": "3.25x2.2"}, {}])
def test_the_legend_neither_covers_data_nor_leaves_the_figure(eight, look):
    figure = eight.plot(**look)
    box, page = figure.legends[0].get_window_extent(), figure.bbox
    assert page.x0 <= box.x0 and box.x1 <= page.x1 and page.y0 <= box.y0
    assert all(box.y1 <= axes.get_tightbbox().y0 + 1 for axes in figure.axes)
    assert [" ".join(label.split()) for label in legend(figure)] == [
        f"{x} (full information)" for x in LABELS
    ]
    assert "size" not in look or tuple(figure.get_size_inches()) == (3.25, 2.2)


def test_a_learner_keeps_its_look_and_no_look_repeats(gaps):
    whole = legend(gaps.plot())
    assert legend(gaps.plot(where={"learner": "idle"})) == {"idle": whole["idle"]}
    assert legend(gaps.plot(x="gap", y="action_norm", band="seeds")) == whole
    assert legend(gaps.plot(label={"ours": "Ours"}))["Ours"] == whole["ours"]
    styles = [line_style(i) for i in range(150)]
    assert len({style["color"] for style in styles}) == 150
    assert len({(style["linestyle"], style["marker"]) for style in styles}) == 150


@pytest.mark.parametrize("y", ["regret", "learner_loss", "action_norm"])
def test_the_lines_are_the_medians_also_in_the_callers_axes(gaps, y):
    axes = Figure().subplots()
    assert gaps.plot(y=y, where={"gap": 0.9}, ax=axes) is axes.figure
    rows = gaps.curves[
        (gaps.curves["adversary.losses.gap"] == 0.9) & (gaps.curves.learner == "ours")
    ]
    np.testing.assert_allclose(axes.lines[0].get_ydata()[-10:], rows.groupby("t")[y].median())
    final = gaps.plot(x="gap", y=y).axes[0].lines[0].get_ydata()[-1]
    assert final == pytest.approx(rows.query("t == 300")[y].median())


def test_a_log_axis_says_what_it_hides(gaps, eight, caplog):
    assert "hides" in gaps.plot(yscale="log").texts[0].get_text() and "symlog" in caplog.text
    axes = eight.plot(y="length", xscale="log", yscale="symlog").axes[0]
    assert (axes.get_xscale(), axes.get_yscale(), axes.lines[0].get_xdata()[0]) == (
        "log",
        "symlog",
        1,
    )


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"label": {"ours": r"$\frac$"}, "math": True}, "not valid math"),
        ({"label": {"ours": "$x"}, "math": True}, "not closed"),
        ({"label": ["our=x"]}, "did you mean 'ours'"),
        ({"style": "icmll"}, "did you mean 'icml'"),
        ({"size": "3by2"}, "WxH"),
        ({"y": "wealth"}, "regret, learner_loss, action_norm; `record: true`"),
        ({"y": "action_norm", "yscale": "log", "where": {"learner": "idle"}}, "hide every value"),
        ({"ax": Figure().subplots()}, "2 panel"),
    ],
)
def test_a_bad_request_is_named(gaps, keywords, words):
    with pytest.raises(lb.InputError, match=words):
        gaps.plot(**keywords)


def test_math_is_set_only_when_asked_for(gaps):
    assert r"\$x^2\$" in legend(gaps.plot(label={"ours": "$x^2$"}))
    assert "$x^2$" in legend(gaps.plot(label={"ours": "$x^2$"}, math=True))


def test_a_matplotlibrc_is_honoured_as_far_as_it_can_be(gaps):
    own = {"font.size": 14, "lines.linewidth": 3, "figure.figsize": (7, 6), "text.usetex": True}
    own |= {"font.family": "No Such Font", "axes.prop_cycle": matplotlib.cycler(color=["red"])}
    with matplotlib.rc_context(own):
        figure = gaps.plot(out="f.png")
    line = figure.axes[0].lines[0]
    assert (line.get_linewidth(), line.get_color()) == (3, "red")
    assert figure.axes[0].xaxis.label.get_size() == 14 and tuple(figure.get_size_inches()) == (7, 6)


def test_the_same_bytes_and_no_stale_figure():
    results = lb.sweep(config(), grid={"adversary.losses.gap": [0.1, 0.9]}, out="a")
    for name in ("f.pdf", "f.svg", "f.png"):
        results.plot(out=f"a/{name}", style="icml", x="gap")
        lbandit("plot", "a", "--out", name, "--style", "icml", "--x", "gap")
        assert Path(name).read_bytes() == Path("a", name).read_bytes()
    write("a/regret-vs-gap.png", "as version 0.1 wrote it"), write("a/mine.png", "a user's")
    lb.run(config(horizon=50), out="a", force=True, plot=False)
    assert [path.name for path in Path("a").glob("*.[ps][dvn][fg]")] == ["mine.png"]
