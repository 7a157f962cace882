"""Not a test of correctness: it notices a change of numbers that resume must hear of."""

import json

import pytest
from support import ROOT
from test_kernels import sample_regrets

from lbandit_cli.config.experiment import NUMERICS_VERSION


def test_numbers_change_only_with_the_numerics_version():
    recorded = json.loads((ROOT / f"tests/fixtures/numerics_{NUMERICS_VERSION}.json").read_text())
    assert sample_regrets() == pytest.approx(recorded, rel=1e-9), (
        "raise NUMERICS_VERSION, and record sample_regrets() under the new number"
    )
