import math

import numpy as np
import pytest
from numpy_path_adaptive import NumpyPathAdaptive
from support import game, traced, two_phases

from lbandit_cli.experiment.worst_case import gap_grid


@pytest.mark.parametrize(("d", "horizon", "gap"), [(1, 50, 0.5), (4, 3000, 0.6), (9, 9000, 0.1)])
def test_it_plays_as_the_numpy_loop_does(d, horizon, gap):
    _, actions, losses, _, _ = traced("path_adaptive", d, horizon, 7, switches=3, gap=gap)
    twin = NumpyPathAdaptive(d, horizon, 7)
    for action, loss in zip(actions, losses, strict=True):
        expected = twin.act()
        assert np.linalg.norm(action - expected) <= 1e-6 * np.linalg.norm(expected)
        twin.observe(loss @ expected)


@pytest.mark.parametrize(("switches", "limit"), [(0, 3.2), (7, 1.5)])
def test_worst_case_ratio(switches, limit):
    scale = math.sqrt(4 * (1 + switches) * 1e5)
    # At smaller gaps the comparator gains too little for any regret near the limit.
    for gap in (gap for gap in gap_grid(10**5) if gap * 1e5 > 0.5 * limit * scale):
        runs = [game("path_adaptive", 4, 10**5, s, switches=switches, gap=gap) for s in range(21)]
        assert np.median([run.regret for run in runs]) <= limit * scale


@pytest.mark.parametrize("cap", [None, 50, 1e-7])
@pytest.mark.parametrize("afterwards", ["vanishes", "reverses", "trap", "contrarian"])
def test_no_path_loses_more_than_two_epsilon(afterwards, cap):
    stack = {"kind": "path_adaptive", "epsilon": 0.25, "max_norm": cap}
    for seed in range(10):
        options = {"losses": {"kind": afterwards, "gap": 0.2}, "horizon": 20_000}
        if afterwards in ("vanishes", "reverses"):
            noise = np.random.default_rng(seed).uniform(-0.3, 0.3, (20_000, 2))
            signal = two_phases([0.5, 0], [-0.5 * (afterwards == "reverses"), 0], [400, 19_600])
            options = {"table": 7 * (signal + noise)}
        outcome = game(stack, seed=seed, points=20_000, loss_bound=7.0, **options)
        assert outcome.learner_losses.max() <= 2 * 0.25 * 7


def test_it_follows_a_drifting_comparator():
    drift = {"kind": "drifting", "path_length": 100}
    runs = [game("path_adaptive", 4, 10**5, s, gap=0.1, comparator=drift) for s in range(5)]
    assert max(run.regret for run in runs) < 0
