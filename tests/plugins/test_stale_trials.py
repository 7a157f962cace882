"""What runs is the code as it is now, and a result folder keeps it."""

import functools
import shutil
import sys
from pathlib import Path

import pytest
from support import config, lbandit, write

import lbandit_cli as lb
from lbandit_cli.config.loading import load_experiment
from lbandit_cli.plugins.fingerprint import Fingerprint
from lbandit_cli.plugins.user_code import UserCode

CONFIG = """
horizon: 50
dimension: 1
seeds: 2
adversary: {losses: {kind: stochastic, gap: 1}, comparator: {kind: explicit, vectors: [[1]]}}
learners:
  a: {kind: python, class: "mine:A"}
"""


def learner(head="", act="return [0.5]", init="pass", observe="pass"):
    return (
        f"{head}\nclass A:\n    def __init__(self, dimension, horizon, loss_bound, rng, seen=[]):"
        f" {init}\n    def act(self): {act}\n    def observe(self, loss): {observe}\n"
    )


def digest_now():
    return load_experiment("project/c.yaml").code.digests["mine:A"]


def put(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    write(name, text)


@pytest.mark.parametrize(
    ("helper", "on_path", "head"),
    [
        ("lib/helper.py", "lib", "import helper"),
        ("lib/helper.py", "lib", "def later():\n    from helper import SIZE"),
        ("lib/helper.py", "lib", "import importlib; importlib.import_module('hel' + 'per')"),
        ("lib/helper.py", "none", "import sys; sys.path.append('lib'); import helper"),
        ("site-packages/unversioned/__init__.py", "site-packages", "import unversioned"),
    ],
)
def test_an_edit_anywhere_on_the_path_is_noticed(monkeypatch, helper, on_path, head):
    put("project/c.yaml", CONFIG), put("project/mine.py", learner(head)), put(helper, "SIZE = 1")
    monkeypatch.syspath_prepend(Path(on_path).resolve())
    first, again = digest_now(), digest_now()
    put(helper, "SIZE = 2")
    assert first == again != digest_now()
    sys.modules.pop("unversioned", None)


def test_a_worker_that_lives_on_plays_each_runs_own_code(monkeypatch):
    def as_a_worker_loads(code, name):
        code.add(name, [Path("project")])
        return UserCode(**code.__getstate__()).load(name)

    class Passed:
        size = 0.0

    found = []
    for Passed.size in (0.1, 0.5, 0.1):
        code = UserCode()
        found.append(as_a_worker_loads(code, code.hold(Passed)))
    assert [owner.size for owner in found] == [0.1, 0.5, 0.1]

    monkeypatch.syspath_prepend(Path().resolve())
    for size in (1, 2):
        write("editable.py", f"class A:\n    size = {size}\n")
        assert as_a_worker_loads(UserCode(), "editable:A").size == size


class Scaled:
    def __init__(self, function, factor):
        functools.update_wrapper(self, function)
        self.factor = factor

    def __call__(self, x):
        return self.factor * self.__wrapped__(x)


def scaled(function, factor):
    return functools.wraps(function)(lambda x: factor * function(x))


def with_partial(function, factor):
    return functools.update_wrapper(functools.partial(function, factor), function)


@pytest.mark.parametrize("wrap", [Scaled, scaled, with_partial])
def test_the_state_of_a_wrapper_counts(wrap):
    owners = [type("A", (), {"helper": wrap(shutil.copy, factor)}) for factor in (1, 1, 2)]
    first, same, other = (Fingerprint(owner).digest for owner in owners)
    assert first == same != other


@pytest.mark.parametrize("last_round", [1, 500])
def test_state_that_leaks_between_trials_gets_a_warning(last_round):
    init = "self.seen, self.round, self.size = seen, 0, 1 / (1 + len(seen))"
    observe = f"self.round += 1; self.seen += [0] * (self.round == {last_round})"
    write("mine.py", learner(init=init, act="return [self.size]", observe=observe))
    write("c.yaml", CONFIG.replace("50", "500"))
    done = lbandit("run", "c.yaml", "--jobs", 1, "--no-plot", "--quiet")
    assert done.stderr.count("mine:A plays differently") == 1


def test_a_folder_runs_again_from_anywhere_and_loads_without_its_code():
    put("project/c.yaml", CONFIG), put("project/sizes/small.py", "SIZE = 0.25")
    put("project/mine.py", learner("from sizes.small import SIZE", "return [SIZE]"))
    first = lb.run("project/c.yaml", out="project/out", jobs=1, plot=False)
    put("project/sizes/small.py", "SIZE = 1")
    assert "has been edited" in load_experiment("project/out/config.yaml").warnings[0]
    shutil.move("project/out", "handed"), shutil.rmtree("project")
    again = lb.run("handed/config.yaml", jobs=1)
    assert list(again.trials.regret) == list(first.trials.regret) == [37.5, 37.5]
    write("handed/code/mine.py", "raise SystemExit")
    assert len(lb.load("handed").trials) == 2


def test_a_folder_keeps_a_class_that_was_passed():
    class Passed:
        def __init__(self, **game):
            pass

        def act(self):
            return [0.5, 0, 0]

        def observe(self, loss):
            pass

    first = lb.run(config(learners={"a": Passed}), out="out", jobs=1, plot=False)
    assert "class Passed" in Path("out/code/test_stale_trials.py").read_text()
    assert list(lb.run("out/config.yaml", jobs=1).trials.regret) == list(first.trials.regret)


def test_a_missing_module_in_a_sweep_is_an_error_of_the_config():
    write("c.yaml", CONFIG + "sweep: {horizon: [10, 20]}")
    assert "found no module 'mine'" in lbandit("check", "c.yaml", status=2).stderr


def test_files_are_flushed_and_a_talkative_start_is_harmless():
    write("c.yaml", CONFIG), put("custom/sitecustomize.py", "print('hello', end='')")
    observe = "self.log.write('x')"
    write("mine.py", learner("LOG = open('log', 'a')", init="self.log = LOG", observe=observe))
    env = {"PYTHONPATH": str(Path("custom").resolve()), "PYTHONUNBUFFERED": "1"}
    done = lbandit("run", "c.yaml", "--jobs", 1, "--no-plot", env=env)
    assert "hello" in done.stderr and "plays differently" not in done.stderr
    assert len(Path("log").read_text()) == 50 * (2 + 3)  # Two trials, and three repeats.


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
def test_a_killed_worker_is_noticed_though_its_child_holds_the_pipe():
    act = "os.kill(os.getpid(), 9) if os.fork() else linger()"
    linger = "def linger():\n    while os.path.exists('c.yaml'): time.sleep(0.1)\n    os._exit(0)"
    write("c.yaml", CONFIG), write("mine.py", learner(f"import os, time\n{linger}", act))
    try:
        with pytest.raises(lb.RunError, match="died twice"):
            lb.run("c.yaml", seeds=1, jobs=1)
    finally:
        Path("c.yaml").unlink()
