import importlib
import inspect
import logging
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import typing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import ROOT, SMALL, config, lbandit, tables, write

import lbandit_cli as lb

CLASS = """
import numpy as np
SIZE = {size}

class Mine:
    def __init__(self, dimension, horizon, loss_bound, rng):
        self.dimension = dimension
    def act(self):
        return np.full(self.dimension, length())
    def observe(self, loss):
        pass

def length():
    return SIZE
"""


def played(caplog):
    return int([line for line in caplog.messages if "trials played" in line][-1].split()[0])


@pytest.fixture(autouse=True)
def _listening(caplog):
    caplog.set_level(logging.INFO, "lbandit")


@pytest.mark.portable
def test_the_library_and_the_command_give_the_same_bits():
    lbandit(
        "sweep",
        write("c.yaml", SMALL),
        "--grid",
        "horizon=1e2,3e2",
        "--set",
        "dimension=2",
        "--out",
        "a",
    )
    keywords = {"grid": {"horizon": np.array([1e2, 3e2])}, "overrides": {"dimension": np.int64(2)}}
    results = lb.sweep(config(name="c"), out="b", seeds=range(3), **keywords)
    assert tables("a") == tables("b")
    assert Path("a/regret.png").read_bytes() == Path("b/regret.png").read_bytes()
    expected = pd.read_csv(
        "a/curves.csv", converters=dict.fromkeys(("regret", "learner_loss", "action_norm"), float)
    )
    pd.testing.assert_frame_equal(results.curves, expected, check_exact=True, check_dtype=False)
    assert repr(lb.load("a")) == repr(results) and "median regret" in results._repr_html_()


def test_it_leaves_the_caller_alone(capsys):
    import matplotlib

    write("mine.py", CLASS.format(size=0.5))
    handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
    settings, path = dict(dict.items(matplotlib.rcParams)), list(sys.meta_path)
    found = []
    mine = config(learners={"=mine": {"kind": "python", "class": "mine:Mine"}})
    thread = threading.Thread(target=lambda: found.append(lb.run(mine)))  # No signal is set there.
    thread.start(), thread.join()
    found[0].plot(style="icml")
    assert os.listdir() == ["mine.py"] and found[0].path is None and not capsys.readouterr().out
    assert "mine" not in sys.modules and sys.meta_path == path
    assert handlers == [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
    assert settings == dict(dict.items(matplotlib.rcParams))
    assert set(pickle.loads(pickle.dumps(found[0])).trials.learner) == {"=mine"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"config": 5}, "a path or a dict"),
        ({"config": config(horizon=object())}, "horizon: must be a number"),
        ({"config": config(), "overrides": {"learners.our.spread": 1}}, "did you mean 'ours'"),
        ({"config": config(), "jobs": 0}, "jobs"),
        ({"config": config(), "trace": True}, "out"),
    ],
)
def test_bad_input_raises(arguments, words):
    with pytest.raises(lb.InputError, match=words):
        lb.run(**arguments)


def cell(size):
    """The class as a notebook holds it: with no file, and in __main__."""
    exec(
        compile(CLASS.format(size=size), f"<cell {os.urandom(4).hex()}>", "exec"),
        names := {"__name__": "__main__"},
    )
    return names["Mine"]


def test_a_class_from_a_cell_is_replayed_only_after_an_edit(caplog):
    def largest(size):
        learners = {"mine": cell(size), "idle": "zero"}
        results = lb.run(config(learners=learners), out="a", jobs=2, plot=False)
        return results.trials.max_action_norm[0] ** 2 / 3, played(caplog)

    assert [largest(0.5), largest(0.5), largest(2)] == [
        pytest.approx(x) for x in [(0.25, 6), (0.25, 0), (4, 3)]
    ]


def test_a_failed_trial_raises_with_the_rest():
    with pytest.raises(lb.RunError, match="mine, seed 0 and 2 more: round 1") as caught:
        lb.run(config(learners={"mine": cell("None"), "idle": "zero"}))
    assert list(caught.value.results.summary.trials) == [0, 3]
    assert len(caught.value.results.failures) == 3


def test_what_the_caller_imported_is_what_runs_and_reload_is_heard(caplog, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    write("edited.py", CLASS.format(size=1)), write("second.py", CLASS.format(size=3))
    first = lb.make_learner({"kind": "python", "class": "edited:Mine"}, 1, 10)
    lb.make_learner({"kind": "python", "class": "second:Mine"}, 1, 10)
    assert pickle.loads(pickle.dumps(first)).act() == 1
    module = sys.modules["edited"]
    write("edited.py", CLASS.format(size=2))
    for expected in (1, 2):
        results = lb.run(config(dimension=1, learners={"a": module.Mine}), out="a", plot=False)
        assert (results.trials.max_action_norm[0], played(caplog)) == (expected, 3)
        importlib.reload(module)
    assert lb.make_learner({"kind": "python", "class": "edited:Mine"}, 1, 10).act() == 2
    del sys.modules["edited"], sys.modules["second"]


def test_code_that_cannot_be_identified_is_never_reused(caplog):
    mine = cell(1)
    mine.hidden = {}.keys()  # cloudpickle sends it, but it cannot be described.
    for _ in range(2):
        lb.run(config(learners={"a": mine}), out="a", plot=False)
        assert played(caplog) == 3 and "cannot be noticed" in caplog.text


SCRIPT = (
    CLASS.format(size=0.5)
    + f"""
import lbandit_cli as lb
print("once", flush=True)
print(lb.run({config()!r} | {{"learners": {{"mine": Mine}}}}, jobs=2, quiet=True).trials.shape[0])
"""
)


@pytest.mark.portable
def test_a_script_with_no_main_guard():
    done = subprocess.run([sys.executable, write("s.py", SCRIPT)], capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (["once", "3"], "")


def test_an_interrupted_call_keeps_its_trials(caplog, monkeypatch):
    from lbandit_cli.experiment.progress import ProgressBar

    def interrupt(self, events, show=ProgressBar.show):
        show(self, events)
        if self.ended:
            raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(ProgressBar, "show", interrupt)
        lb.run(config(horizon=1e6), out="a", jobs=1)
    lb.run(config(horizon=1e6), out="a", plot=False)
    assert 0 < played(caplog) < 6


def test_make_learner_takes_numpy_values():
    stack = {
        "kind": "corral",
        "switches": np.int64(2),
        "radius": np.float32(0.5),
        "pool": np.str_("pruned"),
    }
    assert lb.make_learner(stack, np.int32(2), np.float64(10)).stack["switches"] == 2
    assert lb.make_learner({"kind": "python", "class": cell(1), "options": {}}, 1, 10).act() == 1


def test_both_names_of_the_library_hold_the_same_objects():
    short = importlib.import_module("lbandit")
    assert short.__version__ == lb.__version__ and dir(short) == dir(lb)
    assert all(getattr(short, name) is getattr(lb, name) for name in lb.__all__)


def test_a_class_that_imports_the_library_keeps_no_copy_of_it():
    write(
        "wrapper.py",
        "import lbandit\nclass Wrapper:\n"
        "    def __init__(self, dimension, horizon, **_):\n"
        "        self.inner = lbandit.make_learner('path_adaptive', dimension, horizon)\n"
        "    def act(self): return self.inner.act()\n"
        "    def observe(self, loss): self.inner.observe(loss)\n",
    )
    mine = {"a": {"kind": "python", "class": "wrapper:Wrapper"}}
    lb.run(config(learners=mine), seeds=1, out="a", plot=False)
    assert [path.name for path in Path("a/code").rglob("*.py")] == ["wrapper.py"]


def test_init_check_and_list_give_what_the_commands_print():
    assert lb.init("learner") == [Path("learner.yaml"), Path("my_learner.py")]
    lb.init()
    for text, arguments in [
        (lb.check("switching.yaml", seeds=3), ["check", "switching.yaml", "--seeds", 3]),
        (lb.list_kinds(), ["list"]),
        (lb.list_kinds("ucb"), ["list", "ucb"]),
        (lb.list_kinds(all=True), ["list", "--all"]),
        (lb.list_examples(), ["init", "--list"]),
    ]:
        assert f"{text!r}\n" == lbandit(*arguments).stdout
    with pytest.raises(lb.InputError, match="horizon"):
        lb.check(config(horizon=0))


@pytest.mark.parametrize(
    "function",
    [getattr(lb, name) for name in lb.__all__ if not name.endswith("Error")]
    + [lb.Results.plot, lb.Results.compare],
    ids=lambda function: function.__name__,
)
def test_help_explains_every_parameter_and_none_is_untyped(function):
    headings = re.findall(r"^([\w, ]+)\n    \S", inspect.getdoc(function), re.MULTILINE)
    parameters = {k: p for k, p in inspect.signature(function).parameters.items() if k != "self"}
    assert set(parameters) <= set(", ".join(headings).split(", "))
    assert not [k for k, p in parameters.items() if p.annotation in (p.empty, typing.Any)]


def test_every_table_is_declared_for_editors():
    written = {path.stem for path in ROOT.glob("tests/fixtures/format_*/*/*.csv")}
    assert written <= set(lb.Results.__annotations__)


def test_an_error_names_the_keyword_in_python_and_the_flag_on_the_command_line():
    lb.run(config(), out="a", plot=False)
    with pytest.raises(lb.InputError, match="another `out`, or replace them with force=True$"):
        lb.run(config(horizon=50), out="a")
    done = lbandit("run", "a/config.yaml", "--set", "horizon=50", "--out", "a", status=2)
    assert done.stderr.endswith("another --out, or replace them with --force\n")
    with pytest.raises(lb.InputError, match="^band='wide': "):
        lb.load("a").plot(band="wide")


def test_no_message_below_the_command_spells_a_flag_by_hand():
    for path in set(ROOT.glob("lbandit_cli/**/*.py")) - set(ROOT.glob("lbandit_cli/cli/*.py")):
        text = re.sub(
            r'""".*?"""|spelled\(.*?\)\n|# .*?\n', "", path.read_text("utf-8"), flags=re.DOTALL
        )
        assert not re.search(r"--[a-z]", text), path
