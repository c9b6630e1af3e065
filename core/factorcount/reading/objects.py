"""A panel from an array or a DataFrame in memory."""

from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells.axes import is_strictly_monotonic
from factorcount.reading.options import Options
from factorcount.reading.panel.convert import index_as_columns, tidy
from factorcount.reading.panel.timeline import find_timeline
from factorcount.reading.panel.values import NOT_NUMBERS
from factorcount.reading.record import RECORD_KEY, Record
from factorcount.reading.size import require_size
from factorcount.reading.tables import as_table
from factorcount.spectrum import Panel
from factorcount.words import listing


def as_panel(X: Any) -> tuple[pd.DataFrame, Record]:
    """X as floats, periods by series, with NaN for gaps. The result may share memory with X."""
    record = Record()
    if _is_plain_array(X):
        require_size(*X.shape)
        return pd.DataFrame(X, copy=False), record
    table = as_table(X)
    if isinstance(kept := table.attrs.get(RECORD_KEY), dict):
        record = Record(list(kept["steps"]), dict(kept["dropped"]), list(kept["warnings"]))
        record.differenced = list(kept.get("differenced", ()))
    options = Options(comma_separated=True)
    floats = isinstance(X, np.ndarray) and X.dtype.kind == "f"
    if floats and not find_timeline(table, options).used:
        return table, record
    try:
        panel = tidy(index_as_columns(table), options, record)
        if record.ledger.strays:
            record.warnings.append(f"Left out the numbers in {listing(record.ledger.strays)}.")
        return panel, record
    except InputError as error:
        if " --" not in str(error):
            raise
        raise InputError(
            f"{error} Those options are read_panel's; put a DataFrame right with pandas."
        ) from None


def _is_plain_array(X: Any) -> bool:
    """Whether X is a matrix of floats in which no column could be dates or row numbers."""
    if type(X) is not np.ndarray or X.dtype != np.float64 or X.ndim != 2 or min(X.shape) < 2:
        return False
    head = X[:5]
    could_be_whole = ~(head > np.floor(head)).any(axis=0)
    first = X[:, 0][np.isfinite(X[:, 0])]
    return not could_be_whole.any() and not is_strictly_monotonic(first)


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
