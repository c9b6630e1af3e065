"""The one place where a wide or long table becomes a panel of floats."""

from dataclasses import replace

import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells import dates
from factorcount.reading.cells.kinds import count_numbers
from factorcount.reading.cells.labels import TIME_NAME, distinct, key, label
from factorcount.reading.cells.numbers import holds_numbers
from factorcount.reading.ledger import LABELS
from factorcount.reading.options import Options
from factorcount.reading.panel import long, wide
from factorcount.reading.panel.frequency import one_frequency
from factorcount.reading.panel.periods import read_periods
from factorcount.reading.panel.timeline import find_timeline, without_grouped_dates
from factorcount.reading.panel.values import to_numbers, without_unit
from factorcount.reading.publishers import fred, prices
from factorcount.reading.record import Record, listing


def index_as_columns(table: pd.DataFrame) -> pd.DataFrame:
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
    """A table as a panel, with any transform codes applied."""
    return coded(*to_panel(long.select(table, options, record), options, record), options, record)


def to_panel(
    table: pd.DataFrame, options: Options, record: Record
) -> tuple[pd.DataFrame, pd.Series | None]:
    """The table's values as they stand, by date if it has dates; and its transform codes."""
    if prices.fields_of(table):
        table = prices.one_field(table, options.value_column, record)
        options = replace(options, value_column=None)
    timeline = find_timeline(table := without_grouped_dates(table), options)
    times = list(timeline.used)
    if timeline.column is None or (dates.is_dated(table.index) and options.date_column is None):
        if options.series_columns or options.value_column is not None:
            raise InputError("No column of dates was found. Name it with --date-column.")
        record.drop(times, "a date or an index")
        record.ledger.book(LABELS, count_numbers(table[times]))
        table = _named_rows(table.drop(columns=times) if times else table, record)
        return wide.in_date_order(to_numbers(table, options, record), record), None

    periods, present = read_periods(table, timeline, options, record)
    codes = fred.transform_codes(table[~present], timeline.column)
    record.ledger.book(LABELS, count_numbers(table.loc[present, times]))
    table, periods = table[present].drop(columns=times), periods[present]
    names = listing(label(name) or "the first column" for name in times)
    record.steps.append(f"Took {names} as the periods' labels, not as series.")
    if long.is_long(table, periods, options):
        return long.pivot(table, periods, options, record), None

    panel = to_numbers(table, options, record).set_axis(periods)
    panel = wide.without_repeats(wide.in_date_order(panel, record), record)
    return one_frequency(panel, options, record) if options.frequency else panel, codes


def coded(
    panel: pd.DataFrame, codes: pd.Series | None, options: Options, record: Record
) -> pd.DataFrame:
    if codes is not None and options.transform_codes:
        return fred.apply_codes(panel, codes, options.transform_codes == "levels", record)
    if codes is not None:
        record.steps.append("Ignored the FRED transform codes.")
    return panel


def _named_rows(table: pd.DataFrame, record: Record) -> pd.DataFrame:
    """The table indexed by its first column, if that is text that names each row."""
    if table.empty or (not isinstance(table.index, pd.RangeIndex) and table.index.name != "line"):
        return table
    first = table.iloc[:, 0]
    if holds_numbers(without_unit(first)[0]) or not first.is_unique:
        return table
    record.ledger.book(LABELS, count_numbers(first))
    return table.iloc[:, 1:].set_axis(pd.Index(first.map(label)).rename(first.name or None))
