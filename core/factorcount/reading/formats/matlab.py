"""MATLAB files up to version 7. Each matrix is a table, labelled by the vectors beside it."""

import io
import re
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from factorcount.cells import axes, dates
from factorcount.errors import InputError
from factorcount.reading import size
from factorcount.reading.grid import Typed
from factorcount.reading.size import as_table

_HEADER = 128
_COMPRESSED = 15
_DAY_NUMBERS = 600_000  # MATLAB counts days from the year 0
_TIME = re.compile(r"(?i)date|time|period|year")


def read(data: bytes) -> list[Typed]:
    from scipy.io import loadmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("This is a MATLAB 7.3 file. Save it with save(..., '-v7'), or as CSV.")
    if data.startswith(b"MATLAB"):
        _require_small(data)
    arrays = dict(_arrays(loadmat(io.BytesIO(data), simplify_cells=True)))
    vectors = {name: array for name, array in arrays.items() if array.ndim == 1}
    tables = [
        _labelled(name, array, vectors)
        for name, array in arrays.items()
        if array.ndim == 2 and array.dtype.kind in "biuf" and min(array.shape) > 1
    ]
    if not tables:
        raise InputError(
            "The file holds no matrix of numbers. Save a table or timetable with writetable, or as "
            "a matrix with table2array."
        )
    return sorted(tables, key=lambda table: -table.cells.size)


def _require_small(data: bytes) -> None:
    """Each variable may be compressed on its own."""
    order: Any = "little" if data[_HEADER - 2 : _HEADER] == b"IM" else "big"
    start = _HEADER
    total = 0
    while start < len(data):
        kind, length = (int.from_bytes(data[k : k + 4], order) for k in (start, start + 4))
        stream = zlib.decompressobj()
        rest = data[start + 8 : start + 8 + length]
        while kind == _COMPRESSED and rest and not stream.eof:
            total += len(stream.decompress(rest, 1 << 24))
            size.require_bytes(total)
            rest = stream.unconsumed_tail
        start += 8 + length


def _arrays(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, np.ndarray]]:
    for name, value in variables.items():
        if isinstance(value, Mapping):
            yield from _arrays(value, f"{prefix}{name}.")
        elif hasattr(value, "toarray"):
            yield prefix + name, as_table(value).to_numpy()
        elif isinstance(value, np.ndarray) and not name.startswith("__"):
            yield prefix + name, value


def _labelled(title: str, matrix: np.ndarray, vectors: Mapping[str, np.ndarray]) -> Typed:
    table = as_table(matrix)
    times = [vector for name, vector in vectors.items() if _TIME.search(name.rpartition(".")[2])]
    times += filter(_are_dates, vectors.values())
    when = next((vector for vector in times if len(vector) == len(table)), None)
    for vector in vectors.values():
        are_names = all(isinstance(entry, str) for entry in vector) and vector is not when
        if are_names and len(set(vector)) == len(vector) == table.shape[1]:
            table.columns = [entry.strip() for entry in vector]
            break
    if when is not None:
        table = table.set_axis(pd.Index(when, name="date")).reset_index(allow_duplicates=True)
    loose = [v for v in vectors.values() if v is not when and v.dtype.kind in "biuf"]
    return Typed(title, table, sum(int(np.isfinite(vector).sum()) for vector in loose))


def _are_dates(vector: np.ndarray) -> bool:
    if vector.dtype.kind in "iuf" and len(vector) and vector.min() > _DAY_NUMBERS:
        is_in_order = axes.is_strictly_monotonic(vector)
        return is_in_order and dates.from_numbers(vector.astype(float), named=True) is not None
    return len(vector) > 0 and bool(axes.periods_among(vector).all())
