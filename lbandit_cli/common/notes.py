"""What lbandit has to say beside its results. It all goes through the logger `lbandit`."""

import logging

from lbandit_cli.common.arguments import with_flags, with_keywords
from lbandit_cli.common.safe_text import printable

logger = logging.getLogger("lbandit")


def _log(level: int, message: str) -> None:
    for_command = {"with_flags": printable(with_flags(message))}
    logger.log(level, "%s", printable(with_keywords(message)), extra=for_command)


def note(*messages: str) -> None:
    """Warn of something that the user may want to act on."""
    for message in messages:
        _log(logging.WARNING, message)


def tell(message: str) -> None:
    """Say what is being done."""
    _log(logging.INFO, message)


def duration(seconds: float) -> str:
    for unit, size in (("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} seconds" if seconds >= 1.5 else "a second"
