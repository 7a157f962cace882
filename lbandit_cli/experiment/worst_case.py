"""Find the gap at which a learner's median regret is largest, with as few trials as is safe."""

import dataclasses
import math
from collections.abc import Generator, Sequence

import numpy as np

from lbandit_cli.analysis.rates import GapOutcomes
from lbandit_cli.config.experiment import Job
from lbandit_cli.experiment.runner import Runner
from lbandit_cli.storage.store import Failures

_PILOT_GAPS = 4  # Gaps tried at once on the first seed: one halving.
_SIGMAS = 4.0

Request = list[tuple[float, Sequence[int]]]


def gap_grid(horizon: int) -> list[float]:
    return [2 ** (-k / 4) for k in range(math.ceil(2 * math.log2(horizon)) + 1)]


def at_gap(job: Job, gap: float) -> Job:
    return dataclasses.replace(job, losses=job.losses.model_copy(update={"gap": gap}), points=1)


class GapSearch:
    """Rules a gap out when more than half of its seeds, or its ceiling, are below the worst."""

    def __init__(self, job: Job, seeds: Sequence[int]) -> None:
        self.job, self.seeds, self.gaps = job, seeds, gap_grid(job.horizon)
        self.majority = len(seeds) // 2 + 1
        self.outcomes: GapOutcomes = {}

    def _regrets(self, gap: float) -> list[float]:
        return [outcome.regret for outcome in self.outcomes.get(gap, {}).values()]

    def _worst(self, least_seeds: int) -> tuple[float, float]:
        """The largest median, and its gap, among the gaps played on enough seeds."""
        played = [gap for gap in self.outcomes if len(self.outcomes[gap]) >= least_seeds]
        return max((float(np.median(self._regrets(gap))), gap) for gap in played)

    def ceiling(self, gap: float) -> float:
        """A bound on the median regret: the comparator's gain plus the learner's loss."""
        job = self.job
        if job.losses.kind != "stochastic":  # Adaptive noise may favour the comparator without end.
            return math.inf
        spread = math.sqrt(job.horizon / job.dimension * math.pi / (2 * len(self.seeds)))
        per_unit_norm = gap * job.horizon + _SIGMAS * (1 - gap) * spread
        learner_loss = job.worst_loss
        if math.isinf(learner_loss):
            # No bound is proved, so assume that its actions do not grow as the signal fades.
            nearest = self.outcomes[min(g for g in self.outcomes if g >= gap)].values()
            learner_loss = per_unit_norm * max(outcome.max_action_norm for outcome in nearest)
        return job.loss_bound * (job.comparator.largest_norm() * per_unit_norm + learner_loss)

    def _shortfall(self, gap: float, worst: float) -> int:
        """How many more seeds must come in below `worst` to rule the gap out."""
        regrets = self._regrets(gap)
        if len(regrets) == len(self.seeds) or self.ceiling(gap) <= worst:
            return 0
        return max(self.majority - sum(regret <= worst for regret in regrets), 0)

    def requests(self) -> Generator[Request, None, None]:
        """The trials that it needs next. Resume it once they are in `outcomes`."""
        for start in range(0, len(self.gaps), _PILOT_GAPS):
            if start and self.ceiling(self.gaps[start]) <= self._worst(1)[0]:
                break
            yield [(gap, self.seeds[:1]) for gap in self.gaps[start : start + _PILOT_GAPS]]
        yield [(self._worst(1)[1], self.seeds)]
        while True:
            worst = self._worst(len(self.seeds))[0]
            short = {gap: count for gap in self.gaps if (count := self._shortfall(gap, worst))}
            if not short:
                break
            # Ceilings further down will be known better once the gaps above them are played.
            lowest = min(min(self.outcomes) / 2, max(short))
            yield [
                (gap, self.seeds[: len(self._regrets(gap)) + count])
                for gap, count in short.items()
                if gap >= lowest
            ]
        # Where a resample's median collapses, a smaller gap is the worst. So the interval needs
        # the gaps below, down to one at which no seed has taken off.
        worst, worst_gap = self._worst(len(self.seeds))
        for gap in self.gaps[self.gaps.index(worst_gap) + 1 :]:
            if len(self._regrets(gap)) < self.majority:
                yield [(gap, self.seeds[: self.majority])]
            if min(self._regrets(gap)) > 0.5 * gap / worst_gap * worst:
                break


def search_gaps(
    jobs: list[Job], seeds: Sequence[int], runner: Runner
) -> tuple[dict[str, GapOutcomes], Failures]:
    """Search all jobs side by side. A job whose trial fails is left out, with that failure."""
    searches = [GapSearch(job, seeds) for job in jobs]
    active = {search: search.requests() for search in searches}
    failures: Failures = {}
    while active:
        wanted = []
        for search, requests in list(active.items()):
            request = next(requests, [])
            if not request:
                del active[search]
            for gap, asked in request:
                new = [seed for seed in asked if seed not in search.outcomes.get(gap, {})]
                wanted.append((search, gap, at_gap(search.job, gap), new))
        runner.complete((job, new) for _, _, job, new in wanted)
        for search, gap, job, new in wanted:
            found = search.outcomes.setdefault(gap, {})
            found |= runner.store.outcomes(job.digest, new)
            for seed in set(new) - set(found):
                cause = runner.failures[job.digest, seed]
                failures[search.job.digest, seed] = f"at gap {gap:.4g}, {cause}"
                active.pop(search, None)
    failed = {digest for digest, _ in failures}
    return {s.job.digest: s.outcomes for s in searches if s.job.digest not in failed}, failures
