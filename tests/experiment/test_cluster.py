import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from support import SMALL, config, lbandit, start_lbandit, tables, wait_for, write
from test_resume import SLOW

import lbandit_cli as lb
from lbandit_cli.kernels.language.random import Stream, numpy_generator

distributed = pytest.importorskip("distributed")


class Cluster:
    """`dask scheduler` and `dask worker` on loopback, in a folder of their own."""

    def __init__(self):
        self.processes, self.home = [], write("elsewhere/.keep", "").parent.resolve()
        self.start(
            "scheduler",
            "--port",
            "0",
            "--scheduler-file",
            "s.json",
            "--dashboard-address",
            "127.0.0.1:0",
        )
        file = self.home / "s.json"
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False)

    def start(self, *arguments):
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        self.processes.append(subprocess.Popen(command, cwd=self.home, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def add_worker(self, *arguments):
        count = len(self.client.nthreads())
        worker = self.start("worker", self.address, "--no-nanny", "--nthreads", "1", *arguments)
        self.client.wait_for_workers(count + 1, timeout=120)
        return worker


@pytest.fixture
def cluster(_in_an_empty_folder):
    write("c.yaml", SMALL)
    started = Cluster()
    yield started
    started.client.close(timeout=1)
    for process in started.processes:
        process.kill()
        process.wait()


def test_a_sweep_with_no_shared_disk_and_a_worker_killed_midway(cluster):
    write("slow.py", SLOW.format(log=os.path.abspath("log"), hold=os.path.abspath("hold")))
    write("t.csv", "a,b\n" + "0.5,0.25\n-0.125,1\n" * 50)
    write(
        "c.yaml",
        "seeds: 40\nadversary: {losses: {kind: replay, path: t.csv}}\n"
        "learners: {ours: path_adaptive, slow: {kind: python, class: 'slow:Slow'}}",
    )
    lbandit("sweep", "c.yaml", "--out", "local", "--no-plot")
    log, hold = write("log", ""), write("hold", "")
    doomed = cluster.add_worker()
    with start_lbandit("sweep", "c.yaml", "--scheduler", cluster.address, "--no-plot") as process:
        wait_for(lambda: log.stat().st_size >= 10)
        for name in ("slow.py", "t.csv"):  # The next worker can get them from the cluster only.
            Path(name).unlink()
        cluster.add_worker()
        doomed.kill()
        hold.unlink()
        assert "80 trials played" in process.communicate(timeout=120)[1]
    assert tables("results/c") == tables("local")


def test_rates_agree_and_ctrl_c_frees_the_worker(cluster):
    cluster.add_worker()
    remote = ["c.yaml", "--scheduler", cluster.address, "--no-plot"]
    with start_lbandit("sweep", *remote, "--set", "horizon=1e12", "--out", "endless") as process:
        wait_for(lambda: any(cluster.client.processing().values()))
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    assert lbandit("rates", *remote).stdout == lbandit("rates", "c.yaml", "--out", "b").stdout


def test_a_lost_scheduler_is_reported(cluster):
    with start_lbandit("sweep", "c.yaml", "--scheduler", cluster.address) as process:
        next(line for line in process.stderr if "Waiting for a worker" in line)
        cluster.processes[0].kill()
        message = process.communicate(timeout=120)[1]
    assert process.returncode == 1 and cluster.address in message and "Traceback" not in message


def test_a_worker_with_another_version_is_refused(cluster):
    cluster.add_worker(
        "--preload", "from lbandit_cli.common import version; version.__version__ = '0.0.1'"
    )
    done = lbandit("sweep", "c.yaml", "--scheduler", cluster.address, status=2)
    assert "has lbandit 0.0.1" in done.stderr and not Path("results").exists()


def test_an_unreachable_scheduler_and_a_missing_extra():
    write("c.yaml", SMALL)
    with contextlib.closing(socket.socket()) as unused:
        unused.bind(("127.0.0.1", 0))
        arguments = ["sweep", "c.yaml", "--scheduler", f"tcp://127.0.0.1:{unused.getsockname()[1]}"]
        assert "no Dask scheduler answers" in lbandit(*arguments, status=2).stderr
        write("without/distributed.py", "raise ImportError")
        assert "[cluster]" in lbandit(*arguments, status=2, env={"PYTHONPATH": "without"}).stderr
    assert not Path("results").exists()


def test_only_the_trial_that_kills_its_worker_is_blamed(cluster):
    class Killer:  # Local, so that it travels as a class from a notebook does.
        def __init__(self, dimension, horizon, loss_bound, rng, deadly):
            self.action = rng.random(dimension)
            if self.action[0] == deadly:
                os._exit(1)

        def act(self):
            return self.action

        def observe(self, loss):
            pass

    deadly = numpy_generator(1, Stream.LEARNER).random()
    cluster.client.run_on_scheduler(
        lambda dask_scheduler: setattr(dask_scheduler, "allowed_failures", 0)
    )
    cluster.start("worker", cluster.address, "--nthreads", "1")
    learners = {"a": {"kind": "python", "class": Killer, "options": {"deadly": deadly}}}
    with pytest.raises(lb.RunError) as caught:
        lb.sweep(config(seeds=6, learners=learners), scheduler=cluster.address)
    assert list(caught.value.results.failures.seed) == [1]
    assert list(caught.value.results.trials.seed) == [0, 2, 3, 4, 5]


def test_a_slow_fetch_is_waited_for_and_tuning_runs_there(cluster, monkeypatch):
    cluster.add_worker()
    result, asked = distributed.Future.result, []

    def slowly(future, timeout=None):
        asked.append(future.key)
        if timeout is not None:
            raise TimeoutError
        return result(future)

    monkeypatch.setattr(distributed.Future, "result", slowly)
    tuned = config(tune={"ours": {"spread": [0.1, 1]}})
    assert lb.sweep(tuned, scheduler=cluster.address).summary.equals(lb.sweep(tuned).summary)
    assert len(asked) == len(set(asked)) > 0
