"""What goes wrong because of a user's input, as opposed to a bug."""

import difflib
from collections.abc import Iterable
from typing import Any, NamedTuple

from lbandit_cli.common.arguments import with_keywords

KeyPath = tuple[str | int, ...]


class ExplainedError(Exception):
    """The message is complete, so the command shows it with no traceback."""

    def __init__(self, message: str = "") -> None:
        super().__init__(with_keywords(message))
        self.message = message  # With its arguments in both spellings.


class InputError(ExplainedError, ValueError):
    """Bad input. The message names the file, the key or row, and what to do."""


class RunError(ExplainedError, RuntimeError):
    """A trial, the disk or the cluster failed. `results` holds what there is, or None."""

    results: Any = None


class UserCodeError(RuntimeError):
    """A user's own learner or loss process raised, or returned something unusable."""


class NotCompiledError(UserCodeError):
    """A user's class cannot run as machine code."""


class Problem(NamedTuple):
    """One fault in a config, at a path of keys."""

    path: KeyPath
    message: str

    def __str__(self) -> str:
        return f"{dotted(self.path)}: {self.message}" if self.path else self.message


class ConfigError(InputError):
    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__("\n".join(map(str, self.problems)))

    @classmethod
    def at(cls, key: str | KeyPath, message: str) -> "ConfigError":
        return cls([Problem((key,) if isinstance(key, str) else key, message)])

    def under(self, *prefix: str | int) -> list[Problem]:
        return [Problem((*prefix, *path), message) for path, message in self.problems]


def dotted(path: KeyPath) -> str:
    return ".".join(map(str, path))


def listed(names: Iterable[object], most: int = 25) -> str:
    shown = [str(name) for name in names]
    more = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def closest(word: object, known: Iterable[str]) -> str | None:
    """The known name that `word` may be a misspelling of."""
    names = {name.lower(): name for name in known}
    close = difflib.get_close_matches(str(word).lower(), names, n=1)
    return names[close[0]] if close else None


def suggestion(word: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown name."""
    names = list(dict.fromkeys(known))
    if close := closest(word, names):
        return f"did you mean {close!r}?"
    return f"choose from {listed(names)}" if names else "remove it"
