"""A comparator written out in the config."""

import itertools
import math
from typing import Annotated, Any

from pydantic import Field, model_validator

from lbandit_cli.adversaries.base import Comparator
from lbandit_cli.adversaries.comparators.segments import ListedSegments, even_cuts
from lbandit_cli.adversaries.specs import ComparatorSpec, SeededGame
from lbandit_cli.common.errors import ConfigError, KeyPath, Problem
from lbandit_cli.common.options import ONE_OR_MORE, Coordinate, Rounds, option


def wrong_length(path: KeyPath, vector: list[float], dimension: int) -> list[Problem]:
    if len(vector) == dimension:
        return []
    return [Problem(path, f"has {len(vector)} coordinates, but the dimension is {dimension}")]


def wrong_lengths(vectors: list[list[float]], dimension: int) -> list[Problem]:
    return [p for i, v in enumerate(vectors) for p in wrong_length(("vectors", i), v, dimension)]


class ExplicitSpec(ComparatorSpec):
    """The given vectors, each from the round at which it starts."""

    kind = "explicit"

    vectors: Annotated[list[list[Coordinate]], Field(min_length=1)] = option(
        means="a list of vectors, as in [[1, 0], [0, 1]]"
    )
    starts: Annotated[list[Rounds], ONE_OR_MORE] | None = option(
        None, means="the round, from 1, at which each vector starts (default: evenly spaced)"
    )

    @model_validator(mode="before")
    @classmethod
    def _fill_defaults(cls, given: Any) -> Any:
        """The digests of released trials with one vector hold `starts: [1]`."""
        is_single = isinstance(given.get("vectors"), list) and len(given["vectors"]) == 1
        return {"starts": [1], **given} if is_single else given

    def first_rounds(self, horizon: int) -> list[int]:
        if self.starts is not None:
            return self.starts
        return list((1 + even_cuts(horizon, len(self.vectors))[:-1]).tolist())

    def check(self, dimension: int, horizon: int) -> None:
        problems, count = wrong_lengths(self.vectors, dimension), len(self.vectors)
        starts = self.first_rounds(horizon)
        faults = {
            f"has {len(starts)} rounds for {count} vectors; give one for each": len(starts)
            != count,
            "must begin with round 1": starts[:1] != [1],
            "must increase": any(a >= b for a, b in itertools.pairwise(starts)),
            f"must not pass the horizon, {horizon:,}": max(starts, default=0) > horizon,
        }
        if self.starts is not None:
            problems += [Problem(("starts",), fault) for fault, found in faults.items() if found]
        elif count > horizon:
            problems.append(Problem(("vectors",), f"are more than the {horizon:,} rounds"))
        if problems:
            raise ConfigError(problems)

    def largest_norm(self) -> float:
        return max(math.hypot(*vector) for vector in self.vectors)

    def known_points(self, horizon: int) -> dict[int, list[float]]:
        return dict(zip(self.first_rounds(horizon), self.vectors, strict=True))

    def build(self, game: SeededGame) -> Comparator:
        return ListedSegments(game, self.first_rounds(game.horizon), self.vectors)
