"""What a figure shows, apart from how it is drawn."""

import dataclasses
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lbandit_cli.analysis.statistics import BAND

MOST_PANELS = 16


def legend_label(learner: str, feedback: str) -> str:
    return f"{learner} (full information)" if feedback == "full" else learner


def short_keys(keys: list[str]) -> dict[str, str]:
    """`gap` for adversary.losses.gap, where the last part of a key is enough to know it by."""
    ends = [key.rpartition(".")[2] for key in keys]
    return {
        key: end if ends.count(end) == 1 and end != "kind" else key.removeprefix("adversary.")
        for key, end in zip(keys, ends, strict=True)
    }


def short_names(settings: dict[str, str]) -> str:
    return ", ".join(f"{end} = {settings[key]}" for key, end in short_keys(list(settings)).items())


class Series(NamedTuple):
    learner: str
    feedback: str
    x: NDArray[Any]
    low: NDArray[np.float64]
    median: NDArray[np.float64]
    high: NDArray[np.float64]

    @classmethod
    def over_seeds(
        cls, learner: str, feedback: str, x: NDArray[Any], by_seed: NDArray[np.float64]
    ) -> Self:
        return cls(learner, feedback, x, *np.quantile(by_seed, BAND, axis=0))


@dataclasses.dataclass
class Panel:
    settings: dict[str, str]
    series: list[Series] = dataclasses.field(default_factory=list)
    marks: list[int] = dataclasses.field(default_factory=list)  # The rounds of the switches.
