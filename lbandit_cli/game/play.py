"""Play one game, in slices short enough to report progress and to be stopped."""

import math
import time
from collections.abc import Callable

import numpy as np

from lbandit_cli.adversaries.specs import SeededGame
from lbandit_cli.common.errors import UserCodeError
from lbandit_cli.game.arms_loop import ArmsLoop
from lbandit_cli.game.loop import MARKED_SWITCHES, GameLoop
from lbandit_cli.game.outcome import Outcome, Recording
from lbandit_cli.kernels import Matrix, Vector
from lbandit_cli.learners.base import Shared
from lbandit_cli.learners.plan import Plan

BEFORE_PLAY = "before round 1"
_SLICE_SECONDS = 0.1
_TRACE_BUFFER_CELLS = 200_000


class GameError(RuntimeError):
    """The game cannot go on. The message names the round."""


def build_loop(plan: Plan, game: SeededGame, recording: Recording) -> GameLoop:
    try:
        arms = game.build_arms()
        learner, losses = plan.build(Shared(game.seed, game.code, arms)), game.build_losses(arms)
    except UserCodeError as error:
        raise GameError(f"{BEFORE_PLAY}: {error}") from error
    return (ArmsLoop if game.arms else GameLoop)(plan, learner, losses, game, recording)


def opening(plan: Plan, game: SeededGame, rounds: int, seconds: float = math.inf) -> list[object]:
    """The totals after each of a game's first rounds, as far as they go in this time."""
    loop, totals = build_loop(plan, game, Recording()), list[object]()
    deadline = time.perf_counter() + seconds
    while loop.round < min(rounds, game.horizon) and time.perf_counter() < deadline:
        loop.play(loop.round + 1)
        _attend(loop, game.horizon)
        totals.append((loop.learner_total, loop.comparator_total, loop.largest_squared_action))
    return totals


def play(
    plan: Plan,
    game: SeededGame,
    recording: Recording,
    *,
    on_progress: Callable[[int], None] | None = None,
    on_trace: Callable[[Matrix], None] | None = None,
    on_doubts: Callable[[list[str]], None] | None = None,
) -> Outcome:
    """`on_progress` gets the rounds played so far; `on_trace` gets rows of w, l, u, feedback."""
    loop = build_loop(plan, game, recording)
    learner = loop.learner
    longest_slice = game.horizon
    if on_trace:
        width = len(game.trace_columns())
        longest_slice = min(longest_slice, 1 + _TRACE_BUFFER_CELLS // width)
        loop.trace, loop.tracing = np.zeros((longest_slice, width)), True

    seconds, play_until, capped_at = 0.0, loop.play, 0
    internals: dict[str, Vector] = {}
    has_classes = plan.classes or game.classes()
    rounds = 1 if has_classes or plan.slowdown else 1 + int(1e6 / plan.round_ns)
    while loop.round < game.horizon:
        rounds = min(rounds, longest_slice)
        point = loop.next_checkpoint
        stop = int(loop.checkpoints[point]) if recording.record else game.horizon
        started = time.perf_counter()
        play_until(min(loop.round + rounds, stop))
        elapsed = time.perf_counter() - started
        seconds += elapsed
        if not capped_at and learner.shared.default_cap_binds:
            capped_at = loop.round
        try:
            _attend(loop, game.horizon)
            if recording.record and loop.round == stop:
                for name, value in learner.internals().items():
                    if name not in internals:
                        internals[name] = np.full(len(loop.regrets), math.nan)
                    internals[name][point] = value
        except UserCodeError as error:
            raise GameError(f"round {loop.round}: {error}") from error
        if on_trace:
            on_trace(loop.trace[: loop.trace_rows])
            loop.trace_rows = 0
        if on_progress:
            on_progress(loop.round)
        rounds = 1 + int(rounds * min(4.0, _SLICE_SECONDS / max(elapsed, 1e-9)))
    if on_doubts:
        on_doubts(loop.losses.doubts())
    return _outcome(loop, recording, seconds, capped_at, internals)


def _attend(loop: GameLoop, horizon: int) -> None:
    shared = loop.learner.shared
    loop.raise_failure()
    if shared.needs_python:
        loop.learner.attend(more_rounds=loop.round < horizon)
        shared.needs_python = False
    totals = loop.learner_total + loop.comparator_total + loop.largest_squared_action
    if not math.isfinite(totals):
        raise GameError(f"round {loop.round}: the numbers left float64's range; set a max_norm")


def _outcome(
    loop: GameLoop,
    recording: Recording,
    seconds: float,
    capped_at: int,
    internals: dict[str, Vector],
) -> Outcome:
    best = loop.block_sums.least_losses(recording.hindsight) if recording.hindsight else np.zeros(0)
    marked = loop.switches if loop.switches <= MARKED_SWITCHES else 0
    return Outcome(
        switches=loop.switches,
        path_length=loop.path_length,
        comparator_norm=loop.largest_comparator,
        learner_loss=float(loop.learner_losses[-1]),
        comparator_loss=loop.comparator_total + loop.comparator_error,
        regret=float(loop.regrets[-1]),
        max_action_norm=math.sqrt(loop.largest_squared_action),
        saturated=loop.learner.shared.saturated,
        seconds=seconds,
        default_cap_round=capped_at,
        regrets=loop.regrets,
        learner_losses=loop.learner_losses,
        switch_rounds=loop.switch_rounds[:marked],
        action_norms=loop.action_norms,
        best_losses=loop.largest_comparator * best + 0.0,
        internals=internals,
        best_arm_shares=loop.best_arm_shares,
        restarts=loop.learner.shared.restarts,
    )
