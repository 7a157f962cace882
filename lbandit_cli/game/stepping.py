"""A learner that the caller steps by hand, on the same machine code as the round loop."""

import math
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lbandit_cli.common.errors import UserCodeError
from lbandit_cli.common.limits import ROUNDING
from lbandit_cli.common.options import Dimension, LossBound, Options, Rounds, Seed
from lbandit_cli.kernels import State, Vector, virtual
from lbandit_cli.kernels.language.vectors import assign, norm, zeros
from lbandit_cli.learners import LEARNERS
from lbandit_cli.learners.base import Learner, Shared
from lbandit_cli.learners.plan import Feedback, Plan, plan_stack
from lbandit_cli.plugins.user_code import UserCode

_DONE, _NEEDS_PYTHON, _REFUSED = 0, 1, 2


class Stepper(State):
    """Checks feedback before the learner sees it, and says when Python is needed."""

    learner: Learner
    loss_bound: float
    loss_unit: float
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
        if not abs(loss) <= self.loss_bound * norm(learner.action, learner.dimension) * ROUNDING:
            return _REFUSED
        learner.observe(loss / self.loss_unit)
        return _NEEDS_PYTHON if learner.shared.needs_python else _DONE

    @virtual
    def observe_gradient(self) -> int:
        learner = self.learner
        assign(self.gradient, 1.0 / self.loss_unit, self.gradient, learner.dimension)
        if not norm(self.gradient, learner.dimension) <= ROUNDING:
            return _REFUSED
        learner.learn(self.gradient)
        return _NEEDS_PYTHON if learner.shared.needs_python else _DONE


class SteppedLearner:
    """Call `act`, then `observe`, for as many rounds as you like. Made by `make_learner`."""

    def __init__(self, plan: Plan, shared: Shared, horizon: int, loss_bound: float) -> None:
        learner = plan.build(shared)
        self.stack, self.feedback = plan.stack, plan.feedback.value
        self.dimension, self.horizon, self.loss_bound = learner.dimension, horizon, loss_bound
        self.rounds_played = 0
        self._epoch_length = self._epoch_end = horizon
        self._has_acted = False
        self._stepper = Stepper(learner, loss_bound, loss_bound if plan.divides_feedback else 1.0)
        self._bind()

    def _bind(self) -> None:
        """Look these up once: a step is short enough for the look-ups to show."""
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
        allowed = self.loss_bound * (1 if feedback.shape else math.hypot(*self._copy_action()))
        return (
            f"feedback of size {math.hypot(*feedback.flat)!r} exceeds the {allowed!r} that "
            f"loss_bound={self.loss_bound:g} allows; make the learner with a larger loss_bound"
        )

    def _attend(self) -> None:
        learner = self._stepper.learner
        try:
            learner.attend()
        except UserCodeError as error:
            raise UserCodeError(f"round {self.rounds_played + 1}: {error}") from error.__cause__
        learner.shared.needs_python = False


class _Arguments(Options):
    kind = "make_learner"

    dimension: Dimension
    horizon: Rounds
    loss_bound: LossBound
    seed: Seed


def make_learner(
    stack: Mapping[str, Any] | str,
    dimension: int,
    horizon: int,
    loss_bound: float = 1.0,
    seed: int = 0,
) -> SteppedLearner:
    """Build the learner that a config would, and raise a ValueError if the stack is wrong.

    >>> learner = make_learner({"kind": "path_adaptive"}, dimension=2, horizon=1000)
    >>> for _ in range(1000):
    ...     learner.observe(learner.act() @ [0.5, 0.0])
    >>> learner.rounds_played
    1000
    """
    game = _Arguments.parse(
        {"dimension": dimension, "horizon": horizon, "loss_bound": loss_bound, "seed": seed}
    )
    plan = plan_stack(LEARNERS.parse(stack), game.dimension, game.horizon, game.loss_bound)
    code = UserCode()
    for class_name in plan.classes:
        # The caller's own import, if there is one, gives the very class that the caller holds.
        if class_name.partition(":")[0] not in sys.modules:
            code.add(class_name, [Path.cwd()])
    return SteppedLearner(plan, Shared(game.seed, code), game.horizon, game.loss_bound)
