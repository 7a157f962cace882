import math

import numpy as np
import plain_track_and_hedge as plain
import pytest
from support import game, traced
from test_probe_and_bet import worst_path

import lbandit_cli as lb
from lbandit_cli import make_learner

CAPPED = {"kind": "track_and_hedge", "max_norm": 20}


def thermostat(band, memory=1, **more):
    return {"kind": "thermostat", "band": band, "memory": memory} | more


@pytest.mark.parametrize(
    ("d", "losses", "happens"),
    [
        (1, thermostat(10), {"probe", "doubt"}),
        (3, {"kind": "stochastic", "gap": 0.5}, {"probe", "alarm", "cap"}),
        (64, thermostat(0.5, 10), {"probe", "doubt", "hazy"}),
    ],
)
def test_it_plays_as_its_page_says(d, losses, happens):
    _, actions, vectors, *_ = traced(CAPPED, d, 900, 1, losses=losses, switches=1)
    expected, seen = plain.play(vectors, 1, 20)
    np.testing.assert_allclose(actions, expected, rtol=1e-6, atol=1e-9)
    assert seen >= happens


@pytest.mark.parametrize(
    ("d", "band", "memory", "gap", "size", "leak"),
    [(3, 3, 1, 1, 1, 0), (3, 0.5, 4, 0.3, 0.25, 0), (3, 2, 1, 1, 1, 0.03)],
)
def test_the_thermostat_as_written(d, band, memory, gap, size, leak):
    losses = thermostat(band, memory, gap=gap, size=size, leak=leak)
    _, actions, found, u, _ = traced(
        "path_adaptive", d, 500, losses=losses, switches=2, loss_bound=2
    )
    directions = actions / np.linalg.norm(actions, axis=1, keepdims=True)
    tally, strikes, struck = 0.0, False, 0
    for t, direction in enumerate(directions):
        tally -= leak
        strikes = tally > 0 if strikes else tally > band
        loss = (
            plain.unit(directions[max(t - memory, 0) : t].sum(axis=0)) if strikes else -gap * u[t]
        )
        np.testing.assert_allclose(found[t], 2 * size * loss, atol=1e-12)
        tally, struck = tally - loss @ direction, struck + strikes
    assert 20 < struck < 480


@pytest.mark.parametrize("length", [1, 49])  # 49 * (1 / 49) is below 1.
def test_a_strike_ends_when_the_winnings_are_gone_however_they_round(length):
    class Lengthens:
        def __init__(self, dimension, horizon, loss_bound, rng):
            self.rounds = 0

        def act(self):
            return [1 if self.rounds < 4 else length]

        def observe(self, loss):
            self.rounds += 1

    adversary = {"comparator": {"kind": "explicit", "vectors": [[1]]}, "losses": thermostat(3)}
    config = {"horizon": 16, "dimension": 1, "adversary": adversary, "learners": {"a": Lengthens}}
    curve = lb.run(config, seeds=1, jobs=1, quiet=True).curves.learner_loss
    assert list(np.sign(np.diff(curve, prepend=0))) == 2 * [-1, -1, -1, -1, 1, 1, 1, 1]


def test_directions_that_cancel_give_no_loss_however_they_round():
    losses = thermostat(30, 4, gap=0.2)
    _, actions, found, _, _ = traced("track_and_hedge", 1, 3000, losses=losses)
    cancel = np.convolve(np.sign(actions[:, 0]), np.ones(4))[:2999] == 0
    assert set(np.abs(found[1:][cancel, 0])) == {0, 0.2}


@pytest.mark.parametrize(("d", "band"), [(1, 10), (4, 10), (16, 0.5)])
def test_losses_that_fool_track_and_bet_do_not_fool_it(d, band):
    def ratio(kind):
        """The worst seed's: at d = 1 track_and_bet is fooled on some, and grows rich on others."""
        runs = [game(kind, d, 10**5, seed, losses=thermostat(band)) for seed in range(5)]
        return max(run.regret for run in runs) / math.sqrt(d * 10**5)

    assert ratio("track_and_hedge") < 5.5 < ratio("track_and_bet")


@pytest.mark.parametrize("cap", [None, 50, 1e-7])
@pytest.mark.parametrize("d", [1, 3])
def test_no_path_loses_more_than_two_epsilon(cap, d):
    stack = {"kind": "track_and_hedge", "epsilon": 0.25, "max_norm": cap}
    for seed in range(3):
        assert worst_path(make_learner(stack, d, None, 7.0, seed), lambda t: 7.0) <= 2 * 0.25 * 7
        for losses in ("trap", "contrarian", thermostat(3)):
            outcome = game(stack, d, seed=seed, points=10_000, losses=losses)
            assert outcome.learner_losses.max() <= 2 * 0.25


@pytest.mark.parametrize(
    ("noise", "told"), [(1e-8, None), (1, None), (10, None), (1, 3), (1, 0.33)]
)
def test_it_wins_under_noise_also_when_told_wrong(noise, told):
    runs = [game(CAPPED | {"noise": told}, 4, 10**5, s, switches=7, noise=noise) for s in range(3)]
    assert np.median([run.learner_loss / (20 * run.comparator_loss) for run in runs]) > 0.8
