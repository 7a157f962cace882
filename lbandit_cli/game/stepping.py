"""A learner that the caller steps by hand, on the same machine code as the round loop."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lbandit_cli.adversaries.specs import GameSpec
from lbandit_cli.common.errors import UserCodeError
from lbandit_cli.common.limits import NORM, ROUNDING
from lbandit_cli.common.notes import note
from lbandit_cli.kernels import State, Vector, virtual
from lbandit_cli.kernels.language.vectors import assign, norm, zeros
from lbandit_cli.learners.base import Learner, Shared
from lbandit_cli.learners.plan import Feedback, Plan

_DONE, _NEEDS_PYTHON, _REFUSED = 0, 1, 2
_LARGEST, _SIGMAS = 1e200, 7


class Stepper(State):
    """Checks feedback before the learner sees it, and says when Python is needed."""

    learner: Learner
    loss_bound: float
    loss_unit: float
    is_unbounded: bool  # Under noise, or where G is not known, any finite feedback is taken.
    gradient: Vector
    loss_origin: float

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
        learner.observe((loss - self.loss_origin) / self.loss_unit)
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
            raise RuntimeError(
                "observe() was called before act(), or twice. One action is pending at a time: "
                "act() returns that same action until one observe() has taken its loss"
            )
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


def _without_slack(least: float, largest: float) -> tuple[float, float]:
    digits = 7 - math.floor(math.log10(largest - least))
    return round(least, digits) + 0.0, round(largest, digits) + 0.0


class SteppedOnArms(SteppedLearner):
    """A learner on arms. Its `act` returns an index."""

    _plausible = math.inf  # Under noise: the size of a loss beyond which G must be wrong.

    def __init__(self, plan: Plan, shared: Shared, horizon: int | None, game: GameSpec) -> None:
        super().__init__(plan, shared, horizon, game.loss_bound, game.noise)
        self.are_arms_fresh = shared.arms.is_fresh
        self._stepper.is_unbounded = True  # The range is checked here.
        self._least, self._largest = game.allowed_means()
        if not (plan.needs_loss_range or game.losses.stated_range()):
            self._largest = -self._least
        if plan.divides_feedback:
            self._stepper.loss_unit = game.feedback_unit
            self._stepper.loss_origin = game.feedback_origin
        if game.noise:
            self._plausible = max(-self._least, self._largest) + _SIGMAS * game.noise
            self._least, self._largest = -math.inf, math.inf

    @property
    def arms(self) -> NDArray[np.float64]:
        """The arms that it last chose among, a row for each."""
        return self._stepper.learner.shared.arms.matrix()

    def act(self, arms: ArrayLike | None = None) -> int:  # type: ignore[override]
        """The index of this round's arm. Until `observe`, it stays the same.

        `arms` is K by d, and needed if the arms are fresh.
        """
        if not self._has_acted:
            self._offer(arms)
            super().act()
        elif arms is not None and not np.array_equal(np.asarray(arms), self.arms):
            raise RuntimeError(
                "act() got other arms before observe(). One action is pending at a time, so give "
                "the last one's loss first"
            )
        return self._stepper.learner.arm

    def _offer(self, given: ArrayLike | None) -> None:
        own = self._stepper.learner.shared.arms
        if given is None and not own.is_fresh:
            return
        arms, shape = np.asarray(given, dtype=float), (own.count, own.dimension)
        if arms.shape != shape or not (np.abs(arms) <= NORM[1]).all():
            raise ValueError(f"act() needs this round's arms, as finite numbers of shape {shape}")
        if own.is_fresh:
            own.coordinates[:, : own.count] = arms.T
        elif not np.array_equal(arms, own.matrix()):
            raise ValueError(
                "act() got other arms than the learner was made for; for arms that change, make "
                f"it with arms={{'kind': 'random', 'count': {own.count}, 'fresh': True}}"
            )

    def observe(self, feedback: ArrayLike) -> None:
        """Give the arm's loss, which is minus its reward."""
        loss = np.asarray(feedback)
        is_number = loss.dtype.kind in "fiu" and not loss.shape
        if is_number and np.isfinite(loss) and not self._least <= loss <= self._largest:
            low, high = _without_slack(self._least, self._largest)
            raise ValueError(
                f"a loss of {loss} lies outside [{low:.12g}, {high:.12g}]; give minus the reward, "
                "as in observe(-reward). For rewards in another range, give make_learner "
                "reward_range=(low, high). For unbounded ones, give it their standard deviation "
                "as `noise`, and a `loss_bound` that no mean passes"
            )
        if is_number and math.inf > abs(loss) > self._plausible:
            self._plausible = math.inf  # Once is enough.
            note(
                f"a loss of {loss} is far beyond loss_bound={self.loss_bound:g} and the noise, so "
                "the learner may stick to a poor arm; give it a loss_bound that no mean passes"
            )
        super().observe(feedback)
