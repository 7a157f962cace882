"""The declared side of a game: the options of its adversary, and the one record that holds them."""

import dataclasses
from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.adversaries.base import Comparator, Losses
from lbandit_cli.common.options import Family, Options
from lbandit_cli.kernels.language.random import Stream, numpy_generator
from lbandit_cli.plugins.user_class import UserClassOptions
from lbandit_cli.plugins.user_code import UserCode


class ComparatorSpec(Options):
    kind = "unknown"

    def check(self, dimension: int, horizon: int) -> None:
        """Raise a ConfigError if the options contradict the game."""

    def largest_norm(self) -> float:
        raise NotImplementedError

    def build(self, game: "SeededGame") -> Comparator:
        raise NotImplementedError


class LossesSpec(Options):
    kind = "unknown"
    depends_on: ClassVar[str] = "the comparator"  # Empty if the losses are fixed in advance.

    def state_bytes(self, dimension: int, horizon: int) -> float:
        return 32 * dimension

    def spread(self, dimension: int) -> float:
        """The standard deviation that its randomness gives a unit vector's loss, over G."""
        return float(dimension**-0.5)

    def build(self, game: "SeededGame", comparator: Comparator) -> Losses:
        raise NotImplementedError


COMPARATORS: Family[ComparatorSpec] = Family("comparator")
LOSSES: Family[LossesSpec] = Family("losses")


@dataclasses.dataclass(frozen=True)
class GameSpec:
    """All that decides what a learner meets under a seed, and how its regret is counted.

    Digests and `compare` go through the fields, so they see a new one without being told. Name it
    after its key in a config, and give it a default that leaves the game as it was.
    """

    dimension: int
    horizon: int
    loss_bound: float = 1.0
    # Unknown under `make_learner`, where the caller is the adversary.
    comparator: ComparatorSpec = dataclasses.field(default_factory=ComparatorSpec)
    losses: LossesSpec = dataclasses.field(default_factory=LossesSpec)
    table_digest: str = ""  # Of the table that `losses` replays.
    noise: float = 0.0  # The standard deviation of what is added to bandit feedback.
    counted_norm: float = 0.0  # A longer action is counted as if it were this long; 0 for none.

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        """The game among a config's checked values."""
        names = (field.name for field in dataclasses.fields(cls))
        return cls(**{name: values[name] for name in names if values.get(name) is not None})

    def written(self) -> dict[str, Any]:
        """Its fields as plain values, but for those that are at their default."""
        values = {
            field.name: getattr(self, field.name)
            for field in dataclasses.fields(self)
            if getattr(self, field.name) != field.default
        }
        return {k: v.written() if isinstance(v, Options) else v for k, v in values.items()}

    def adversary(self) -> dict[str, Options]:
        """The fields that hold a kind, by name."""
        return {name: value for name, value in vars(self).items() if isinstance(value, Options)}

    def raised_versions(self) -> dict[str, int]:
        return {
            f"{kind} {role}": version
            for role, spec in self.adversary().items()
            for kind, version in spec.raised_versions().items()
        }

    def classes(self) -> list[str]:
        """The users' classes in the adversary, in the order that digests have them."""
        specs = reversed(self.adversary().values())
        return [spec.class_name for spec in specs if isinstance(spec, UserClassOptions)]

    def seeded(
        self, seed: int, code: UserCode | None = None, table: NDArray[np.float64] | None = None
    ) -> "SeededGame":
        return SeededGame(**vars(self), seed=seed, code=code or UserCode(), table=table)


@dataclasses.dataclass(frozen=True, kw_only=True)
class SeededGame(GameSpec):
    """A game with all that it takes to play it once."""

    seed: int
    code: UserCode
    table: NDArray[np.float64] | None  # The losses to replay, one row per round.

    def for_class(self, stream: Stream) -> dict[str, Any]:
        """The arguments that a user's class is built with."""
        game = {"dimension": self.dimension, "horizon": self.horizon, "loss_bound": self.loss_bound}
        return game | {"rng": numpy_generator(self.seed, stream)}
