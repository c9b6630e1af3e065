"""MATLAB files up to version 7. Each matrix is a table, labelled by the vectors beside it."""

import io
import re
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading import size
from factorcount.reading.formats.sheet import Typed
from factorcount.reading.tables import as_table

_HEADER = 128
_COMPRESSED = 15
_TIME = re.compile(r"(?i)date|time|period|year")


def read(data: bytes) -> list[Typed]:
    from scipy.io import loadmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("This is a MATLAB 7.3 file. Save it with save(..., '-v7'), or as CSV.")
    if data.startswith(b"MATLAB"):
        _require_small(data)
    arrays = dict(_arrays(loadmat(io.BytesIO(data), simplify_cells=True)))
    tables = [
        Typed(name, _labelled(array, arrays))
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


def _labelled(matrix: np.ndarray, others: Mapping[str, np.ndarray]) -> pd.DataFrame:
    table = as_table(matrix)
    for name, vector in reversed(list(others.items())):
        if vector.ndim != 1:
            continue
        words = all(isinstance(entry, str) for entry in vector)
        if len(vector) == len(table) and _TIME.search(name.rpartition(".")[2]):
            table.index = pd.Index(vector, name="date")
        elif words and len(set(vector)) == len(vector) == table.shape[1]:
            table.columns = [entry.strip() for entry in vector]
    return table.reset_index(allow_duplicates=True) if table.index.name else table
