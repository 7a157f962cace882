"""What differs between laptops, notebooks, containers and clusters."""

import errno
import fcntl
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from filelock import FileLock
from support import ROOT, SMALL, config, lbandit, start_lbandit, tables, wait_for, write

import lbandit_cli as lb
from lbandit_cli.common import limits, sources
from lbandit_cli.kernels.compiler import cache
from lbandit_cli.learners.base import Wrapper

THREADED = """
import concurrent.futures
pool = concurrent.futures.ThreadPoolExecutor(1)
pool.submit(int).result()  # As JAX starts its threads at import. A fork would not have them.

class Mine:
    def __init__(self, dimension, horizon, loss_bound, rng):
        self.action = pool.submit(rng.random, dimension).result(timeout=20)
    def act(self):
        return self.action
    def observe(self, loss):
        pass
"""
MINE = SMALL + "  mine: {kind: python, class: 'mine:Mine'}\n"


def test_a_module_that_starts_threads_and_jupyters_backend():
    write("mine.py", THREADED)
    env = {"MPLBACKEND": "module://no_such_backend.inline"}
    lbandit("run", write("c.yaml", MINE), env=env)
    assert Path("results/c/regret.png").exists()
    lbandit("plot", "results/c", env=env | {"MPLBACKEND": "nonsense"})


def test_ctrl_c_while_a_worker_starts_prints_no_traceback():
    write("mine.py", THREADED)
    with start_lbandit("run", write("c.yaml", MINE), "--set", "horizon=1e9") as process:
        wait_for(psutil.Process(process.pid).children)
        os.killpg(process.pid, signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=60)[1] and process.returncode == 130


def test_a_failed_figure_costs_no_summary():
    write("without/matplotlib.py", "raise ImportError('broken')")
    done = lbandit("run", write("c.yaml", SMALL), env={"PYTHONPATH": "without"})
    assert "median regret" in done.stdout and "regret.png was not drawn" in done.stderr


@pytest.mark.portable
@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
def test_a_file_system_without_locks(code, monkeypatch, caplog):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", refuse)
    for seeds in (2, 3):
        assert len(lb.run(config(), out="a", seeds=seeds, plot=False).trials) == 2 * seeds
    assert "has no locks" in caplog.text


@pytest.mark.portable
def test_a_second_process_is_refused():
    lb.run(config(), out="a", plot=False)
    with FileLock("a/.lock"), pytest.raises(lb.InputError, match="another lbandit process"):
        lb.run(config(), out="a")


def test_a_cache_lock_that_is_never_released(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_folder", lambda: tmp_path)
    monkeypatch.setattr(cache, "_LOCK_SECONDS", 0.1)
    monkeypatch.setattr(cache, "_waits_for_others", True)
    with FileLock(cache._path(Wrapper).with_suffix(".lock")):
        assert cache._object_code(Wrapper).startswith(b"\x7fELF")


def test_the_digest_of_the_sources_covers_any_edit_and_not_line_ends():
    subprocess.run(["cp", "-r", ROOT / "lbandit_cli", "."], check=True)
    for name, edit, is_same in [
        ("game/loop.py", lambda text: text.replace(b"\n", b"\r\n"), True),
        ("common/limits.py", lambda text: text.replace(b"1e-9", b"1e-8"), False),
    ]:
        write(f"lbandit_cli/{name}", edit(Path("lbandit_cli", name).read_bytes()))
        assert (sources.digest_of_sources(Path("lbandit_cli")) == sources.SOURCES_DIGEST) == is_same


@pytest.mark.parametrize("variable", ["NUMBA_OPT=0", "NUMBA_DEBUGINFO=1", "NUMBA_BOUNDSCHECK=1"])
def test_numbas_own_switches_on_a_cold_cache(variable):
    code = "import lbandit_cli as lb; a = lb.make_learner('ogd', 1, 4); a.act(); "
    code += "a.observe([1.0]); print(a.act())"
    env = os.environ | dict([variable.split("=")], LBANDIT_CACHE_DIR="cache")
    assert subprocess.check_output([sys.executable, "-c", code], env=env, text=True) == "[-0.5]\n"


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/job/step",
            {"job/cpu.max": "50000 100000", "job/memory.max": "1000", "job/step/memory.max": "max"},
        ),
        (
            "4:cpu,cpuacct:/job\n3:memory:/job",
            {
                "cpu,cpuacct/job/cpu.cfs_quota_us": "100000",
                "cpu,cpuacct/job/cpu.cfs_period_us": "100000",
                "memory/job/memory.limit_in_bytes": "1000",
            },
        ),
    ],
    ids=["v2", "v1"],
)
def test_cgroup_quotas(membership, files, tmp_path, monkeypatch):
    for name, text in files.items():
        write(name, text)
    monkeypatch.setattr(limits, "_MEMBERSHIP", write("membership", membership))
    monkeypatch.setattr(limits, "_CGROUPS", tmp_path)
    assert (limits.usable_cores(), limits.memory_bytes.__wrapped__()) == (1, 1000)


def test_memory_is_counted_for_every_worker(monkeypatch):
    monkeypatch.setattr("lbandit_cli.experiment.runner.memory_bytes", lambda: 1.0)
    with pytest.raises(lb.InputError, match="jobs=2: .* holds 1 at a time"):
        lb.run(config(), jobs=2)


@pytest.mark.parametrize("force", [False, True])
def test_a_table_that_is_open_in_excel_costs_no_other(force, monkeypatch):
    lb.run(config(), out="a", plot=False)
    before, replace = tables("a"), Path.replace

    def unless_open(path, target):
        if "summary.csv" in (path.name, Path(target).name):
            raise PermissionError(errno.EACCES, "in use")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", unless_open)
    with pytest.raises(lb.RunError, match="summary.csv; close the program"):
        lb.run(config(), out="a", seeds=4, force=force)
    assert tables("a") == before and len(lb.load("a").trials) == 6


def test_an_old_python_is_passed_over_or_named():
    write("bin/python3", "#!/bin/sh\n[ $1 = --version ] && echo Python 3.9.6\nexit 1\n").chmod(
        0o755
    )
    script, env = ["/bin/sh", ROOT / "scripts/make_venv.sh", "v"], {"PATH": os.path.abspath("bin")}
    done = subprocess.run(script, env=env, capture_output=True, text=True)
    assert done.returncode == 1 and "3.11 or later" in done.stderr and not Path("v").exists()
    write("bin/python3.12", '#!/bin/sh\n[ $1 = -c ] || echo "$@" > made\n').chmod(0o755)
    subprocess.run(script, env=env, check=True)
    assert Path("made").read_text() == "-m venv --clear v\n"
