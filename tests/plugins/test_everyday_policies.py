"""Compiled, each policy of everyday_policies.py makes the plays that it makes in Python."""

import everyday_policies as policies
import numpy as np
import pytest
from support import traced_trial

BERNOULLI = {"arms": "axes", "losses": "bernoulli", "theta": {"switches": 1}}
LINEAR = {"arms": {"kind": "random", "count": 8, "fresh": True}, "losses": "linear", "noise": 0.2}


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
        (policies.LinUcb, LINEAR | {"arms": LINEAR["arms"] | {"law": "cube"}}),
        (policies.LinTs, LINEAR),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_compiled_plays_equal_plain_ones(policy, adversary):
    def plays(compiled, seed):
        stack = {"kind": "python", "class": policy, "compile": compiled}
        game = {"horizon": 500, "dimension": 10 if adversary is BERNOULLI else 3}
        return traced_trial(game | {"adversary": adversary, "learners": {"a": stack}}, seed)[1]

    for seed in (0, 1):
        expected = plays(False, seed)
        assert len(set(expected[:, -1])) > 2
        np.testing.assert_array_equal(plays(True, seed), expected)
