"""The compiled side of a learner. All feedback here is in units of the loss bound G."""

import math

from lbandit_cli.adversaries.base import Arms
from lbandit_cli.kernels import State, Vector, inline, virtual
from lbandit_cli.kernels.language.random import Random, Stream
from lbandit_cli.kernels.language.vectors import zeros
from lbandit_cli.plugins.user_code import UserCode


class Shared(State):
    """What all parts of one stack have in common."""

    rng: Random
    saturated: bool  # Some max_norm has clipped an action.
    default_cap_binds: bool  # And it was one that nobody set.
    needs_python: bool  # The loop must stop after this round, for `Learner.attend`.
    on_arms: bool
    arms: Arms
    restarts: int

    def __init__(self, seed: int, code: UserCode | None = None, arms: Arms | None = None) -> None:
        if arms:
            self.arms, self.on_arms = arms, True
        self.rng = Random(seed, Stream.LEARNER)
        self.seed, self.generators_made = seed, 0
        self.code = code or UserCode()

    @inline
    def note_clipping(self, by_default_cap: bool) -> None:
        self.saturated = True
        if by_default_cap and not self.default_cap_binds:
            self.default_cap_binds = self.needs_python = True  # So that the round is noted.


class Learner(State):
    """Each round: `act`, then `observe` (bandit) or `learn` (full information)."""

    dimension: int
    action: Vector
    arm: int  # On arms, this is the play, and `action` is not used.
    shared: Shared

    def __init__(self, dimension: int, shared: Shared) -> None:
        self.dimension, self.action, self.shared = dimension, zeros(dimension), shared

    @virtual
    def reset(self) -> None:
        """Forget everything, as before round 1."""

    @virtual
    def act(self) -> None:
        """Put this round's play into `action`, or into `arm`."""

    @virtual
    def observe(self, loss: float) -> None:
        """Learn from the loss of `action`."""

    @virtual
    def learn(self, gradient: Vector) -> None:
        """Learn from the whole loss vector."""

    @virtual
    def observe_forced(self, arm: int, loss: float) -> None:
        """Learn from a round in which a wrapper chose the arm, if this learner can."""

    @virtual
    def forget_arm(self, arm: int) -> None:
        """Forget what is known of one arm. `Plan.forgets_one_arm` says who can."""

    @virtual
    def optimistic_reward(self) -> float:
        """After `act`: an upper confidence bound on the best arm's `unit_reward`."""
        return 1.0

    def children(self) -> "dict[str, Learner]":
        """Its parts, by their key in a config. A part that no config names has the key ""."""
        return {}

    def report(self) -> dict[str, float]:
        """What `record: true` keeps of this part, beside the length of its action."""
        return {}

    def internals(self) -> dict[str, float]:
        """The reports of the whole stack, each under the path of its part."""
        found: dict[str, float] = {}
        for key, child in self.children().items():
            found |= {f"{key}.{name}".lstrip("."): x for name, x in child.internals().items()}
        if not self.shared.on_arms:
            found["length"] = math.hypot(*self.action.tolist())
        return found | self.report()

    def double_horizon(self) -> None:
        """The horizon has run out: restart whatever was tuned to it, for twice as long."""
        for child in self.children().values():
            child.double_horizon()

    def attend(self, *, more_rounds: bool = True) -> None:
        """Do what compiled code cannot: allocate, or raise an error of a user's class."""
        for child in self.children().values():
            child.attend(more_rounds=more_rounds)


def numbered(name: str, values: Vector) -> dict[str, float]:
    return {f"{name}.{i}": value for i, value in enumerate(values.tolist())}


class Wrapper(Learner):
    """A learner around one other, with no memory of its own from round to round."""

    inner: Learner

    def __init__(self, inner: Learner) -> None:
        super().__init__(inner.dimension, inner.shared)
        self.inner = inner

    def children(self) -> dict[str, Learner]:
        return {"": self.inner}

    @virtual
    def reset(self) -> None:
        self.inner.reset()


class TunedLearner(Learner):
    """A learner whose rates depend on its horizon."""

    horizon: int

    def tune(self) -> None:
        """Set the rates, and allocate what depends on `horizon`."""
        raise NotImplementedError

    def start(self, horizon: int) -> None:
        self.horizon = horizon
        self.tune()
        self.reset()

    def double_horizon(self) -> None:
        super().double_horizon()
        self.start(2 * self.horizon)
