"""Not a test of correctness: it notices a change of numbers that resume must hear of."""

import json

import pytest
from support import BUILT_IN, ON_ARMS, ROOT, game, on_arms, trials
from test_kernels import sample_regrets

from lbandit_cli.config.experiment import NUMERICS_VERSION
from lbandit_cli.learners import LEARNERS

# Version 0.1's kinds. The two that were corrected stand here as the manual says to keep them.
PABLO = {"kind": "perturbation", "of": "dynamic_mirror_descent"}
BARRIER = {"kind": "barrier_descent", "barrier": "corral"}
RELEASED = [
    *map(BUILT_IN.get, ("path_adaptive", "switch_adaptive")),
    PABLO,
    {"kind": "uniform_sampling", "of": [PABLO, "corral"]},
    BUILT_IN["scale_direction"] | {"direction": BARRIER},
    *map(BUILT_IN.get, ("perturbation", "sum", "corral")),
    BARRIER,
    *map(BUILT_IN.get, ("bandit_gradient", "exp3s", "bandit_over_bandit", "log_barrier_corral")),
    *map(BUILT_IN.get, ("mirror_descent", "dynamic_mirror_descent", "coin_betting", "ogd", "ader")),
    "zero",
]


def recorded(name):
    return json.loads((ROOT / f"tests/fixtures/{name}.json").read_text())


@pytest.mark.portable
def test_numbers_change_only_with_the_numerics_version():
    assert sample_regrets(RELEASED) == pytest.approx(
        recorded(f"numerics_{NUMERICS_VERSION}"), rel=1e-9
    ), "raise NUMERICS_VERSION, and record sample_regrets() under the new number"


def later_regrets():
    later = ["pablo", "barrier_descent", "probe_and_bet", "lin_ucb", "lin_ts"]
    later.append("track_and_bet")
    with_arms = {
        f"{kind} {LEARNERS.kinds[kind].version} on arms": [trials(on_arms({"a": stack}))[0].regret]
        for kind, stack in ON_ARMS.items()
    }
    return with_arms | {
        f"{kind} {LEARNERS.kinds[kind].version}": [
            game({"kind": kind, "max_norm": 2}, d, rounds, switches=2).regret
            for d, rounds in ((1, 60), (3, 30 if kind == "lin_ucb" else 3000))
        ]
        for kind in later
    }


def test_a_later_kinds_numbers_change_only_with_its_own_version():
    expected = recorded("numerics_by_kind")
    for name, regrets in later_regrets().items():
        assert regrets == pytest.approx(expected[name], rel=1e-7), f"raise the version of {name}"
