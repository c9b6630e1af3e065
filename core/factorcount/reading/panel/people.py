"""Tables whose rows are people, and whose dates only say when each one answered."""

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells import dates
from factorcount.reading.options import Options
from factorcount.reading.panel import items, keys
from factorcount.reading.panel.periods import read_periods
from factorcount.reading.panel.timeline import Timeline
from factorcount.reading.record import Record


def are_people(table: pd.DataFrame, timeline: Timeline, options: Options, record: Record) -> bool:
    """Whether the dates make no calendar, and the table has items or a form's time stamps."""
    is_stated = options.date_column or options.series_columns or options.value_column
    if is_stated or timeline.kind == "counter":
        return False
    series = table.drop(columns=list(timeline.used))
    has_items = items.has_items(series)
    has_start_and_end = list(timeline.used.values()).count("dates") > 1
    if not (has_items or has_start_and_end or options.has_chosen):
        return False
    try:
        periods, present = read_periods(table, timeline, options, Record())
    except InputError:
        return has_items
    has_clock = isinstance(periods, pd.DatetimeIndex) and not periods[present].is_normalized
    is_stamped = has_clock and (has_start_and_end or periods.has_duplicates)
    if not (has_items or is_stamped) or _is_calendar(periods[present]):
        return False
    if keys.has_key(series, periods):  # a long table
        return False
    record.steps.append("Took the rows as people or samples, since their dates make no calendar.")
    if not (has_items or options.has_chosen):
        record.warnings.append(
            "The rows look like answers to a form, and every column of numbers was taken as a "
            "series. Name the series with --keep (keep=), or the periods with --date-column."
        )
    return True


def _is_calendar(periods: pd.Index) -> bool:
    """Whether the rows come one by one at a steady pace, as periods do and people do not."""
    if periods.nunique() <= 0.75 * len(periods):
        return False
    if not dates.is_dated(periods):
        return periods.dtype.kind not in "iuf" or periods.is_monotonic_increasing
    steps = np.diff(np.unique(dates.days(periods)))
    pace = steps / np.median(steps) if len(steps) else steps
    return bool(np.sum((pace > 0.5) & (pace < 5)) >= 0.9 * len(steps))  # a long weekend is 4
