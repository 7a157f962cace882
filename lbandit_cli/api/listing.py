"""`list`: the registries, as text."""

import re
import textwrap
from collections.abc import Iterator
from typing import Any

from lbandit_cli.adversaries import ARMS, COMPARATORS, LOSSES
from lbandit_cli.api.text import Text
from lbandit_cli.common.errors import InputError, closest
from lbandit_cli.common.options import Family, Options, canonical
from lbandit_cli.learners import LEARNERS
from lbandit_cli.learners.plan import Plays

FAMILIES: tuple[Family[Any], ...] = (LEARNERS, COMPARATORS, LOSSES, ARMS)
_LEARNER_GROUPS = {
    "The learner of Rumi, Jacobsen, Cesa-Bianchi and Vitale (2026)": "switch_adaptive",
    "Recommended for games without arms": "track_and_hedge path_adaptive",
    "Baselines without arms": (
        "lin_ucb lin_ts exp3s pablo corral barrier_descent bandit_gradient zero"
    ),
    "Baselines on arms, where lin_ucb, lin_ts and exp3s play too": (
        "ucb kl_ucb thompson tsallis_inf glm_ucb glm_ts detect"
    ),
    "Your own learner": "python",
    "Parts of stacks: they combine learners, or learn from whole loss vectors": "",  # The rest.
    "Kept for reference": "adswitch master exp4 track_and_bet probe_and_bet",
}
_PLACES: dict[str, Family[Any]] = {
    "What regret is counted against: adversary.comparator, or adversary.theta on arms": COMPARATORS,
    "Losses: adversary.losses": LOSSES,
    "Arms: adversary.arms": ARMS,
}


def entries_of(kind: type[Options]) -> Iterator[tuple[str, str]]:
    """The facts about a kind, and then its options, whose headings end in a colon."""
    for fact in ("plays", "feedback", "under_noise", "guarantee", "source"):
        if getattr(kind, fact, None):
            yield fact.replace("_", " "), getattr(kind, fact)
    for key, field in sorted(kind.keys().items(), key=lambda item: not item[1].is_required()):
        if key == "max_norm" and getattr(kind, "plays", None) in (Plays.ARMS, Plays.FIXED_ARMS):
            continue  # They inherit it, and refuse it.
        default = field.get_default(call_default_factory=True)
        note = (
            f" (default {getattr(default, 'kind', default)})" if default not in (None, {}) else ""
        )
        yield f"{key}:", f"{field.description}{' (required)' if field.is_required() else note}"


def _details(family: str, kind: type[Options]) -> Iterator[str]:
    words = " ".join(str(kind.__doc__).split())
    yield textwrap.fill(f"{kind.kind} ({family}): {words}", 100, subsequent_indent="  ")
    for heading, text in entries_of(kind):
        first = f"  {heading:<18} "
        yield textwrap.fill(text, 100, initial_indent=first, subsequent_indent=" " * 21)
    yield ""


def _groups() -> Iterator[tuple[str, list[type[Options]]]]:
    named = " ".join(_LEARNER_GROUPS.values()).split()
    rest = [name for name in LEARNERS.kinds if name not in named]
    for heading, names in _LEARNER_GROUPS.items():
        yield heading, [LEARNERS.kinds[name] for name in names.split() or rest]
    for heading, family in _PLACES.items():
        yield heading, list(family.kinds.values())


def _first_sentence(text: str) -> str:
    return re.split(r"(?<=[^.]\.) ", " ".join(text.split()))[0]


def _overview() -> Iterator[str]:
    for heading, kinds in _groups():
        yield heading
        yield from (f"  {kind.kind:<23}{_first_sentence(str(kind.__doc__))}" for kind in kinds)
        yield ""


def list_kinds(kind: str | None = None, *, all: bool = False) -> str:
    """Describe the kinds of learner, comparator, losses and arms, a line each.

    Parameters
    ----------
    kind
        Describe only this one, with its options.
    all
        Describe every kind with its options.
    """
    if kind is None and not all:
        return Text("\n".join(_overview()).rstrip())
    known = [(family.name, spec) for family in FAMILIES for spec in family.kinds.values()]
    chosen = [pair for pair in known if kind is None or pair[1].kind == canonical(str(kind))]
    if not chosen:
        near = closest(kind, (spec.kind for _, spec in known))
        mend = f"did you mean {near!r}?" if near else "leave it out to see them all"
        raise InputError(f"there is no kind {kind!r}; {mend}")
    return Text("\n".join(line for pair in chosen for line in _details(*pair)))
