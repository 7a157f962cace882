"""Play one game, in slices short enough to report progress and to be stopped."""

import math
import time
from collections.abc import Callable

import numpy as np

from lbandit_cli.adversaries.base import Arena, ComparatorSpec, LossesSpec
from lbandit_cli.common.errors import UserCodeError
from lbandit_cli.game.loop import MARKED_SWITCHES, Game
from lbandit_cli.game.outcome import Outcome, Watch
from lbandit_cli.kernels import Matrix, Vector
from lbandit_cli.learners.base import Shared
from lbandit_cli.learners.plan import Plan

_SLICE_SECONDS = 0.1
_TRACE_BUFFER_CELLS = 200_000


class GameError(RuntimeError):
    """The game cannot go on. The message names the round."""


def play(
    plan: Plan,
    comparator: ComparatorSpec,
    losses: LossesSpec,
    arena: Arena,
    watch: Watch,
    *,
    on_progress: Callable[[int], None] | None = None,
    on_trace: Callable[[Matrix], None] | None = None,
) -> Outcome:
    """`on_progress` gets the rounds played so far; `on_trace` gets rows of w, l, u, feedback."""
    try:
        learner = plan.build(Shared(arena.seed, arena.code))
        process = losses.build(arena, comparator.build(arena))
    except UserCodeError as error:
        raise GameError(f"before round 1: {error}") from error
    game = Game(plan, learner, process, arena, watch)
    longest_slice = arena.horizon
    if on_trace:
        width = 3 * arena.dimension + 1
        longest_slice = min(longest_slice, 1 + _TRACE_BUFFER_CELLS // width)
        game.trace, game.tracing = np.zeros((longest_slice, width)), True

    seconds, play_until, capped_at = 0.0, game.play, 0
    internals: dict[str, Vector] = {}
    has_classes = plan.classes or "python" in (comparator.kind, losses.kind)
    rounds = 1 if has_classes or plan.full_pool else 1 + int(1e6 / plan.round_ns)
    while game.round < arena.horizon:
        rounds = min(rounds, longest_slice)
        point = game.next_checkpoint
        stop = int(game.checkpoints[point]) if watch.record else arena.horizon
        started = time.perf_counter()
        play_until(min(game.round + rounds, stop))
        elapsed = time.perf_counter() - started
        seconds += elapsed
        if not capped_at and learner.shared.default_cap_binds:
            capped_at = game.round
        try:
            _attend(game, arena.horizon)
            if watch.record and game.round == stop:
                for name, value in learner.internals().items():
                    if name not in internals:
                        internals[name] = np.full(len(game.regrets), math.nan)
                    internals[name][point] = value
        except UserCodeError as error:
            raise GameError(f"round {game.round}: {error}") from error
        if on_trace:
            on_trace(game.trace[: game.trace_rows])
            game.trace_rows = 0
        if on_progress:
            on_progress(game.round)
        rounds = 1 + int(rounds * min(4.0, _SLICE_SECONDS / max(elapsed, 1e-9)))
    return _outcome(game, watch, seconds, capped_at, internals)


def _attend(game: Game, horizon: int) -> None:
    shared = game.learner.shared
    game.comparator.raise_failure()
    game.losses.raise_failure()
    if shared.needs_python:
        game.learner.attend(more_rounds=game.round < horizon)
        shared.needs_python = False
    totals = game.learner_total + game.comparator_total + game.largest_squared_action
    if not math.isfinite(totals):
        raise GameError(f"round {game.round}: the numbers left float64's range; set a max_norm")


def _outcome(
    game: Game, watch: Watch, seconds: float, capped_at: int, internals: dict[str, Vector]
) -> Outcome:
    best = game.block_sums.least_losses(watch.hindsight) if watch.hindsight else np.zeros(0)
    marked = game.switches if game.switches <= MARKED_SWITCHES else 0
    return Outcome(
        switches=game.switches,
        path_length=game.path_length,
        comparator_norm=game.largest_comparator,
        learner_loss=float(game.learner_losses[-1]),
        comparator_loss=game.comparator_total + game.comparator_error,
        regret=float(game.regrets[-1]),
        max_action_norm=math.sqrt(game.largest_squared_action),
        saturated=game.learner.shared.saturated,
        seconds=seconds,
        default_cap_round=capped_at,
        regrets=game.regrets,
        learner_losses=game.learner_losses,
        switch_rounds=game.switch_rounds[:marked],
        action_norms=game.action_norms,
        best_losses=game.largest_comparator * best + 0.0,
        internals=internals,
    )
