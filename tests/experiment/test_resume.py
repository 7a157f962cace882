import contextlib
import os
import resource
import signal
import sqlite3
from pathlib import Path

import pandas as pd
import psutil
import pytest
from support import SMALL, has_ended, lbandit, start_lbandit, tables, wait_for, write

from lbandit_cli.config import experiment
from lbandit_cli.config.loading import load_experiment

# Logs each trial that it starts, once. From the tenth on, it waits for as long as `hold` exists.
SLOW = """
import os, time

STARTED = set()

class Slow:
    def __init__(self, dimension, horizon, loss_bound, rng):
        self.action = rng.standard_normal(dimension)
        with open({log!r}, "a") as log:
            log.write("" if self.action[0] in STARTED else "x")
        STARTED.add(self.action[0])
        while os.path.getsize({log!r}) >= 10 and os.path.exists({hold!r}):
            time.sleep(0.01)

    def act(self):
        return self.action

    def observe(self, loss):
        pass
"""
SWEEP = ["sweep", "c.yaml", "--no-plot", "--jobs", 2]


@pytest.fixture(autouse=True)
def _config(_in_an_empty_folder):
    write("c.yaml", SMALL)


def played(*arguments):
    return int(lbandit(*SWEEP, *arguments).stderr.split(" trials played")[0].split()[-1])


@contextlib.contextmanager
def held_sweep():
    """A sweep of 20 trials, in which nine have finished and both workers are busy."""
    write("slow.py", SLOW.format(log=os.path.abspath("log"), hold=os.path.abspath("hold")))
    learner = "  slow: {kind: python, class: 'slow:Slow'}\n"
    write("c.yaml", SMALL.split("  ours")[0].replace("seeds: 3", "seeds: 20") + learner)
    lbandit(*SWEEP, "--out", "unbroken")
    log, hold = write("log", ""), write("hold", "")
    with start_lbandit(*SWEEP) as process:
        try:
            for line in process.stderr:
                if "9/20" in line or "8/20" in line:
                    break
            wait_for(lambda: log.stat().st_size >= 10)
            yield process, int(line.split("/20")[0][-1]), hold
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.parametrize(
    ("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 130), (signal.SIGKILL, -9)]
)
def test_after_a_signal_nothing_is_lost_and_nobody_is_left(number, status):
    with held_sweep() as (process, finished, hold):
        workers = psutil.Process(process.pid).children(recursive=True)
        assert "another lbandit process" in lbandit(*SWEEP, "--force", status=2).stderr
        assert "unfinished" in lbandit("plot", "results/c", status=2).stderr
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        assert process.wait(60) == status
        wait_for(lambda: all(map(has_ended, workers)))
        assert len(workers) == 2 and "Traceback" not in process.stderr.read()
        hold.unlink()
    assert played() == 20 - finished
    assert tables("results/c") == tables("unbroken")


def test_a_killed_worker_costs_no_trial():
    with held_sweep() as (process, _, hold):
        psutil.Process(process.pid).children()[0].kill()
        hold.unlink()
        process.communicate(timeout=120)
        assert process.returncode == 0
    assert tables("results/c") == tables("unbroken")


def test_ctrl_c_stops_a_compiled_trial_that_would_take_days():
    with start_lbandit("run", "c.yaml", "--set", "horizon=1e12") as process:
        next(line for line in process.stderr if "trials" in line)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(60) == 130


@pytest.mark.parametrize(
    ("limit", "points"), [(60_000, 10), (300_000, 300)], ids=["store", "tables"]
)
def test_a_full_disk(limit, points):
    arguments = [
        "--set",
        f"points={points}",
        "--seeds",
        15,
        "--set",
        f"learners={{{'long' * 30}: zero}}",
    ]
    lbandit(*SWEEP, *arguments, "--out", "unbroken")

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    done = lbandit(*SWEEP, *arguments, status=1, preexec_fn=limit_files)
    assert "results/c" in done.stderr and not list(Path("results/c").glob("*.csv*"))
    assert played(*arguments) < 15
    assert tables("results/c") == tables("unbroken")


def test_only_what_is_missing_is_played_and_the_tables_follow_the_config():
    assert [played(), played(), played("--seeds", 5)] == [6, 0, 4]
    assert "stay stored" in lbandit(*SWEEP, "--seeds", 2).stderr
    grid = ["--seeds", 5, "--grid"]
    assert played(*grid, "learners.ours.epsilon=1,2") == 5
    assert played(*grid, "learners.ours.epsilon=3,2") == 5
    assert set(pd.read_csv("results/c/trials.csv")["learners.ours.epsilon"]) == {2, 3}
    lbandit("sweep", "results/c/config.yaml", "--out", "fresh", "--no-plot")
    assert tables("results/c") == tables("fresh")
    assert played(*grid, "learners.ours.epsilon=1,2,3", "--set", "learners.new=pablo") == 5


@pytest.mark.parametrize(
    "change", ["adversary.losses.gap=0.5", "learners.ours.spread=1", "points=3"]
)
def test_a_different_config_needs_force_which_spares_users_files(change):
    lbandit("run", "c.yaml", "--trace")
    own = [
        write(f"results/c/{name}", "mine") for name in ("notes.txt", "rates.csv", "traces/a.csv")
    ]
    before = tables("results/c")
    assert "--force" in lbandit(*SWEEP, "--set", change, status=2).stderr
    assert tables("results/c") == before
    assert played("--set", change, "--force") == 6
    assert tables("results/c") != before and not Path("results/c/regret.png").exists()
    assert all(path.read_text() == "mine" for path in own)
    assert os.listdir("results/c/traces") == ["a.csv"]


def test_a_users_own_config_yaml_is_never_replaced():
    write("config.yaml", SMALL)
    assert (
        "did not write" in lbandit("run", "config.yaml", "--out", ".", "--force", status=2).stderr
    )
    assert Path("config.yaml").read_text() == SMALL


def test_a_changed_data_file_is_a_different_experiment():
    write(
        "c.yaml", "adversary: {losses: {kind: replay, path: t.csv}}\nlearners: {a: pablo}\nseeds: 2"
    )
    write("t.csv", "a,b\n1,2\n3,4\n")
    assert played() == 2
    write("t.csv", "a,b\n1,2\n4,3\n")
    assert "data file" in lbandit(*SWEEP, status=2).stderr


def test_a_damaged_record_is_played_again_and_a_damaged_store_is_named():
    played()
    before = tables("results/c")
    with contextlib.closing(sqlite3.connect("results/c/trials.sqlite")) as store, store:
        store.execute("UPDATE trials SET record = substr(record, 1, 99) WHERE seed = 1")
    assert played() == 2 and tables("results/c") == before
    write("results/c/trials.sqlite", "not a database" * 100)
    assert "trials.sqlite is damaged" in lbandit(*SWEEP, status=2).stderr
    assert played("--force") == 6


def test_tracing_a_finished_run_writes_the_traces():
    played()
    lbandit("run", "c.yaml", "--trace", "--no-plot")
    assert len(os.listdir("results/c/traces")) == 6


def test_a_new_numerics_version_reuses_nothing(monkeypatch):
    before = load_experiment(Path("c.yaml")).distinct_jobs()[0].digest
    monkeypatch.setattr(experiment, "NUMERICS_VERSION", experiment.NUMERICS_VERSION + 1)
    assert load_experiment(Path("c.yaml")).distinct_jobs()[0].digest != before
