import math
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import COMMAND, ROOT, SMALL, lbandit, start_lbandit, tables, write

from lbandit_cli import __version__
from lbandit_cli.adversaries import ARMS, COMPARATORS, LOSSES
from lbandit_cli.analysis.statistics import median_interval
from lbandit_cli.learners import LEARNERS


@pytest.fixture(autouse=True)
def _config(_in_an_empty_folder):
    write("c.yaml", SMALL)


def read(name, folder="results/c"):
    return pd.read_csv(f"{folder}/{name}.csv")


def test_the_tables_agree_with_the_traces_and_with_each_other():
    more = ["--set", "learners.seer=ader", "--set", "loss_bound=2", "--seeds", 7]
    done = lbandit("run", "c.yaml", "--trace", *more)
    assert "seer (full information)" in done.stdout and "trials played" not in done.stdout
    assert Path("results/c/regret.png").read_bytes().startswith(b"\x89PNG")
    trials, curves = read("trials"), read("curves")
    assert list(trials.learner) == ["ours"] * 7 + ["idle"] * 7 + ["seer"] * 7
    for trial in trials.itertuples():
        trace = read(f"traces/{trial.learner}-{trial.seed}")
        w, loss, u = (trace.filter(regex=rf"^{name}\d").to_numpy() for name in "wlu")
        assert trial.regret == pytest.approx(math.fsum((loss * (w - u)).flat), rel=1e-12)
        assert trial.learner_loss == pytest.approx(math.fsum(trace.feedback), rel=1e-15)
        curve = curves[(curves.learner == trial.learner) & (curves.seed == trial.seed)]
        np.testing.assert_allclose(curve.regret, (loss * (w - u)).sum(axis=1).cumsum()[curve.t - 1])
        assert (curve.t.iloc[-1], curve.regret.iloc[-1], len(curve)) == (300, trial.regret, 10)
    for row in read("summary").itertuples():
        regrets = trials.regret[trials.learner == row.learner]
        assert (
            row.regret_median,
            row.regret_q10,
            row.regret_mean,
            row.regret_sem,
        ) == pytest.approx((regrets.median(), regrets.quantile(0.1), regrets.mean(), regrets.sem()))
        assert row.ratio == pytest.approx(regrets.median() / (2 * math.sqrt(3 * 3 * 300)))
    assert list(read("switches").t) == [101, 201]


@pytest.mark.parametrize("count", [6, 9, 21, 100, 5001])
def test_the_medians_interval_is_the_narrowest_with_95_percent(count):
    low, high = median_interval(np.arange(count)[::-1])
    assert high == count - 1 - low
    assert 2 * stats.binom.cdf(low, count, 0.5) <= 0.05 < 2 * stats.binom.cdf(low + 1, count, 0.5)


def test_a_trial_depends_only_on_its_seed_cell_and_stack():
    lbandit("sweep", "c.yaml", "--grid", "horizon=100,300", "--jobs", 3, "--out", "a", "--no-plot")
    other = SMALL.replace("  ours", "  first: pablo\n  renamed").replace("points: 10", "points: 77")
    lbandit("run", write("d.yaml", other), "--seeds", "1,2", "--jobs", 1, "--trace", "--out", "b")
    first = read("trials", "a").query("learner == 'ours' and horizon == 300 and seed > 0")
    second = read("trials", "b").query("learner == 'renamed'")
    assert list(first.regret) == list(second.regret) and first.regret.nunique() == 2


def test_a_sweep_adds_columns_and_its_config_runs_again():
    grid = ["--grid", "adversary.losses.gap=0.1,5e-1", "--grid", "learners.ours.kind=pablo,corral"]
    lbandit("sweep", "c.yaml", *grid)
    for name in ("trials", "summary", "curves"):
        assert list(read(name)["adversary.losses.gap"].unique()) == [0.1, 0.5]
    lbandit("sweep", "results/c/config.yaml", "--out", "again", "--no-plot")
    assert tables("again") == tables("results/c")
    assert "0 trials played" in lbandit("sweep", "results/c/config.yaml").stderr
    assert "ignores" in lbandit("run", "results/c/config.yaml", "--out", "plain").stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "c.yaml", "--set", "horizn=5"], "horizn"),
        (["run", "c.yaml", "--seeds", "3-1"], "backwards"),
        (["run", "c.yaml", "--jobs", "0"], "--jobs"),
        (["run", "c.yaml", "--out", "c.yaml"], "--out"),
        (["run", "absent.yaml"], "absent.yaml"),
        (["sweep", "c.yaml", "--grid", "dimension=2,0"], "dimension"),
        (["rates", "c.yaml", "--set", "adversary.losses=lower_bound"], "gap"),
        (["plot", "."], "not a result folder"),
        (["list", "corall"], "did you mean 'corral'"),
        (["init", "c"], "exists"),
        (["init", "../c"], "plain file name"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(arguments, words):
    assert words in lbandit(*arguments, status=2).stderr
    assert os.listdir() == ["c.yaml"]


def test_help_and_version_import_no_heavy_library():
    for flag, words in [("--version", __version__), ("--help", "sweep")]:
        done = lbandit(flag, env={"PYTHONPROFILEIMPORTTIME": "1"})
        assert words in done.stdout and "typer" in done.stderr
        assert not any(name in done.stderr for name in ("numba", "pandas", "matplotlib", "numpy"))


def test_list_has_a_line_for_each_kind_and_leads_with_the_paper():
    lines, details = lbandit("list").stdout.splitlines(), lbandit("list", "--all").stdout
    kinds = [(f.name, kind) for f in (LEARNERS, COMPARATORS, LOSSES, ARMS) for kind in f.kinds]
    named = [line.split()[0] for line in lines if line.startswith("  ")]
    assert sorted(named) == sorted(kind for _, kind in kinds) and named[0] == "switch_adaptive"
    assert len(lines) <= 100 and max(map(len, lines)) <= 100
    assert all(f"{kind} ({family})" in details for family, kind in kinds)
    assert "pool:" in lbandit("list", "Switch-Adaptive").stdout


def test_init_lists_every_example_in_a_whole_sentence_and_writes_nothing():
    lines = lbandit("init", "--list").stdout.splitlines()
    assert {line.split()[0] for line in lines} == {p.stem for p in ROOT.glob("configs/*.yaml")}
    assert all(line.endswith(".") and len(line) <= 100 for line in lines)
    assert os.listdir() == ["c.yaml"]


def test_check_expands_stacks_and_names_the_cost_of_the_full_pool():
    done = lbandit(
        "check", "c.yaml", "--set", "learners.ours=switch_adaptive", "--set", "horizon=1e6"
    )
    assert "direction: corral" in done.stdout and "6 trials" in done.stdout
    assert "quadratic" in done.stderr and "pool: pruned" in done.stderr
    assert os.listdir() == ["c.yaml"]


def test_progress_moves_within_one_trial():
    long = ["--set", "horizon=1e9", "--set", "learners={a: path_adaptive}", "--seeds", 1]
    with start_lbandit("run", "c.yaml", *long) as process:
        percents = (line.split("%")[0] for line in process.stderr if "0/1 trials" in line)
        moved = next(percent for percent in percents if float(percent) > 0)
        process.terminate()
    assert 0 < float(moved) < 100


LABELS = ["../x", "=1+1", "$a_b$", "_x", "学习器", 'a,"b"', "NA", "'q", "Same", "same", "$\\frac$"]
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.mark.parametrize("env", [{}, ASCII], ids=["utf-8", "ascii"])
def test_users_text_stays_text(env):
    learners = "".join(f"  '{label.replace(chr(39), chr(39) * 2)}': zero\n" for label in LABELS)
    write("c.yaml", "name: ../学\n" + SMALL.split("  ours")[0] + learners)
    lbandit("run", "c.yaml", "--trace", "--seeds", 1, env=env)
    assert sorted(os.listdir()) == ["c.yaml", "results"]
    (folder,) = Path("results").iterdir()
    assert len({path.name.lower() for path in (folder / "traces").iterdir()}) == len(LABELS)
    written = pd.read_csv(folder / "summary.csv", keep_default_na=False).learner
    assert list(written) == [f"'{label}" if label[0] in "='" else label for label in LABELS]

    write("matplotlibrc", "svg.fonttype: none")
    lbandit("plot", folder, "--out", "figure.svg", env=env)
    figure = Path("figure.svg").read_text()
    assert all(f">{label}<" in figure for label in LABELS if label.isascii())
    assert "学习器" in figure or "[U+5B66][U+4E60][U+5668]" in figure


def test_a_closed_pipe_is_no_error():
    with subprocess.Popen(
        [*COMMAND, "list"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_the_wheel_and_the_tutorial_work_outside_the_checkout(monkeypatch):
    import nbclient
    import nbformat

    root = ROOT
    for name in ("lbandit", "lbandit_cli", "configs", "pyproject.toml", "README.md", "LICENSE"):
        subprocess.run(["cp", "-r", root / name, write("source/.keep", "").parent], check=True)
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "-q",
        "--no-deps",
        "--target",
        "site",
        "./source",
    ]
    subprocess.run(install, check=True)
    assert {path.relative_to(root) for path in (root / "lbandit_cli").rglob("*.py")} <= {
        path.relative_to("site") for path in Path("site").rglob("*.py")
    }
    write(
        "site/lbandit_cli/examples/switching.yaml",
        "# installed\n" + Path("site/lbandit_cli/examples/switching.yaml").read_text(),
    )
    env = {"PYTHONPATH": "site"}
    lbandit("init", env=env)
    assert Path("switching.yaml").read_text().startswith("# installed")
    assert "ours" in lbandit("run", "switching.yaml", "--set", "horizon=100", env=env).stdout
    notebook = nbformat.read(ROOT / "docs/tutorial.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell("assert '/site/' in lb.__file__"))
    monkeypatch.setenv("PYTHONPATH", os.path.abspath("site"))
    nbclient.execute(notebook, kernel_name="python3")
    shown = {
        kind
        for cell in notebook.cells
        for out in cell.get("outputs", ())
        for kind in out.get("data", ())
    }
    assert {"text/html", "image/png"} <= shown
    assert Path("site/lbandit_cli/suite/references.json").exists()


def test_init_says_what_it_wrote_under_a_name_that_no_example_has():
    said = lbandit("init", "bernouli").stderr
    assert "a copy of 'switching'; did you mean 'bernoulli'?" in said
    assert not lbandit("init", "bernoulli").stderr
