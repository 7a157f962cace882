"""Not a test of correctness: it notices a change of numbers that resume must hear of."""

import json

import pinning
import pytest
from support import BUILT_IN, ROOT
from test_kernels import sample_regrets

from lbandit_cli.config.experiment import NUMERICS_VERSION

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


def kind_of(pin):
    return "-".join(pin["name"].split()[:2])


@pytest.mark.portable
def test_numbers_change_only_with_the_numerics_version():
    assert sample_regrets(RELEASED) == pytest.approx(
        recorded(f"numerics_{NUMERICS_VERSION}"), rel=1e-9
    ), "raise NUMERICS_VERSION, and record sample_regrets() under the new number"


def test_every_kind_and_option_has_pinned_numbers():
    lacking = set(pinning.targets()) - {pin["name"] for pin in pinning.read_pins()}
    assert not lacking, "run `make pins`"


@pytest.mark.parametrize("kind", dict.fromkeys(map(kind_of, pinning.read_pins())))
def test_pinned_numbers_and_digests_change_only_with_a_version(kind):
    for pin in (pin for pin in pinning.read_pins() if kind_of(pin) == kind):
        now = pinning.measured(pin["game"], pin["changes"])
        assert now["versions"] == pin["versions"], "a version was raised: run `make pins`"
        assert now["digest"] == pin["digest"], f"stored trials would be lost: {pin}"
        assert pinning.agree(now["regrets"], pin["regrets"]), f"mend it, or raise a version: {pin}"
