"""A panel from an array or a DataFrame in memory."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells.axes import is_strictly_monotonic
from factorcount.reading.options import Options
from factorcount.reading.panel.convert import index_as_columns, tidy
from factorcount.reading.panel.periods import read_periods
from factorcount.reading.panel.timeline import find_timeline
from factorcount.reading.panel.values import NOT_NUMBERS
from factorcount.reading.panel.wide import in_date_order
from factorcount.reading.record import Record, reading_of
from factorcount.reading.size import require_size
from factorcount.reading.tables import as_table
from factorcount.spectrum import Floats, Panel
from factorcount.words import listing


def as_panel(X: Any) -> tuple[pd.DataFrame, Record]:
    """X as floats, periods by series, with NaN for gaps. The result may share memory with X."""
    record = Record()
    table = as_table(X)
    if isinstance(X, np.ndarray | list | tuple) and _is_matrix(table):
        return _without_index_columns(table, record), record
    if reading := reading_of(table):
        record = Record([*reading.steps], dict(reading.dropped), [*reading.warnings])
        record.differenced = list(reading.differenced)
    try:
        panel = tidy(index_as_columns(table), Options(comma_separated=True), record)
        if record.ledger.strays:
            record.warnings.append(f"Left out the numbers in {listing(record.ledger.strays)}.")
        return panel, record
    except InputError as error:
        if " --" not in str(error):
            raise
        raise InputError(
            f"{error} Those options are read_panel's; put a DataFrame right with pandas."
        ) from None


def _is_matrix(table: pd.DataFrame) -> bool:
    """Whether the array held numbers alone, and had no names for its columns."""
    return isinstance(table.columns, pd.RangeIndex) and table.dtypes.iloc[0] == np.float64


def _without_index_columns(table: pd.DataFrame, record: Record) -> pd.DataFrame:
    """A matrix is a panel as it stands, but for columns that date or count its rows."""
    if not _may_have_an_index(table.to_numpy()):
        return table
    options = Options()
    timeline = find_timeline(table, options, one_calendar=False)
    if timeline.kind not in ("dates", "counter"):
        return table
    labels = list(timeline.used)
    record.steps.append(f"Took column {listing(labels)} as the rows' labels, not as series.")
    panel = table.drop(columns=labels)
    with suppress(InputError):
        periods, present = read_periods(table, timeline, options, Record())
        if present.all() and periods.is_unique:
            return in_date_order(panel.set_axis(periods), record)
    return panel


def _may_have_an_index(X: Floats) -> bool:
    """A quick look, which spares most matrices the search."""
    head = X[:5]
    could_be_whole = ~(head > np.floor(head)).any(axis=0)
    first = X[:, 0][np.isfinite(X[:, 0])]
    return bool(could_be_whole.any()) or is_strictly_monotonic(first)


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
