"""A compiled class makes the plays that it makes in Python, on each supported Python."""

import everyday_policies as policies
import numpy as np
import pytest
from drawing import law, pick
from hypothesis import given
from hypothesis import strategies as st
from playing import plays

BERNOULLI = {"arms": "axes", "losses": "bernoulli", "theta": {"switches": 1}}
LINEAR = {"losses": "linear", "noise": 0.2}
CUBE = {"kind": "random", "count": 8, "fresh": True, "law": "cube"}
WRAPPERS = pick(
    lambda part: part,
    lambda part: {"kind": "bandit_over_bandit", "of": [part, part], "block": 70},
    lambda part: {"kind": "uniform_sampling", "of": [part, "lin_ts"]},
)


@pytest.mark.portable
@pytest.mark.parametrize(
    ("policy", "adversary"),
    [
        (policies.UcbWithRandomTies, BERNOULLI),
        (policies.SortedUcb, BERNOULLI),
        (policies.Thompson, BERNOULLI),
        (policies.GaussianThompson, BERNOULLI),
        (policies.Exp3, BERNOULLI),
        (policies.SlidingWindow, BERNOULLI),
        (policies.LinUcb, LINEAR | {"arms": CUBE}),
        (policies.LinTs, LINEAR | {"arms": CUBE | {"law": "sphere"}}),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
@law(3)
@given(seed=st.integers(0, 99), dimension=pick(10, 3, 20), around=WRAPPERS)
def test_everyday_policies(policy, adversary, seed, dimension, around):
    def played(compiled):
        stack = around({"kind": "python", "class": policy, "compile": compiled})
        game = {"horizon": 300, "dimension": dimension, "adversary": adversary}
        return plays(game | {"learners": {"a": stack}}, seed)

    np.testing.assert_array_equal(played(True), played(False))
