"""What every learner must do, as a check that anyone can run on theirs."""

import inspect
import pickle
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.common.errors import NotCompiledError, UserCodeError
from lbandit_cli.game.making import ArmsLike, StackLike, make_learner
from lbandit_cli.game.stepping import SteppedLearner, SteppedOnArms
from lbandit_cli.learners.plan import Feedback
from lbandit_cli.learners.stacks import is_set_anywhere, with_compiling

Floats = NDArray[np.float64]


class ConformanceError(AssertionError):
    """The message begins with the property that the learner lacks."""


def _arm_plays(learner: SteppedOnArms, losses: Floats) -> Floats:
    """Each round's arms and coin follow from its loss vector, whatever the unit."""
    plays, unit = [], learner.loss_bound or 1.0
    for loss in losses / unit:
        rng = np.random.default_rng(np.frombuffer(loss.tobytes(), np.uint32))
        arms = learner.arms
        if learner.are_arms_fresh:
            arms = rng.uniform(-1, 1, arms.shape) / np.sqrt(len(loss))
        plays.append([arm := learner.act(arms)])
        learner.observe(-unit * float(rng.random() < 0.5 - 0.5 * arms[arm] @ loss))
    return np.array(plays, dtype=float)


def _plays(learner: SteppedLearner, losses: Floats) -> Floats:
    if isinstance(learner, SteppedOnArms):
        return _arm_plays(learner, losses)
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


def _takes_arms(owner: type) -> bool:
    act = getattr(owner, "act", None)
    if not inspect.isfunction(act):
        return False
    return sum(p.default is p.empty for p in inspect.signature(act).parameters.values()) == 2


def check_learner(
    learner: StackLike,
    dimension: int = 3,
    horizon: int = 200,
    seed: int = 0,
    *,
    arms: ArmsLike | None = None,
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
    arms
        As in `make_learner`. A class whose `act` needs an argument is tried on the axes.
    options
        Keyword arguments for your class. `compile` and `feedback` mean what they do in a config,
        unless the class takes those itself.

    Examples
    --------
    >>> check_learner({"kind": "track_and_bet", "max_norm": 10})
    """
    if isinstance(learner, type):
        if "<locals>" in learner.__qualname__:
            raise ConformanceError(f"pickling: define {learner.__name__} at the top of a module")
        taken = set(inspect.signature(learner).parameters)
        if "arms" in taken and arms is not None:  # An option of the class.
            options["arms"], arms = arms, None
        if arms is None and _takes_arms(learner):
            arms = "axes"
        ours = {"compile", "feedback"} - taken
        keys = {key: options.pop(key) for key in ours & set(options)}
        learner = {"kind": "python", "class": learner, "options": options} | keys
    rng = np.random.default_rng(seed)
    losses = rng.standard_normal((horizon, dimension)) + rng.standard_normal(dimension)
    losses *= 0.999 / np.linalg.norm(losses, axis=1, keepdims=True)

    def make(stack: StackLike, unit: float = 1.0) -> SteppedLearner:
        return make_learner(stack, dimension, horizon, unit, seed, arms=arms)

    try:
        _check(lambda unit: make(learner, unit), losses)
        if is_set_anywhere(learner, "compile"):
            found, expected = (
                _plays(make(stack), losses) for stack in (learner, with_compiling(learner, False))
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
