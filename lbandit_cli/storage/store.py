"""Finished trials, keyed by their job's digest and their seed, in one SQLite file."""

import contextlib
import json
import sqlite3
import struct
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError, RunError
from lbandit_cli.game.outcome import UNKNOWN_ROUND, Outcome

Failures = dict[tuple[str, int], str]  # The cause, by digest and seed.

# Formats 1 and 2 stored an outcome's fields by position, in these orders.
_NUMBERS_1 = (
    *("switches", "path_length", "comparator_norm", "learner_loss", "comparator_loss", "regret"),
    *("max_action_norm", "saturated", "seconds"),
)
_NUMBERS_2 = (*_NUMBERS_1, "default_cap_round")
_ARRAYS_2 = ("regrets", "learner_losses", "switch_rounds", "action_norms", "best_losses")
_LAYOUT_1 = struct.Struct("<q6d?dq")  # The numbers, and the count of kept rounds.
_MARK = b"\xff" * 8  # Format 1 began with a count of switches, which is never negative.


def encode(outcome: Outcome) -> bytes:
    """A checksum, the mark, one line of JSON that names every field, and the arrays end to end."""
    numbers: dict[str, Any] = outcome._asdict()
    internals = numbers.pop("internals")
    arrays = {k: numbers.pop(k) for k, v in list(numbers.items()) if isinstance(v, np.ndarray)}
    head = {
        "numbers": numbers,
        "arrays": {name: len(values) for name, values in arrays.items()},
        "internals": {name: len(values) for name, values in internals.items()},
    }
    body = np.concatenate([*arrays.values(), *internals.values()], dtype="<f8")
    content = _MARK + json.dumps(head, separators=(",", ":")).encode() + b"\n" + body.tobytes()
    return zlib.crc32(content).to_bytes(4, "little") + content


def _is_intact(record: object) -> bool:
    return isinstance(record, bytes) and zlib.crc32(record[4:]).to_bytes(4, "little") == record[:4]


def _head_and_body(content: bytes) -> tuple[dict[str, Any], bytes]:
    """A record of any format, as `encode` would have written it."""
    if content.startswith(_MARK):
        line, _, body = content[len(_MARK) :].partition(b"\n")
        if isinstance(head := json.loads(line), dict):
            return head, body
        numbers, sizes, recorded = head
    else:
        *numbers, points = _LAYOUT_1.unpack_from(content)
        body, recorded = content[_LAYOUT_1.size :], []
        numbers.append(UNKNOWN_ROUND if numbers[_NUMBERS_1.index("saturated")] else 0)
        sizes = [points, points, len(body) // 8 - 2 * points, 0, 0]
    return {
        "numbers": dict(zip(_NUMBERS_2, numbers, strict=True)),
        "arrays": dict(zip(_ARRAYS_2, sizes, strict=False)),
        "internals": dict(zip(recorded, sizes[len(_ARRAYS_2) :], strict=True)),
    }, body


def _decode(record: bytes) -> Outcome:
    head, body = _head_and_body(record[4:])
    values, start = np.frombuffer(body, "<f8"), 0
    found: dict[str, dict[str, Any]] = {"arrays": {}, "internals": {}}
    for group, arrays in found.items():
        for name, size in head[group].items():
            arrays[name], start = values[start : start + size], start + size
    fields = head["numbers"] | found["arrays"] | {"internals": found["internals"]}
    return Outcome(**fields | {"switch_rounds": fields["switch_rounds"].astype(np.int64)})


class TrialStore:
    """Only the holder of the folder's lock opens it."""

    def __init__(self, path: Path, *, locks: bool = True) -> None:
        self.path = path
        with self._explained():
            self.database = sqlite3.connect(
                path.absolute().as_uri() + ("" if locks else "?vfs=unix-none"), uri=True
            )
            # An exclusive write-ahead log needs no shared memory, which network disks lack.
            self.database.executescript(
                "PRAGMA locking_mode=EXCLUSIVE; PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL;"
                "CREATE TABLE IF NOT EXISTS trials"
                " (job TEXT, seed INTEGER, record BLOB, PRIMARY KEY (job, seed));"
            )

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            mend = "check the disk's free space and quota"
            if error.sqlite_errorname.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
                mend = "close the program that has it open"
            raise RunError(f"{self.path}: {error}; {mend}") from None
        except sqlite3.DatabaseError as error:
            mend = f"delete it to play its trials again, or use {argument('force', True)}"
            raise InputError(f"{self.path} is damaged ({error}); {mend}") from None

    def add(self, trials: Sequence[tuple[str, int, bytes]]) -> None:
        if trials:
            with self._explained(), self.database:
                self.database.executemany("INSERT OR REPLACE INTO trials VALUES (?, ?, ?)", trials)

    def seeds(self, digest: str) -> set[int]:
        """Those that are stored. A record that fails its checksum counts as missing."""
        with self._explained():
            rows = self.database.execute("SELECT seed, record FROM trials WHERE job = ?", (digest,))
            return {seed for seed, record in rows if _is_intact(record)}

    def outcomes(self, digest: str, seeds: Iterable[int]) -> Iterator[tuple[int, Outcome]]:
        query = "SELECT record FROM trials WHERE job = ? AND seed = ?"
        with self._explained():
            for seed in seeds:
                row = self.database.execute(query, (digest, seed)).fetchone()
                if row and _is_intact(row[0]):
                    yield seed, _decode(row[0])

    def take_over(self, other: Path) -> None:
        """Add the trials of another store, which is only read."""
        uri = f"{other.absolute().as_uri()}?immutable=1"
        try:
            with contextlib.closing(sqlite3.connect(uri, uri=True)) as source:
                rows = source.execute("SELECT job, seed, record FROM trials")
                while trials := rows.fetchmany(1000):
                    self.add([trial for trial in trials if _is_intact(trial[2])])
        except sqlite3.DatabaseError as error:
            raise InputError(f"{other} cannot be read ({error}); run its config again") from None

    def close(self) -> None:
        self.database.close()
