"""A learner that the caller steps by hand, on the same machine code as the round loop."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lbandit_cli.adversaries.specs import GameSpec
from lbandit_cli.common.errors import ConfigError, UserCodeError
from lbandit_cli.common.limits import LOSS_BOUND, ROUNDING
from lbandit_cli.common.notes import note
from lbandit_cli.common.options import Dimension, LossBound, Options, Rounds, Seed, noise_level
from lbandit_cli.kernels import State, Vector, virtual
from lbandit_cli.kernels.language.vectors import assign, norm, zeros
from lbandit_cli.learners import LEARNERS
from lbandit_cli.learners.base import Learner, Shared
from lbandit_cli.learners.plan import NEEDS_EXACT_FEEDBACK, Feedback, Plan, plan_stack
from lbandit_cli.plugins.importing import import_from
from lbandit_cli.plugins.python_values import as_config
from lbandit_cli.plugins.user_code import UserCode

_DONE, _NEEDS_PYTHON, _REFUSED = 0, 1, 2
_LARGEST = 1e200

StackLike = Mapping[str, Any] | str | type


class Stepper(State):
    """Checks feedback before the learner sees it, and says when Python is needed."""

    learner: Learner
    loss_bound: float
    loss_unit: float
    is_unbounded: bool  # Under noise, or where G is not known, any finite feedback is taken.
    gradient: Vector

    def __init__(self, learner: Learner, loss_bound: float, loss_unit: float) -> None:
        self.learner, self.loss_bound, self.loss_unit = learner, loss_bound, loss_unit
        self.gradient = zeros(learner.dimension)

    @virtual
    def act(self) -> int:
        self.learner.act()
        return _NEEDS_PYTHON if self.learner.shared.needs_python else _DONE

    @virtual
    def observe(self, loss: float) -> int:
        learner = self.learner
        allowed = self.loss_bound * norm(learner.action, learner.dimension) * ROUNDING
        if not abs(loss) <= (_LARGEST if self.is_unbounded else allowed):
            return _REFUSED
        learner.observe(loss / self.loss_unit)
        return _NEEDS_PYTHON if learner.shared.needs_python else _DONE

    @virtual
    def observe_gradient(self) -> int:
        learner = self.learner
        squares = 0.0
        for i in range(learner.dimension):
            squares += (self.gradient[i] / self.loss_bound) * (self.gradient[i] / self.loss_bound)
        if not squares <= ROUNDING * ROUNDING:
            return _REFUSED
        assign(self.gradient, 1.0 / self.loss_unit, self.gradient, learner.dimension)
        learner.learn(self.gradient)
        return _NEEDS_PYTHON if learner.shared.needs_python else _DONE


class SteppedLearner:
    """Call `act`, then `observe`, for as many rounds as you like. Made by `make_learner`."""

    def __init__(
        self,
        plan: Plan,
        shared: Shared,
        horizon: int | None,
        loss_bound: float | None,
        noise: float,
    ) -> None:
        learner = plan.build(shared)
        self.stack, self.feedback = plan.stack, plan.feedback.value
        self.dimension, self.horizon, self.loss_bound = learner.dimension, horizon, loss_bound
        self.rounds_played = 0
        self._epoch_length = self._epoch_end = horizon or -1
        self._has_acted = False
        unit = loss_bound if loss_bound and plan.divides_feedback else 1.0
        self._stepper = Stepper(learner, loss_bound or 1e100, unit)
        self._stepper.is_unbounded = bool(noise) or not loss_bound
        self._bind()

    def _bind(self) -> None:
        """FigureOptions these up once: a step is short enough for the look-ups to show."""
        stepper = self._stepper
        self._act, self._observe = stepper.act, stepper.observe
        self._observe_gradient = stepper.observe_gradient
        self._copy_action = stepper.learner.action[: self.dimension].copy

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not callable(value)}

    def __setstate__(self, values: dict[str, Any]) -> None:
        vars(self).update(values)
        self._bind()

    def act(self) -> NDArray[np.float64]:
        """This round's action, as a fresh array. Until `observe`, it stays the same."""
        if not self._has_acted:
            if self.rounds_played == self._epoch_end:
                self._stepper.learner.double_horizon()
                self._epoch_length *= 2
                self._epoch_end += self._epoch_length
            if self._act():
                self._attend()
            self._has_acted = True
        return self._copy_action()

    def observe(self, feedback: ArrayLike) -> None:
        """Give the action's loss; or the loss vector, to a full-information learner."""
        if not self._has_acted:
            raise RuntimeError("observe() was called before act(); call act() first in each round")
        if isinstance(feedback, float) and self.feedback == "bandit":
            status = self._observe(feedback)
        else:
            status = self._observe_array(np.asarray(feedback))
        if status == _REFUSED:
            raise ValueError(self._refusal(np.asarray(feedback, dtype=float)))
        if status:
            self._attend()
        self._has_acted = False
        self.rounds_played += 1

    def _observe_array(self, feedback: NDArray[Any]) -> int:
        if feedback.dtype.kind in "fiu":
            if feedback.shape == () and self.feedback != Feedback.FULL:
                return self._observe(float(feedback))
            if feedback.shape == (self.dimension,) and self.feedback != Feedback.BANDIT:
                self._stepper.gradient[: self.dimension] = feedback
                return self._observe_gradient()
        wanted = f"the loss vector, of shape ({self.dimension},)"
        if self.feedback != Feedback.FULL:
            wanted = "one number, the loss of its action"
        raise ValueError(
            f"observe() needs {wanted}; got {feedback.dtype} of shape {feedback.shape}"
        )

    def _refusal(self, feedback: NDArray[np.float64]) -> str:
        if not np.isfinite(feedback).all():
            return f"observe() needs finite feedback, not {feedback}"
        if not self.loss_bound or (self._stepper.is_unbounded and not feedback.shape):
            return f"feedback of {feedback} is too large for float64; rescale the losses"
        allowed = self.loss_bound * (1 if feedback.shape else math.hypot(*self._copy_action()))
        return (
            f"feedback of size {math.hypot(*feedback.flat)!r} exceeds the {allowed!r} that "
            f"loss_bound={self.loss_bound:g} allows; make the learner with a larger loss_bound, "
            "or with `noise`"
        )

    def _attend(self) -> None:
        learner = self._stepper.learner
        try:
            learner.attend()
        except UserCodeError as error:
            raise type(error)(f"round {self.rounds_played + 1}: {error}") from error.__cause__
        learner.shared.needs_python = False


class _Arguments(Options):
    kind = "make_learner"

    dimension: Dimension
    horizon: Rounds | None
    loss_bound: LossBound | None
    seed: Seed


def make_learner(
    stack: StackLike,
    dimension: int,
    horizon: int | None = None,
    loss_bound: float | None = 1.0,
    seed: int = 0,
    noise: float = 0.0,
) -> SteppedLearner:
    """Build the learner that a config would, and raise an InputError if the stack is wrong.

    Parameters
    ----------
    stack
        A kind, a mapping as in a config, or your own class.
    dimension
        The length d of an action.
    horizon
        The rounds T that it is tuned for. None for a learner that needs no horizon.
    loss_bound
        The bound G on a loss vector's norm. None for a learner that can do without.
    seed
        Of the learner's own random choices.
    noise
        The standard deviation of the noise in the feedback that you will give. None is added.

    Examples
    --------
    >>> learner = make_learner("probe_and_bet", dimension=2)
    >>> for _ in range(1000):
    ...     learner.observe(learner.act() @ [0.5, 0.0])
    >>> learner.rounds_played
    1000
    """
    given = _Arguments.parse(
        {"dimension": dimension, "horizon": horizon, "loss_bound": loss_bound, "seed": seed}
    )
    try:
        noise = noise_level(noise, given.loss_bound or LOSS_BOUND[1])
    except ValueError as error:
        raise ConfigError.at("noise", str(error)) from None
    code = UserCode()
    spec = LEARNERS.parse(as_config(stack, code))
    game = GameSpec(given.dimension, given.horizon or 1, given.loss_bound or 1.0, noise=noise)
    plan = plan_stack(spec, game, knows_loss_bound=bool(given.loss_bound))
    for key, is_needed in (("horizon", plan.needs_horizon), ("loss_bound", plan.needs_loss_bound)):
        if is_needed and getattr(given, key) is None:
            raise ConfigError.at(key, f"{spec.kind} needs one; give it, or use probe_and_bet")
    if noise and plan.needs_exact_feedback:
        note(f"{spec.kind}: {NEEDS_EXACT_FEEDBACK}")
    for class_name in plan.classes:
        if class_name not in code.held:
            code.held[class_name] = import_from(class_name, Path.cwd())
    return SteppedLearner(plan, Shared(given.seed, code), given.horizon, given.loss_bound, noise)
