"""Run the command in a fork of a process that has imported its libraries already.

Importing them is most of a small run, and the tests make hundreds of runs.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

IS_AVAILABLE = sys.platform == "linux"
_PRELOADED = [
    *("__main__", "warm_command", "lbandit_cli.cli.main", "lbandit_cli.cli.playing"),
    *("lbandit_cli.api.plotting", "llvmlite.binding", "pandas", "scipy.stats"),
]


def _command(arguments, environment, folder):
    from lbandit_cli.cli.main import main

    for descriptor in (1, 2):
        os.dup2(os.open(Path(folder, str(descriptor)), os.O_WRONLY), descriptor)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = ["lbandit", *arguments]
    main()


def run(arguments, timeout):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_PRELOADED)
    with tempfile.TemporaryDirectory() as folder:
        outputs = [Path(folder, name) for name in "12"]
        for path in outputs:
            path.touch()
        process = context.Process(target=_command, args=(arguments, dict(os.environ), folder))
        process.start()
        process.join(timeout)
        if process.exitcode is None:
            process.kill()
            raise subprocess.TimeoutExpired(arguments, timeout)
        texts = (path.read_text("utf-8") for path in outputs)
        return subprocess.CompletedProcess(arguments, process.exitcode, *texts)
