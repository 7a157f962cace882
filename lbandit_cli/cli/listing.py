"""`list`: the registries, as text."""

import textwrap
from collections.abc import Iterator
from typing import Any

from lbandit_cli.adversaries import ARMS, COMPARATORS, LOSSES
from lbandit_cli.common.errors import InputError, suggestion
from lbandit_cli.common.options import Family, Options, canonical
from lbandit_cli.learners import LEARNERS

FAMILIES: tuple[Family[Any], ...] = (LEARNERS, COMPARATORS, LOSSES, ARMS)


def entries_of(kind: type[Options]) -> Iterator[tuple[str, str]]:
    """The facts about a kind, and then its options, whose headings end in a colon."""
    for fact in ("plays", "feedback", "under_noise", "guarantee", "source"):
        if getattr(kind, fact, None):
            yield fact.replace("_", " "), getattr(kind, fact)
    for key, field in sorted(kind.keys().items(), key=lambda item: not item[1].is_required()):
        default = field.get_default(call_default_factory=True)
        note = (
            f" (default {getattr(default, 'kind', default)})" if default not in (None, {}) else ""
        )
        yield f"{key}:", f"{field.description}{' (required)' if field.is_required() else note}"


def _print_kind(family: str, kind: type[Options]) -> None:
    words = " ".join(str(kind.__doc__).split())
    print(textwrap.fill(f"{kind.kind} ({family}): {words}", 100, subsequent_indent="  "))
    for heading, text in entries_of(kind):
        first = f"  {heading:<18} "
        print(textwrap.fill(text, 100, initial_indent=first, subsequent_indent=" " * 21))
    print()


def print_kinds(name: str | None) -> None:
    kinds = [(family.name, kind) for family in FAMILIES for kind in family.kinds.values()]
    chosen = [
        (family, kind) for family, kind in kinds if name is None or kind.kind == canonical(name)
    ]
    if not chosen:
        known = (kind.kind for _, kind in kinds)
        raise InputError(f"there is no kind {name!r}; {suggestion(name, known)}")
    for family, kind in chosen:
        _print_kind(family, kind)
