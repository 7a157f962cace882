import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import warm_command
import yaml

from lbandit_cli.adversaries import COMPARATORS, LOSSES
from lbandit_cli.adversaries.specs import GameSpec
from lbandit_cli.config.loading import load_experiment
from lbandit_cli.experiment.trial import Payload, play_job
from lbandit_cli.game.outcome import Recording
from lbandit_cli.game.play import play
from lbandit_cli.learners import LEARNERS
from lbandit_cli.learners.plan import plan_stack

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-P", "-m", "lbandit_cli"]
PRUNED = {"kind": "switch_adaptive", "pool": "pruned"}

# Options for the kinds that cannot stand alone.
REQUIRED = {
    "uniform_sampling": {"of": ["pablo", "corral"]},
    "scale_direction": {"scale": "coin_betting", "direction": "barrier_descent"},
    "perturbation": {"of": "ogd"},
    "detect": {"of": "kl_ucb"},
    "master": {"of": "ucb"},
    "exp4": {"of": ["exp3s", {"kind": "exp3s", "switches": 7}]},
    "probing": {"scale": "coin_betting", "direction": "ader"},
    "sum": {"of": ["mirror_descent", "ader"]},
    "bandit_over_bandit": {"of": ["exp3s", "corral"]},
    "log_barrier_corral": {"of": ["bandit_gradient", {"kind": "corral", "pool": "pruned"}]},
}
_APART = ("python", "mixture_betting", "multiscale")  # The last two work in one dimension only.
_STACKS = {k: {"kind": k, **REQUIRED.get(k, {})} for k in LEARNERS.kinds if k not in _APART}
BUILT_IN = {k: stack for k, stack in _STACKS.items() if "vectors" in LEARNERS.kinds[k].plays}
ON_ARMS = {k: stack for k, stack in _STACKS.items() if "arms" in LEARNERS.kinds[k].plays}
for _kind in ("uniform_sampling", "bandit_over_bandit", "log_barrier_corral"):
    ON_ARMS[_kind] = {"kind": _kind, "of": ["ucb", "exp3s"]}

SMALL = """\
horizon: 300
dimension: 3
seeds: 3
points: 10
adversary:
  comparator: {kind: switching, switches: 2}
  losses: {kind: stochastic, gap: 0.4}
learners:
  ours: {kind: path_adaptive}
  idle: zero
"""


def config(**changed):
    return yaml.safe_load(SMALL) | changed


def game(stack, d=4, horizon=10_000, seed=0, *, switches=0, gap=0.3, points=1, **more):
    comparator = more.pop("comparator", {"kind": "switching", "switches": switches})
    losses = more.pop("losses", {"kind": "stochastic", "gap": gap})
    table, bound = more.pop("table", None), more.pop("loss_bound", 1.0)
    if table is not None:
        losses, (horizon, d) = {"kind": "replay", "path": "unused"}, table.shape
    noise, losses = more.pop("noise", 0.0), LOSSES.parse(losses)
    recording = Recording(
        points, hindsight=more.pop("hindsight", ()), record=more.pop("record", False)
    )
    spec = GameSpec(d, horizon, bound, COMPARATORS.parse(comparator), losses, noise=noise)
    plan = plan_stack(LEARNERS.parse(stack), spec)
    return play(plan, spec.seeded(seed, table=table), recording, **more)


def traced(*arguments, **options):
    """The outcome, and the actions, losses, comparators and feedback of every round."""
    blocks = []
    outcome = game(*arguments, on_trace=lambda rows: blocks.append(rows.copy()), **options)
    rows = np.vstack(blocks)
    return outcome, *np.split(rows[:, :-1], 3, axis=1), rows[:, -1]


def step_through(learner, losses):
    actions = []
    for loss in losses:
        actions.append(learner.act())
        learner.observe(loss if learner.feedback == "full" else float(loss @ actions[-1]))
    return np.array(actions)


def two_phases(first, second, rounds_each):
    return np.repeat([first, second], rounds_each, axis=0).astype(float)


def lbandit(*arguments, status=0, env=None, **options):
    """With `env` or other options, in a fresh interpreter."""
    arguments = [str(argument) for argument in arguments]
    if warm_command.IS_AVAILABLE and env is None and not options:
        done = warm_command.run(arguments, timeout=240)
    else:
        done = subprocess.run(
            [*COMMAND, *arguments],
            capture_output=True,
            encoding="utf-8",
            env=os.environ | (env or {}),
            timeout=240,
            **options,
        )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stderr
    return done


def start_lbandit(*arguments):
    return subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return Path(name)


def tables(folder):
    """The exact text of a folder's tables, but for the time that trials took."""
    trials = pd.read_csv(Path(folder, "trials.csv"), dtype=str).drop(columns="seconds")
    return [trials.to_csv(), *(Path(folder, n).read_text() for n in ("summary.csv", "curves.csv"))]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


PROBLEM_1 = [[0.9, 0.5, 0.3], [0.9, 0.2, 0.3], [0.1, 0.2, 0.3], [0.1, 0.7, 0.3], [0.1, 0.7, 0.5]]


def on_arms(learners, means=PROBLEM_1, horizon=500, **adversary):
    """A config on Bernoulli arms, but for what `adversary` changes."""
    theta = {"kind": "explicit", "vectors": means}
    adversary = {"arms": "axes", "losses": "bernoulli", "theta": theta} | adversary
    game = {"horizon": horizon, "dimension": len(means[0]), "seeds": 3, "points": 10}
    return game | {"adversary": adversary, "learners": learners}


def trials(given, seeds=(0,), **listeners):
    """The outcomes of a config's first learner, played in this process."""
    experiment = load_experiment(given)
    job, payload = experiment.distinct_jobs()[0], Payload.of(experiment)
    return [play_job(job, job.plan(), seed, payload, **listeners) for seed in seeds]


def traced_trial(given, seed=0):
    """The outcome, and the rows of its trace."""
    blocks = []
    (outcome,) = trials(given, [seed], on_trace=lambda rows: blocks.append(rows.copy()))
    return outcome, np.vstack(blocks)
