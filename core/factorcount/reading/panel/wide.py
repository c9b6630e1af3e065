"""Wide tables, with a column for each series."""

from collections.abc import Hashable

import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells import axes, dates
from factorcount.reading.cells.kinds import count_numbers
from factorcount.reading.cells.labels import label, labels_of
from factorcount.reading.ledger import REPEATS
from factorcount.reading.record import Record
from factorcount.words import flag, plural


def in_date_order(panel: pd.DataFrame, record: Record) -> pd.DataFrame:
    if pd.api.types.is_string_dtype(panel.index):
        axis = axes.find_axis(list(panel.index))
        if axis is not None and axis.is_calendar and axis.is_reversed:
            record.steps.append("Reversed the rows, whose labels count down.")
            return panel.iloc[::-1]
    if not dates.is_dated(panel.index) or panel.index.is_monotonic_increasing:
        return panel
    record.steps.append("Sorted the rows by date.")
    return panel.sort_index(kind="stable")


def warn_of_other_order(periods: pd.Index, other_dates: pd.DataFrame, record: Record) -> None:
    """Another column of dates matters if it runs in order where the chosen one does not."""
    if periods.is_monotonic_increasing or periods.is_monotonic_decreasing:
        return
    for name, column in other_dates.items():
        if axes.find_axis(list(labels_of(column))) is not None:
            record.warnings.append(other_dates_warning(periods.name, name, "orders"))


def other_dates_warning(chosen: Hashable, other: Hashable, verb: str) -> str:
    return (
        f"The periods are those of {label(chosen)!r}, but {label(other)!r} also holds dates, and "
        f"{verb} the rows differently. For that reading give {flag('--date-column', other)} "
        "(date_column=)."
    )


def without_repeats(panel: pd.DataFrame, record: Record) -> pd.DataFrame:
    """One row for each date. A repeat is dropped if it adds nothing, and refused otherwise."""
    if not dates.is_dated(panel.index) or panel.index.is_unique:
        return panel
    groups = panel.groupby(level=0)
    clashes = (groups.max() > groups.min()).any(axis=1)
    if clashes.any():
        raise InputError(
            f"There are several values for a series at {dates.show(clashes.idxmax())}. Remove the "
            "duplicate date, or choose the rows with --where COLUMN=VALUE (where=), or take "
            "the rows as they stand with --label-columns N (label_columns=). If the rows are "
            "people, name the series with --keep (keep=)."
        )
    record.steps.append(f"Ignored {plural(len(panel) - groups.ngroups, 'repeated row')}.")
    record.ledger.book(REPEATS, count_numbers(panel) - count_numbers(groups.first()))
    return groups.first()
