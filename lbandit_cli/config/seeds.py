"""Seeds as a count, a range or a list."""

import collections
import re
from collections.abc import Sequence

from lbandit_cli.common import limits
from lbandit_cli.common.errors import listed
from lbandit_cli.common.options import whole

_seed, _count = whole(0, limits.SEED), whole(1, limits.TRIALS)


def _span(item: object) -> range:
    if isinstance(item, str) and (ends := re.fullmatch(r"(\d+) *(?:-|\.\.) *(\d+)", item.strip())):
        first, last = _seed(ends[1]), _seed(ends[2])
        if first > last:
            raise ValueError(f"the range {item} runs backwards; write {last}-{first}")
        return range(first, last + 1)
    return range(_seed(item), _seed(item) + 1)


def parse_seeds(given: object) -> Sequence[int]:
    """`20` is 0 to 19. `5-9`, `1,4,7` and lists name the seeds themselves."""
    if isinstance(given, str) and re.search(r",|\d *(-|\.\.)", given):
        given = given.rstrip(",").split(",")
    if not isinstance(given, list):
        return range(_count(given))
    spans = [_span(item) for item in given]
    if not 0 < sum(span.stop - span.start for span in spans) <= limits.TRIALS:
        raise ValueError(f"must name from 1 to the limit of {limits.TRIALS:,} seeds")
    seeds = sorted(seed for span in spans for seed in span)
    if repeated := [seed for seed, count in collections.Counter(seeds).items() if count > 1]:
        raise ValueError(f"repeats {listed(repeated)}, which would count twice; list each once")
    return seeds


def written_seeds(seeds: Sequence[int]) -> int | list[int]:
    return len(seeds) if seeds[-1] == len(seeds) - 1 else list(seeds)
