"""What lbandit has to say beside its results. It all goes through the logger `lbandit`."""

import logging

from lbandit_cli.common.safe_text import printable

logger = logging.getLogger("lbandit")


def note(*messages: str) -> None:
    """Something that the user may want to act on."""
    for message in messages:
        logger.warning("%s", printable(message))


def tell(message: str) -> None:
    logger.info("%s", printable(message))


def duration(seconds: float) -> str:
    for unit, size in (("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} seconds" if seconds >= 1.5 else "a second"
