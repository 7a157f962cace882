"""Finished trials, keyed by their job's digest and their seed, in one SQLite file."""

import contextlib
import sqlite3
import struct
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from lbandit_cli.common.errors import InputError, RunError
from lbandit_cli.game.outcome import Outcome

Failures = dict[tuple[str, int], str]  # The cause, by digest and seed.

_SCALARS = struct.Struct("<q6d?dq")  # Outcome's numbers, and the count of its checkpoints.


def encode(outcome: Outcome) -> bytes:
    content = _SCALARS.pack(*outcome[:9], len(outcome.regrets))
    content += np.concatenate(outcome[9:]).astype("<f8").tobytes()
    return zlib.crc32(content).to_bytes(4, "little") + content


def _is_intact(record: object) -> bool:
    return isinstance(record, bytes) and zlib.crc32(record[4:]).to_bytes(4, "little") == record[:4]


def _decode(record: bytes) -> Outcome:
    *scalars, points = _SCALARS.unpack_from(record, 4)
    values = np.frombuffer(record, "<f8", offset=4 + _SCALARS.size)
    curves = values[:points], values[points : 2 * points], values[2 * points :].astype(np.int64)
    return Outcome._make((*scalars, *curves))


class TrialStore:
    """Only the holder of the folder's lock opens it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._explained():
            self.database = sqlite3.connect(path)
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
            raise RunError(f"{self.path}: {error}; check the disk's free space") from None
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

    def close(self) -> None:
        self.database.close()
