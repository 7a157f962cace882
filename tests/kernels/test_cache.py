import os
import shutil
import subprocess
import sys
from pathlib import Path

from support import ROOT, SMALL, lbandit, write

STEP = """
import sys
from lbandit_cli import make_learner
learner = make_learner({"kind": "ogd", "step": 0.5}, 1, 10)
learner.act(), learner.observe([1.0])
print(learner.act()[0], "numba" in sys.modules)
"""


def step(**env):
    command = [sys.executable, "-c", STEP]
    done = subprocess.run(command, env=os.environ | env, capture_output=True, text=True, check=True)
    return done.stdout.split()


def test_a_cold_sweep_compiles_once_and_a_second_one_not_at_all():
    write("c.yaml", SMALL)
    env = {"LBANDIT_CACHE_DIR": "cache"}
    assert (
        lbandit("sweep", "c.yaml", "--jobs", 3, "--no-plot", env=env).stderr.count("Compiling") == 1
    )
    written = {path: path.stat().st_mtime_ns for path in Path("cache").rglob("*.o")}
    other = ["--set", "dimension=9", "--set", "horizon=77", "--set", "learners.ours.epsilon=3"]
    assert "Compiling" not in lbandit("run", "c.yaml", "--out", "b", *other, env=env).stderr
    assert written == {path: path.stat().st_mtime_ns for path in Path("cache").rglob("*.o")}


def test_an_edit_to_a_helper_in_another_file_and_a_damaged_file_are_both_noticed():
    shutil.copytree(ROOT / "lbandit_cli", "lbandit_cli")
    assert step(LBANDIT_CACHE_DIR="cache") == ["-0.5", "True"]
    assert step(LBANDIT_CACHE_DIR="cache") == ["-0.5", "False"]
    next(Path("cache").rglob("*GradientDescent.o")).write_bytes(b"torn")
    assert step(LBANDIT_CACHE_DIR="cache") == ["-0.5", "True"]
    helper = Path("lbandit_cli/kernels/language/vectors.py")
    helper.write_text(helper.read_text().replace("out[0] += factor", "out[0] += 0.5 * factor"))
    assert step(LBANDIT_CACHE_DIR="cache") == ["-0.25", "True"]


def test_the_cache_falls_back_when_home_cannot_be_written():
    blocked = str(write("a_file", "").resolve() / "below")  # Not even root can write there.
    env = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "LBANDIT_CACHE_DIR"), blocked)
    assert step(**env, TMPDIR=os.getcwd()) == ["-0.5", "True"]
    assert step(**env, TMPDIR=os.getcwd()) == ["-0.5", "False"]
