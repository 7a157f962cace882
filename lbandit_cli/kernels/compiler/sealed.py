"""Files that carry their own checksum, so that one which is torn or damaged counts as missing."""

import hashlib
from pathlib import Path

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def read(path: Path) -> bytes | None:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return content if hashlib.sha256(content).digest() == checksum else None


def write(path: Path, content: bytes) -> None:
    path.write_bytes(hashlib.sha256(content).digest() + content)
