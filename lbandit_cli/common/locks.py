"""File locks, where the file system has them."""

import sys
import tempfile
from pathlib import Path


def has_locks(folder: Path) -> bool:
    """False on Lustre mounted with noflock, and on NFS with no lock daemon."""
    if sys.platform == "win32":
        return True
    import fcntl

    with tempfile.TemporaryFile(dir=folder) as probe:
        try:
            for lock in (fcntl.flock, fcntl.lockf):  # filelock uses the first, SQLite the second.
                lock(probe.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
                lock(probe.fileno(), fcntl.LOCK_UN)
        except OSError:
            return False
    return True
