import os
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
from support import COMMAND, ROOT, SMALL, lbandit, tables, wait_for, write

STEP = """
import sys
from lbandit_cli import make_learner
learner = make_learner({"kind": "ogd", "step": 0.5}, 1, 10)
learner.act(), learner.observe([1.0])
print(learner.act()[0], "numba" in sys.modules)
"""
IDLE = SMALL.replace("  ours: {kind: path_adaptive}\n", "")


def start_cold(out, jobs):
    arguments = ["run", write("c.yaml", IDLE), "--no-plot", "--out", out, "--jobs", str(jobs)]
    env = os.environ | {"LBANDIT_CACHE_DIR": "cache"}
    return psutil.Popen([*COMMAND, *arguments], env=env, stdout=subprocess.DEVNULL)


def step(prelude="", **env):
    command = [sys.executable, "-B", "-c", prelude + STEP]
    done = subprocess.run(command, env=os.environ | env, capture_output=True, text=True, check=True)
    return done.stdout.split()


def test_a_cold_sweep_compiles_once_and_a_second_one_not_at_all():
    write("c.yaml", SMALL)
    env = {"LBANDIT_CACHE_DIR": "cache"}
    said = lbandit("sweep", "c.yaml", "--jobs", 2, "--no-plot", env=env).stderr
    assert said.count("Compiling") == 1
    written = {path: path.stat().st_mtime_ns for path in Path("cache").rglob("*.o")}
    assert f"/{len(written)} parts compiled" in said
    other = ["--set", "dimension=9", "--set", "horizon=77", "--set", "learners.ours.epsilon=3"]
    assert "Compiling" not in lbandit("run", "c.yaml", "--out", "b", *other, env=env).stderr
    assert written == {path: path.stat().st_mtime_ns for path in Path("cache").rglob("*.o")}


def test_an_edit_to_a_helper_in_another_file_and_a_damaged_file_are_both_noticed():
    shutil.copytree(ROOT / "lbandit_cli", "lbandit_cli")
    assert step(LBANDIT_CACHE_DIR="cache") == ["-0.5", "True"]
    assert step(LBANDIT_CACHE_DIR="cache") == ["-0.5", "False"]
    next(Path("cache").rglob("GradientDescent-*.o")).write_bytes(b"torn")
    assert step(LBANDIT_CACHE_DIR="cache") == ["-0.5", "True"]
    other = Path("lbandit_cli/kernels/language/random.py")
    other.write_text(other.read_text().replace("_TIE = 1e-12", "_TIE = 1e-11"))
    assert step(LBANDIT_CACHE_DIR="cache") == ["-0.5", "False"]
    helper = Path("lbandit_cli/kernels/language/vectors.py")
    helper.write_text(helper.read_text().replace("out[0] += factor", "out[0] += 0.5 * factor"))
    assert step(LBANDIT_CACHE_DIR="cache") == ["-0.25", "True"]


def test_the_cache_falls_back_when_home_cannot_be_written():
    blocked = str(write("a_file", "").resolve() / "below")  # Not even root can write there.
    env = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "LBANDIT_CACHE_DIR"), blocked)
    assert step(**env, TMPDIR=os.getcwd()) == ["-0.5", "True"]
    assert step(**env, TMPDIR=os.getcwd()) == ["-0.5", "False"]


def test_a_kill_while_compiling_and_two_runs_at_once_leave_a_cache_that_works():
    killed = start_cold("a", jobs=1)
    wait_for(lambda: list(Path("cache").rglob("*.lock")))
    (worker,) = killed.children()
    killed.kill(), worker.kill(), killed.wait()
    first, second = start_cold("a", jobs=1), start_cold("b", jobs=1)
    assert first.wait() == second.wait() == 0
    lbandit("run", "c.yaml", "--no-plot", "--out", "usual")
    assert tables("a") == tables("b") == tables("usual")


def test_a_worker_that_dies_while_compiling_costs_no_trial():
    run = start_cold("a", jobs=1)
    wait_for(lambda: list(Path("cache").rglob("*.lock")))
    run.children()[0].kill()
    assert run.wait() == 0


def test_a_full_disk_leaves_a_torn_file_that_is_made_again():
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert step(limit, LBANDIT_CACHE_DIR="cache") == ["-0.5", "True"]
    assert {path.stat().st_size for path in Path("cache").rglob("*.o")} == {100}
    assert step(LBANDIT_CACHE_DIR="cache") == ["-0.5", "True"]


def test_a_compiler_that_is_edited_after_the_import_leaves_nothing_in_the_cache():
    shutil.copytree(ROOT / "lbandit_cli", "lbandit_cli")
    edit = "open('lbandit_cli/kernels/compiler/lowering.py', 'a').write('# edited')"
    assert step(f"import lbandit_cli.kernels; {edit}", LBANDIT_CACHE_DIR="cache")[0] == "-0.5"
    assert not list(Path("cache").rglob("*.o"))
