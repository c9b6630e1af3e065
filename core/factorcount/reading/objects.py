"""A panel from an array or a DataFrame in memory."""

from typing import Any

import numpy as np
import pandas as pd

from factorcount.cells import axes, dates
from factorcount.errors import InputError
from factorcount.reading.reader import read_frame
from factorcount.reading.size import as_table, require_size
from factorcount.reading.values import NOT_NUMBERS
from factorcount.record import Did, Record, reading_of
from factorcount.spectrum import Panel
from factorcount.words import listing


def as_panel(X: Any) -> tuple[pd.DataFrame, Record]:
    """X as floats, periods by series, with NaN for gaps. The result may share memory with X."""
    record = Record()
    table = as_table(X)
    if isinstance(X, np.ndarray | list | tuple) and _is_matrix(table):
        return _without_labels(table, record), record
    if reading := reading_of(table):
        record = Record([*reading.steps], dict(reading.dropped), [*reading.warnings])
        record.differenced = list(reading.differenced)
    try:
        return read_frame(table, record), record
    except InputError as error:
        if " --" not in str(error):
            raise
        raise InputError(
            f"{error} Those options are read_panel's; put a DataFrame right with pandas."
        ) from None


def _is_matrix(table: pd.DataFrame) -> bool:
    """Whether the array held numbers alone, and had no names for its columns."""
    return isinstance(table.columns, pd.RangeIndex) and table.dtypes.iloc[0] == np.float64


def _without_labels(matrix: pd.DataFrame, record: Record) -> pd.DataFrame:
    """A matrix is a panel as it stands, but for a first column that dates or counts its rows."""
    first = matrix[0].to_numpy()
    is_sorted = (first[1:] >= first[:-1]).all() or (first[1:] <= first[:-1]).all()
    if len(first) < 5 or not is_sorted or not np.isfinite(first).all():
        return matrix
    width = 1
    if axes.are_years(first) and matrix.shape[1] > 2:
        parts = matrix[1].to_numpy()
        if set(parts) in ({*range(1, 5)}, {*range(1, 13)}):  # quarters or months under the years
            first = first + (parts - 1) / parts.max()
            width = 2
    periods = dates.from_numbers(first, named=False)
    if periods is None and not axes.is_evenly_spaced(first):
        return matrix
    record.step(Did.TOOK_ROW_LABELS, names=[f"column {j}" for j in range(width)])
    panel = matrix.iloc[:, width:]
    if periods is None:
        return panel.set_axis(first.astype(int) if (first == first.round()).all() else first)
    return panel.set_axis(periods).sort_index() if periods.is_unique else panel


def as_complex(X: Any) -> pd.DataFrame | None:
    """X as a complex table, or None if it holds no complex numbers."""
    if not isinstance(X, np.ndarray | pd.DataFrame) or X.ndim != 2:
        return None
    if all(dtype.kind != "c" for dtype in (X.dtypes if isinstance(X, pd.DataFrame) else [X.dtype])):
        return None
    require_size(*X.shape)
    try:
        return pd.DataFrame(X).astype(complex)
    except (TypeError, ValueError):
        raise InputError("A complex panel must hold numbers only.") from None


def as_matrix(X: Any) -> Panel:
    """The series of X as an array, real or complex, for callers that cannot report a drop."""
    if (table := as_complex(X)) is not None:
        return table.to_numpy()
    panel, record = as_panel(X)
    if text := [name for name, reason in record.dropped.items() if reason == NOT_NUMBERS]:
        raise InputError(f"X must hold numbers only; these columns do not: {listing(text)}.")
    return panel.to_numpy()
