"""A comparator written out in the config."""

import itertools
import math
from typing import Annotated

from pydantic import Field, PlainValidator

from lbandit_cli.adversaries.base import Comparator
from lbandit_cli.adversaries.comparators.segments import ListedSegments
from lbandit_cli.adversaries.specs import ComparatorSpec, SeededGame
from lbandit_cli.common import limits
from lbandit_cli.common.errors import ConfigError, Problem
from lbandit_cli.common.options import ONE_OR_MORE, Rounds, number, option

_Coordinate = Annotated[float, PlainValidator(number(-limits.NORM[1], limits.NORM[1]))]


class ExplicitSpec(ComparatorSpec):
    """The given vectors, each from the round at which it starts."""

    kind = "explicit"

    vectors: Annotated[list[list[_Coordinate]], Field(min_length=1)] = option(
        means="a list of vectors, as in [[1, 0], [0, 1]]"
    )
    starts: Annotated[list[Rounds], ONE_OR_MORE] = option(
        [1], means="the round, from 1, at which each vector starts"
    )

    def check(self, dimension: int, horizon: int) -> None:
        starts = self.starts
        problems = [
            Problem(("vectors", i), f"has {len(v)} coordinates, but the dimension is {dimension}")
            for i, v in enumerate(self.vectors)
            if len(v) != dimension
        ]
        faults = {
            f"has {len(starts)} rounds for {len(self.vectors)} vectors; give one for each": (
                len(starts) != len(self.vectors)
            ),
            "must begin with round 1": starts[:1] != [1],
            "must increase": any(a >= b for a, b in itertools.pairwise(starts)),
            f"must not pass the horizon, {horizon:,}": max(starts, default=0) > horizon,
        }
        problems += [Problem(("starts",), message) for message, found in faults.items() if found]
        if problems:
            raise ConfigError(problems)

    def largest_norm(self) -> float:
        return max(math.hypot(*vector) for vector in self.vectors)

    def build(self, game: SeededGame) -> Comparator:
        return ListedSegments(game, self.starts, self.vectors)
