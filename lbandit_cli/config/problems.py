"""Collect the faults of a config, so that all are reported at once."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from lbandit_cli.common.errors import ConfigError, KeyPath, Problem, closest, suggestion

Value = TypeVar("Value")


class ProblemLog:
    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self._known: dict[str, tuple[Any, list[Problem]]] = {}

    def complain(self, path: KeyPath, message: str) -> None:
        self.problems.append(Problem(path, message))

    @contextlib.contextmanager
    def reporting(self, *path: str | int, prefix: str = "") -> Iterator[None]:
        """Log an error in the block as a problem at `path`."""
        try:
            yield
        except ConfigError as error:
            self.problems += error.under(*path)
        except ValueError as error:
            self.complain(path, f"{prefix}{error}")

    def checked(self, path: KeyPath, work: Callable[..., Value], *inputs: Any) -> Value | None:
        """`work(*inputs)`, or None if it logs a problem. Cells with the same inputs share it."""
        key = repr((work.__qualname__, path, inputs))
        if key in self._known:
            self.problems += self._known[key][1]
        else:
            found, before = None, len(self.problems)
            with self.reporting(*path):
                found = work(*inputs)
            self._known[key] = found, self.problems[before:]
        result: Value | None = self._known[key][0]
        return result

    def refuse_unknown_keys(self, given: dict[str, Any], known: Sequence[str], *path: str) -> None:
        for key in given:
            if key not in known and (path or not key.startswith("x-")):
                mend = suggestion(key, known)
                if not path and isinstance(given[key], dict | list) and not closest(key, known):
                    mend = f"to keep anchors in it, call it x-{key}; or {mend}"
                self.complain((*path, key), f"no such key; {mend}")
