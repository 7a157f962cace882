"""What every learner must do, as a check that anyone can run on theirs."""

import inspect
import pickle
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.common.errors import NotCompiledError, UserCodeError
from lbandit_cli.game.stepping import StackLike, SteppedLearner, make_learner
from lbandit_cli.learners.plan import Feedback
from lbandit_cli.learners.stacks import is_set_anywhere, with_compiling

Floats = NDArray[np.float64]


class ConformanceError(AssertionError):
    """The message begins with the property that the learner lacks."""


def _plays(learner: SteppedLearner, losses: Floats) -> Floats:
    actions = np.empty_like(losses)
    for action, loss in zip(actions, losses, strict=True):
        action[:] = learner.act()
        if not np.isfinite(action).all():
            raise ConformanceError("finiteness: an action holds a NaN or an infinity")
        learner.observe(loss if learner.feedback == Feedback.FULL else float(loss @ action))
    return actions


def _expect_same(found: Floats, expected: Floats, fault: str, tolerance: float = 0.0) -> None:
    allowed = tolerance * np.abs(expected).max(axis=1)
    if len(differing := np.flatnonzero(np.abs(found - expected).max(axis=1) > allowed)):
        raise ConformanceError(f"{fault}, from round {differing[0] + 1} on")


def check_learner(
    learner: StackLike,
    dimension: int = 3,
    horizon: int = 200,
    seed: int = 0,
    **options: object,
) -> None:
    """Raise a ConformanceError unless the learner, a stack or your own class, passes.

    It must give finite actions of the right shape, repeat itself under one seed, go on
    exactly after pickling, and play the same when the losses and `loss_bound` are scaled
    together. With `compile: true`, it must play as it does without.

    Parameters
    ----------
    learner
        A kind, a mapping as in a config, or your own class.
    dimension, horizon
        The size of the game that it is tried on.
    seed
        Of that game's losses, and of the learner.
    options
        Keyword arguments for your class. `compile` and `feedback` mean what they do in a config,
        unless the class takes those itself.

    Examples
    --------
    >>> check_learner({"kind": "path_adaptive", "max_norm": 10})
    """
    if isinstance(learner, type):
        if "<locals>" in learner.__qualname__:
            raise ConformanceError(f"pickling: define {learner.__name__} at the top of a module")
        ours = {"compile", "feedback"} - set(inspect.signature(learner).parameters)
        keys = {key: options.pop(key) for key in ours & set(options)}
        learner = {"kind": "python", "class": learner, "options": options} | keys
    rng = np.random.default_rng(seed)
    losses = rng.standard_normal((horizon, dimension)) + rng.standard_normal(dimension)
    losses *= 0.999 / np.linalg.norm(losses, axis=1, keepdims=True)
    try:
        _check(lambda unit: make_learner(learner, dimension, horizon, unit, seed), losses)
        if is_set_anywhere(learner, "compile"):
            found, expected = (
                _plays(make_learner(stack, dimension, horizon, 1.0, seed), losses)
                for stack in (learner, with_compiling(learner, False))
            )
            _expect_same(found, expected, "compiling: it plays otherwise than in Python", 1e-6)
    except NotCompiledError as error:
        raise ConformanceError(f"compiling: {error}") from error
    except UserCodeError as error:
        raise ConformanceError(f"shape and finiteness: {error}") from error


def _check(make: Callable[[float], SteppedLearner], losses: Floats) -> None:
    expected = _plays(make(1.0), losses)
    _expect_same(
        _plays(make(1.0), losses),
        expected,
        "determinism: two learners with one seed play differently (draw only from `rng`)",
    )

    original, half = make(1.0), len(losses) // 2
    first_half = _plays(original, losses[:half])
    try:
        restored = pickle.loads(pickle.dumps(original))
    except Exception as error:
        raise ConformanceError(f"pickling: {type(error).__name__}: {error}") from error
    resumed = np.vstack([first_half, _plays(restored, losses[half:])])
    _expect_same(resumed, expected, "pickling: the restored learner plays differently")

    for unit in (2.0**-20, 2.0**20):  # Powers of two, so that the scaling itself rounds nothing.
        _expect_same(
            _plays(make(unit), unit * losses),
            expected,
            f"units: it plays differently when the losses and loss_bound are {unit:g} times as "
            "large (divide the feedback by loss_bound)",
            tolerance=1e-9,
        )
