"""The largest panel and file accepted; and any array or table as a DataFrame within them."""

import os
from typing import Any

import numpy as np
import pandas as pd

from factorcount.cells.labels import distinct
from factorcount.errors import InputError

MAX_VALUES = 100_000_000  # 800 MB for each working copy
MAX_SHORT_SIDE = 10_000  # the decomposition's time grows with the cube of min(N, T)
MAX_FILE_BYTES = 300_000_000  # after unpacking


def require_size(rows: int, columns: int) -> None:
    """Refuse a panel past the limits, before anything of its size is allocated."""
    if rows * columns > MAX_VALUES or min(rows, columns) > MAX_SHORT_SIDE:
        raise InputError(
            f"A panel of {rows:,} x {columns:,} is too large: the limit is {MAX_VALUES:,} values, "
            f"and {MAX_SHORT_SIDE:,} on the shorter side. Take a subset of the series or periods."
        )


def require_cells(count: int) -> None:
    if count > MAX_VALUES:
        raise InputError(f"The file is too large: over {MAX_VALUES:,} cells. Take a subset.")


def require_bytes(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"The file is too large: the limit is {MAX_FILE_BYTES // 10**6} MB, unpacked. "
            "Take a subset, or save it as Parquet."
        )


def as_table(X: Any) -> pd.DataFrame:
    """X as a DataFrame of an acceptable size and type, with distinct column names."""
    if isinstance(X, str | os.PathLike):
        raise InputError("X must be an array or a DataFrame. Read a file with read_panel(path).")
    if len(shape := getattr(X, "shape", ())) == 2:
        require_size(*shape)
    elif len(shape) > 2:
        raise InputError(
            f"X must have two dimensions, periods by series; got shape {tuple(shape)}. To take "
            "every further entry as a series, pass np.reshape(X, (len(X), -1))."
        )
    if not isinstance(X, pd.DataFrame | np.ndarray):
        if hasattr(X, "to_pandas"):  # Polars, Arrow, xarray
            X = X.to_pandas()
        elif hasattr(X, "toarray"):  # SciPy's sparse matrices
            X = X.toarray()
    table = X if isinstance(X, pd.DataFrame) else _from_array(X)
    require_size(*table.shape)
    if table.empty:
        raise InputError(f"The panel is empty: its shape is {table.shape}.")
    if any(dtype.kind == "c" for dtype in set(table.dtypes)):
        raise InputError("Complex numbers are taken only from a NumPy array or a DataFrame.")
    if not table.columns.is_unique:
        table = table.set_axis(pd.Index(distinct(table.columns), tupleize_cols=False), axis=1)
    return table


def _from_array(X: Any) -> pd.DataFrame:
    try:
        array = np.asarray(X)
    except ValueError:
        raise InputError("The rows of X differ in length.") from None
    if array.dtype.names and array.ndim == 1:
        require_size(len(array), len(array.dtype.names))
        return pd.DataFrame(array)
    if array.ndim != 2:
        got = f"shape {array.shape}" if array.ndim else f"a {type(X).__name__}"
        raise InputError(f"X must have two dimensions, periods by series; got {got}.")
    if array.dtype.kind in "biuf":
        array = array.astype(float, copy=False)
    if np.ma.is_masked(X):
        array = np.where(np.ma.getmaskarray(X), np.nan, array)
    return pd.DataFrame(array, copy=False)
