"""LIBSVM's sparse text: a label, and then index:value for each value that is not zero."""

import re

import numpy as np

from lbandit_cli.common.errors import InputError
from lbandit_cli.tables.grid import Grid
from lbandit_cli.tables.typed_formats import array_grid, refuse_oversize

LABEL = "label"
_NUMBER = rb"[-+]?[\d.]++(?:[eE][-+]?\d+)?"
_LINE = re.compile(rb"[ \t]*%s(?:[ \t]+\d{1,15}:%s)*+\s*" % (_NUMBER, _NUMBER))
_IGNORED = re.compile(rb"#[^\r\n]*|qid:\d+")
_TOP = 200_000


def is_libsvm(content: bytes) -> bool:
    lines = _IGNORED.sub(b"", content[:_TOP]).splitlines()
    if len(content) > _TOP:  # The last is cut short.
        lines[-1] = lines[-1].rpartition(b" ")[0]
    filled = [line for line in lines if line.strip()][:3]
    return any(b":" in line for line in filled) and all(map(_LINE.fullmatch, filled))


def libsvm_grid(content: bytes) -> Grid:
    lines = _IGNORED.sub(b"", content).splitlines()
    rows = [i for i, line in enumerate(lines) if line.strip()]
    labels, entries, width = [], [], 1
    for row in rows:
        try:
            if not _LINE.fullmatch(lines[row]):
                raise ValueError
            numbers = np.array(lines[row].replace(b":", b" ").split(), dtype=np.float64)
        except ValueError:
            raise InputError(f"row {row + 1} is not `label index:value ...`; mend it") from None
        indices = numbers[1::2].astype(np.int64)
        if len(set(indices.tolist())) < len(indices):
            raise InputError(f"row {row + 1} gives an index twice; keep one")
        refuse_oversize(len(rows), width := max(width, int(indices.max(initial=0))))
        labels.append(numbers[0])
        entries.append((indices, numbers[2::2]))
    first = 0 if any((indices == 0).any() for indices, _ in entries) else 1
    table = np.zeros((len(rows), width - first + 2))
    for line, (indices, values) in zip(table, entries, strict=True):
        line[indices - first] = values
    table[:, -1] = labels
    grid = array_grid(table, "LIBSVM")
    grid.rows, grid.columns[-1].name, grid.label = np.add(rows, 1), LABEL, LABEL
    return grid
