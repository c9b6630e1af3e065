"""Whatever array or table a user has, as a DataFrame of an acceptable size."""

import os
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells.labels import distinct
from factorcount.reading.size import require_size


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
