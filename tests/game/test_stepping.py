import math
import pickle

import numpy as np
import pytest
from support import BUILT_IN, PRUNED, game, step_through, traced

from lbandit_cli import ConformanceError, check_learner, make_learner

every_kind = pytest.mark.parametrize("stack", BUILT_IN.values(), ids=BUILT_IN)


@every_kind
def test_conformance(stack):
    check_learner(stack)
    check_learner(stack, dimension=1, horizon=2)


@every_kind
def test_stepping_by_hand_makes_the_plays_of_the_compiled_loop(stack):
    _, actions, losses, _, feedback = traced(stack, 5, 400, 11, switches=2, loss_bound=3.0)
    learner = make_learner(stack, 5, 400, 3.0, 11, losses={"kind": "stochastic", "gap": 0.3})
    for action, loss, number in zip(actions, losses, feedback, strict=True):
        assert np.array_equal(learner.act(), action)
        learner.observe(loss if learner.feedback == "full" else number)


@every_kind
@pytest.mark.parametrize("cap", [1e-6, 0.3, 7.0])
def test_max_norm_bounds_every_action(stack, cap):
    outcome, actions, *_ = traced(stack | {"max_norm": cap}, 3, 1500, switches=2, gap=0.9)
    assert np.linalg.norm(actions, axis=1).max() <= cap
    assert outcome.max_action_norm == pytest.approx(np.linalg.norm(actions, axis=1).max())


@every_kind
def test_playing_far_past_the_horizon(stack):
    actions = step_through(make_learner(stack, 2, 10), np.tile([0.6, 0.8], (3000, 1)))
    assert np.isfinite(actions).all()
    assert stack["kind"] == "zero" or (actions[-400:] @ [0.6, 0.8]).mean() < 0


def test_at_the_horizon_the_direction_restarts_and_the_scale_does_not():
    learner = make_learner(
        {"kind": "scale_direction", "scale": "coin_betting", "direction": "corral"}, 2, 500
    )
    actions = step_through(learner, np.tile([0.6, 0.8], (501, 1)))
    corral = learner._stepper.learner.direction
    assert (corral.horizon, corral.round) == (1000, 1)
    assert np.linalg.norm(actions[-1]) > 100


def test_the_default_cap_is_reported():
    outcome = game({"kind": "path_adaptive", "epsilon": 2}, gap=0.9)
    assert outcome.saturated and 1e12 < outcome.max_action_norm <= 2e12
    assert not game("path_adaptive", gap=0).saturated


@pytest.mark.parametrize("stack", ["path_adaptive", PRUNED, "pablo", "ader"])
@pytest.mark.parametrize("unit", [1e150, 1e-150])
def test_extreme_units_give_the_same_plays(stack, unit):
    table = np.random.default_rng(0).uniform(-0.2, 0.5, (500, 3))
    expected = traced(stack, table=table)[1]
    np.testing.assert_allclose(
        traced(stack, table=unit * table, loss_bound=unit)[1], expected, rtol=1e-6
    )


@pytest.mark.parametrize(
    ("kind", "feedback"),
    [
        *(("path_adaptive", bad) for bad in (math.nan, math.inf, 5.0, [0.1, 0.1], "0", None)),
        *(("ader", bad) for bad in ([math.nan, 0], [1.5, 1.5], [1e300, 0], 0.1, [0.1] * 3)),
    ],
)
def test_bad_feedback_is_refused_and_changes_nothing(kind, feedback):
    learner, untouched = (make_learner(kind, 2, 100, loss_bound=2) for _ in range(2))
    losses = np.tile([1.0, -1.5], (30, 1))
    with pytest.raises(RuntimeError, match="before act"):
        learner.observe(0.0)
    learner.act()
    with pytest.raises(ValueError, match="observe|loss_bound"):
        learner.observe(feedback)
    assert np.array_equal(step_through(learner, losses), step_through(untouched, losses))


def test_an_action_is_the_callers_to_keep_and_survives_pickling_in_mid_round():
    learner = make_learner(PRUNED, 3, 100)
    first = learner.act()
    kept, first[:] = first.copy(), 9
    restored = pickle.loads(pickle.dumps(learner))
    assert np.array_equal(restored.act(), kept)
    losses = np.full((300, 3), 0.5)
    assert np.array_equal(step_through(restored, losses), step_through(learner, losses))


@pytest.mark.parametrize(
    "argument", [{"dimension": 0}, {"horizon": 1.5}, {"loss_bound": -1}, {"seed": -1}]
)
def test_bad_arguments_are_named(argument):
    with pytest.raises(ValueError, match=next(iter(argument))):
        make_learner("zero", **{"dimension": 2, "horizon": 10} | argument)


class Flawed:
    def __init__(self, dimension, horizon, loss_bound, rng, flaw):
        self.flaw, self.size, self.total = flaw, dimension + (flaw == "shape"), 1.0
        self.rng = np.random.default_rng() if flaw == "determinism" else rng
        self.unit = 1 if flaw == "units" else loss_bound
        self.extra = (lambda: 0) if flaw == "pickling" else None

    def act(self):
        scale = math.nan if self.flaw == "finiteness" else math.tanh(self.total)
        return scale * self.rng.standard_normal(self.size)

    def observe(self, loss):
        self.total += loss / self.unit


@pytest.mark.parametrize("flaw", ["shape", "finiteness", "determinism", "pickling", "units"])
def test_the_conformance_check_finds_each_flaw(flaw):
    check_learner(Flawed, flaw="none")
    with pytest.raises(ConformanceError, match=f"^[a-z ]*{flaw}"):
        check_learner(Flawed, flaw=flaw)
