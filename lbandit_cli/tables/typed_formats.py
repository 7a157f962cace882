"""Tables whose cells have types already: arrays, DataFrames, and the files that hold them."""

import io
import re
import warnings
from typing import Any

import numpy as np
import pandas as pd

from lbandit_cli.common import limits
from lbandit_cli.common.errors import InputError
from lbandit_cli.common.files import too_large
from lbandit_cli.tables.archives import chosen
from lbandit_cli.tables.cells import Cells
from lbandit_cli.tables.grid import Grid, column_of
from lbandit_cli.tables.spelling import parse_numbers

ARFF = re.compile(rb"(?:\s|%[^\r\n]*+)*+@relation\b", re.IGNORECASE)


def refuse_oversize(rows: int, columns: int) -> None:
    if columns > limits.DIMENSION:
        raise InputError(f"has {columns:,} columns, above the limit of {limits.DIMENSION:,}")
    if 8 * rows * columns > limits.TABLE_BYTES:
        raise InputError(
            f"as {rows:,} rows by {columns:,} columns, {too_large(limits.TABLE_BYTES)}"
        )


def array_grid(array: Any, spelling: str) -> Grid:
    if array.dtype.kind not in "fiub" or array.ndim not in (1, 2) or not array.size:
        raise InputError(
            f"holds {array.dtype} of shape {array.shape}; save real numbers, rounds by coordinates"
        )
    # A copy, since the losses are worked out in place.
    numbers = np.ma.filled(array.astype(np.float64), np.nan).reshape(len(array), -1)
    columns = [column_of((), i, Cells(numbers, {})) for i in range(numbers.shape[1])]
    return Grid(numbers, columns, np.arange(1, len(numbers) + 1), spelling=spelling, is_array=True)


def _texts(values: "pd.Series[Any]") -> Any:
    texts = values.astype(str).to_numpy(dtype=object, copy=True)
    if values.dtype == object:  # ARFF's classes come as bytes.
        texts[:] = [v.decode() if isinstance(v, bytes) else str(v) for v in values]
    texts[values.isna().to_numpy()] = ""
    return texts


def frame_grid(frame: pd.DataFrame, spelling: str) -> Grid:
    if frame.empty:
        raise InputError("has no rows")
    index = frame.index
    levels = [] if isinstance(index, pd.RangeIndex) else range(index.nlevels)
    named: list[tuple[Any, Any]] = [
        (index.names[i], index.get_level_values(i).to_series()) for i in levels
    ]
    named += frame.items()
    cells = Cells(np.full((len(frame), len(named)), np.nan), {})
    columns = []
    for i, (name, values) in enumerate(named):
        if values.dtype.kind in "fiub":
            cells.numbers[:, i] = values.to_numpy(dtype=np.float64, na_value=np.nan)
        else:
            cells.texts[i] = _texts(values)
        parts = name if isinstance(name, tuple) else (name,)
        columns.append(column := column_of([str(p) for p in parts if p is not None], i, cells))
        column.is_index = i < len(levels)
        if column.texts is not None and not column.holds_dates:
            column.numbers[:] = parse_numbers(column.texts.tolist(), ".")
    return Grid(cells.numbers, columns, np.arange(1, len(frame) + 1), True, spelling)


def data_grid(data: Any) -> Grid:
    """What a caller passed as `data`."""
    data = data.to_pandas() if hasattr(data, "to_pandas") else data
    if isinstance(data, pd.Series):
        data = data.to_frame()
    if isinstance(data, pd.DataFrame):
        return frame_grid(data, "DataFrame")
    try:
        array = np.asanyarray(data)
    except (ValueError, TypeError):
        raise InputError("must be a DataFrame or an array, with rows of one length") from None
    if array.dtype.names and array.ndim == 1:
        return frame_grid(pd.DataFrame(array), "array")
    return array_grid(np.asarray(array) if isinstance(array, np.matrix) else array, "array")


def _npy(content: bytes, sheet: str | None) -> Grid:
    return array_grid(np.load(io.BytesIO(content), allow_pickle=False), "npy")


def _mat(content: bytes, sheet: str | None) -> Grid:
    import scipy.io

    if content.startswith(b"MATLAB 7.3"):
        raise InputError("is a MATLAB 7.3 file; save it again with -v7")
    stream: Any = io.BytesIO(content)
    others = ("char", "cell", "struct", "object", "function", "opaque")
    shapes = {
        name: shape
        for name, shape, kind in scipy.io.whosmat(stream)
        if kind not in others and np.prod(shape) > 1
    }
    name = chosen(shapes, sheet, "array")
    is_row = shapes[name][0] == 1  # How MATLAB keeps a plain vector.
    refuse_oversize(*sorted(shapes[name][:2], reverse=True) if is_row else shapes[name][:2])
    array: Any = scipy.io.loadmat(stream, variable_names=[name])[name]
    array = array.toarray() if hasattr(array, "toarray") else array
    return array_grid(array.T if is_row else array, f"mat, variable {name}")


def _arrow(content: bytes, sheet: str | None) -> Grid:
    try:
        import pyarrow  # noqa: F401
    except ImportError:
        raise InputError(
            "is a Parquet or Feather file, which needs the extra `arrow`; in lbandit's checkout, "
            "run `pip install '.[arrow]'`"
        ) from None
    if content.startswith(b"PAR1"):
        return frame_grid(pd.read_parquet(io.BytesIO(content)), "Parquet")
    return frame_grid(pd.read_feather(io.BytesIO(content)), "Feather")


def _arff(content: bytes, sheet: str | None) -> Grid:
    from scipy.io import arff

    if re.search(rb"(?m)^\s*\{", content):
        raise InputError("is a sparse ARFF file; save it as dense ARFF, or as LIBSVM")
    data, _ = arff.loadarff(io.StringIO(content.decode(), newline=None))
    return frame_grid(pd.DataFrame(data).rename(columns=lambda name: name.strip("'\"")), "ARFF")


_READERS = {
    "npy": (re.compile(rb"\x93NUMPY"), _npy),
    "mat": (re.compile(rb"MATLAB \d\.\d MAT-file"), _mat),
    "Parquet or Feather": (re.compile(rb"PAR1\x15|ARROW1\0|FEA1\0"), _arrow),
    "ARFF": (ARFF, _arff),
}


def typed_grid(content: bytes, sheet: str | None) -> Grid | None:
    """None for any other format."""
    for kind, (magic, read) in _READERS.items():
        if magic.match(content):
            try:
                with warnings.catch_warnings(action="ignore"):
                    return read(content, sheet)
            except InputError:
                raise
            except Exception as error:
                mend = "save it again with numbers only, or as CSV"
                raise InputError(f"cannot be read as {kind} ({error}); {mend}") from None
    return None
