"""Finished trials, keyed by their job's digest and their seed, in one SQLite file."""

import contextlib
import itertools
import json
import sqlite3
import struct
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from lbandit_cli.common.errors import InputError, RunError
from lbandit_cli.game.outcome import UNKNOWN_ROUND, Outcome

Failures = dict[tuple[str, int], str]  # The cause, by digest and seed.

# Outcome's numbers, and the count of its kept rounds.
_VERSION_1 = struct.Struct("<q6d?dq")
# Version 1 began with a count of switches, which is never negative.
_MARK = b"\xff" * 8
_ARRAYS = slice(10, 15)


def encode(outcome: Outcome) -> bytes:
    """A checksum, the mark, one line of JSON, and the arrays end to end."""
    fields: list[Any] = list(outcome)
    arrays = [*fields[_ARRAYS], *outcome.internals.values()]
    head = [fields[: _ARRAYS.start], [len(array) for array in arrays], list(outcome.internals)]
    content = (
        _MARK + json.dumps(head).encode() + b"\n" + np.concatenate(arrays, dtype="<f8").tobytes()
    )
    return zlib.crc32(content).to_bytes(4, "little") + content


def _is_intact(record: object) -> bool:
    return isinstance(record, bytes) and zlib.crc32(record[4:]).to_bytes(4, "little") == record[:4]


def _decode(record: bytes) -> Outcome:
    if record.startswith(_MARK, 4):
        head, _, body = record[4 + len(_MARK) :].partition(b"\n")
        scalars, sizes, names = json.loads(head)
        values = np.frombuffer(body, "<f8")
    else:
        *scalars, points = _VERSION_1.unpack_from(record, 4)
        values = np.frombuffer(record, "<f8", offset=4 + _VERSION_1.size)
        saturated, names = scalars[7], []
        scalars.append(UNKNOWN_ROUND if saturated else 0)
        sizes = [points, points, len(values) - 2 * points, 0, 0]
    spans = itertools.pairwise(itertools.accumulate(sizes, initial=0))
    regrets, losses, marks, norms, best, *internals = (values[i:j] for i, j in spans)
    arrays = (regrets, losses, marks.astype(np.int64), norms, best)
    return Outcome._make((*scalars, *arrays, dict(zip(names, internals, strict=True))))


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
            if "locked" in str(error):
                mend = "close the program that has it open"
            raise RunError(f"{self.path}: {error}; {mend}") from None
        except sqlite3.DatabaseError as error:
            mend = "delete it to play its trials again, or use --force"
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
