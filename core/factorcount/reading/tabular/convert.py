"""The one place where a user's array or table becomes a panel of floats."""

import os
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.record import Record, listing
from factorcount.reading.tabular import dates, long, wide
from factorcount.reading.tabular.frequency import one_frequency
from factorcount.reading.tabular.labels import distinct, key, label
from factorcount.reading.tabular.numbers import NOT_NUMBERS, holds_numbers, to_numbers
from factorcount.reading.tabular.options import Options
from factorcount.reading.tabular.periods import read_periods
from factorcount.reading.tabular.size import require_size
from factorcount.reading.tabular.timeline import TIME_NAME, find_timeline
from factorcount.spectrum import Panel

RECORD_KEY = "factorcount"  # where `read_panel` leaves its record, in DataFrame.attrs


def as_panel(X: Any) -> tuple[pd.DataFrame, Record]:
    """X as floats, periods by series, with NaN for gaps. The result may share memory with X."""
    table = as_table(X)
    record = Record()
    if isinstance(kept := table.attrs.get(RECORD_KEY), dict):
        record = Record(list(kept["steps"]), dict(kept["dropped"]), list(kept["warnings"]))
    try:
        return tidy(table, Options(comma_separated=True), record), record
    except InputError as error:
        if " --" not in str(error):
            raise
        raise InputError(
            f"{error} Those options are read_panel's; put a DataFrame right with pandas."
        ) from None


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


def as_table(X: Any) -> pd.DataFrame:
    """X as a DataFrame of an acceptable size and type, with distinct column names."""
    if isinstance(X, str | os.PathLike):
        raise InputError("X must be an array or a DataFrame. Read a file with read_panel(path).")
    if len(shape := getattr(X, "shape", ())) == 2:
        require_size(*shape)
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


def _index_as_columns(table: pd.DataFrame) -> pd.DataFrame:
    """A long table indexed by date, or by series and date, with those as ordinary columns."""
    levels = [table.index.get_level_values(i) for i in range(table.index.nlevels)]
    timed = [lv for lv in levels if dates.is_dated(lv) or TIME_NAME.fullmatch(key(lv.name) or "?")]
    if not timed or timed[0].nunique() > 0.75 * len(table):
        return table
    if len(levels) == 1 and all(holds_numbers(column) for _, column in table.items()):
        return table
    table = table.reset_index(allow_duplicates=True)
    return table.set_axis(distinct(table.columns), axis=1)


def tidy(table: pd.DataFrame, options: Options, record: Record) -> pd.DataFrame:
    """A wide or long table as a panel, indexed by its dates if it has any."""
    table = long.select(_index_as_columns(table), options, record)
    timeline = find_timeline(table, options)
    if timeline.column is None or (dates.is_dated(table.index) and options.date_column is None):
        if options.series_columns or options.value_column is not None:
            raise InputError("No column of dates was found. Name it with --date-column.")
        record.drop(timeline.used, "a date or an index")
        table = _named_rows(table.drop(columns=list(timeline.used)) if timeline.used else table)
        return wide.in_date_order(to_numbers(table, options, record), record)

    periods, present = read_periods(table, timeline, options, record)
    codes = wide.transform_codes(table[~present], timeline.column)
    table, periods = table[present].drop(columns=list(timeline.used)), periods[present]
    names = listing(label(name) or "the first column" for name in timeline.used)
    record.steps.append(f"Took {names} as the periods' labels, not as series.")
    if long.is_long(table, periods, options):
        return long.pivot(table, periods, options, record)

    panel = to_numbers(table, options, record).set_axis(periods)
    panel = wide.without_repeats(wide.in_date_order(panel, record), record)
    if options.frequency:
        panel = one_frequency(panel, options, record)
    if codes is not None and options.transform_codes:
        return wide.apply_codes(panel, codes, record)
    if codes is not None:
        record.steps.append("Ignored the FRED transform codes.")
    return panel


def _named_rows(table: pd.DataFrame) -> pd.DataFrame:
    """The table indexed by its first column, if that is text that names each row."""
    if table.empty or (not isinstance(table.index, pd.RangeIndex) and table.index.name != "line"):
        return table
    first = table.iloc[:, 0]
    if holds_numbers(first) or not first.is_unique:
        return table
    return table.iloc[:, 1:].set_axis(pd.Index(first.map(label)).rename(first.name or None))
