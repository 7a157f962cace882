"""Tune every baseline on every task of the suite, and write lbandit_cli/suite/references.json."""

import json
import logging
import sys
from typing import Any

import lbandit_cli as lb
from lbandit_cli.config.document import parse
from lbandit_cli.config.overrides import key_path, with_value
from lbandit_cli.suite import REFERENCES, SAFETY, SEEDS, Task, load_suite

BUILT_IN = {
    "probe_and_bet": "probe_and_bet",
    "path_adaptive": "path_adaptive",
    "switch_adaptive": {"kind": "switch_adaptive", "pool": "pruned"},
    "pablo": "pablo",
    "static": {"kind": "scale_direction", "scale": "coin_betting", "direction": "barrier_descent"},
    "lin_ucb": "lin_ucb",
}
TUNING_SEEDS = "1000-1002"


def baselines(task: Task) -> dict[str, tuple[dict[str, Any], dict[str, list[Any]]]]:
    """Each one's stack and grid. Balls fit the comparator's length, and steps the losses' size."""
    size = task.game["adversary"]["losses"].get("size", 1)
    ball = {"radius": task.game["counted_norm"]}
    steps = [step / size for step in (0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1)]
    margins = [0.0003, 0.003, 0.03, 0.1, 0.3, 0.6]
    optimistic = ball | {"regularization": size**2}
    memory = {
        "window": [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 100_000],
        "width": [0.001, 0.01, 0.03, 0.1, 0.3, 1, 3],
    }
    return {
        "lin_ucb": (optimistic | {"kind": "lin_ucb"}, memory),
        "lin_ts": (optimistic | {"kind": "lin_ts"}, memory),
        "barrier_descent": (
            ball | {"kind": "barrier_descent"},
            {"base_rate": steps, "clip_margin": margins},
        ),
        "bandit_gradient": (
            ball | {"kind": "bandit_gradient"},
            {"step": steps, "probe_radius": margins},
        ),
        "exp3s": (
            ball | {"kind": "exp3s"},
            {"exploration_rate": margins, "share": [0, 1e-5, 1e-3]},
        ),
        "corral": (
            ball | {"kind": "corral", "pool": "pruned"},
            {"switches": [0, 7, 63, 511, 4095]},
        ),
        "static": (
            BUILT_IN["static"],
            {"direction.base_rate": steps, "direction.clip_margin": margins},
        ),
        "pablo": ({"kind": "pablo"}, {"epsilon": [1, 1e2, 1e4]}),
    }


def losses_by_learner(results: lb.Results, name: str) -> dict[str, list[float]]:
    worst = results.curves.groupby(["learner", "seed"], sort=False).learner_loss.max().clip(lower=0)
    losses = worst if name == SAFETY else results.trials.set_index(["learner", "seed"]).learner_loss
    return {label: own.tolist() for label, own in losses.groupby("learner", sort=False)}


def best_baseline(name: str, task: Task, force: bool) -> dict[str, Any]:
    rivals = baselines(task)
    config = task.config({label: stack for label, (stack, _) in rivals.items()})
    config |= {
        "tune": {label: grid for label, (_, grid) in rivals.items()},
        "tuning_seeds": TUNING_SEEDS,
    }
    # `tune:` goes by regret, and a score by winnings. They part ways where the comparator's loss
    # depends on the learner. So it shrinks to nothing there: the losses use only its direction.
    is_adaptive = task.game["adversary"]["losses"]["kind"] != "stochastic"
    overrides = {"adversary.comparator.norm": 2.0**-40} if is_adaptive else {}
    out = f"results/references/{name}"
    results = lb.run(config, overrides=overrides, seeds=SEEDS, out=out, plot=False, force=force)
    best = results.trials.groupby("learner").learner_loss.median().idxmin()
    stack = config["learners"][best]
    for setting in results.summary.set_index("learner").tuned[best].split(", "):
        key, _, value = setting.partition("=")
        stack = with_value(stack, key_path(stack, key), parse(value, key).data)
    return {"name": best, "stack": stack, "losses": losses_by_learner(results, name)[best]}


if __name__ == "__main__":
    logging.getLogger("lbandit").setLevel(logging.ERROR)  # Most grids end at an edge for some task.
    references = {}
    for name, task in load_suite()[1].items():
        references[name] = (
            {} if name == SAFETY else best_baseline(name, task, "--force" in sys.argv)
        )
        results = lb.run(task.config(BUILT_IN), seeds=SEEDS)
        references[name]["built_in"] = losses_by_learner(results, name)
        print(name, references[name].get("stack", ""), flush=True)
    lines = (f" {json.dumps(name)}: {json.dumps(entry)}" for name, entry in references.items())
    REFERENCES.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
