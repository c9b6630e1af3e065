"""The one place where a wide or long table becomes a panel of floats."""

from collections.abc import Hashable
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace

import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells import dates
from factorcount.reading.cells.kinds import count_numbers
from factorcount.reading.cells.labels import TIME_NAME, distinct, key, label
from factorcount.reading.cells.numbers import holds_numbers
from factorcount.reading.ledger import LABELS
from factorcount.reading.options import Options
from factorcount.reading.panel import items, long, selection, stubs, wide
from factorcount.reading.panel.frequency import one_frequency
from factorcount.reading.panel.people import are_people
from factorcount.reading.panel.periods import NotADateError, read_periods
from factorcount.reading.panel.timeline import Timeline, find_timeline
from factorcount.reading.panel.values import NotANumberError, to_numbers, without_unit
from factorcount.reading.publishers import fred, prices
from factorcount.reading.record import Record
from factorcount.words import listing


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
        table, options = selection.with_kept_columns(table, options, record)
    if prices.fields_of(table):
        table = prices.one_field(table, options.value_column, record)
        options = replace(options, value_column=None)
    table, options = selection.without_dropped(table, options, record)
    table = stubs.with_years_filled(stubs.without_grouped_dates(table), record)
    table = stubs.filled_down(table, record)
    table, options = selection.with_kept_columns(table, options, record)
    if options.label_columns is not None and not _stub_gives_periods(table, options, record):
        table = stubs.labelled_by_stub(table, options.label_columns, record)
        return _series(table, options, record), None
    timeline = find_timeline(table, options)
    has_its_dates = dates.is_dated(table.index) and options.date_column is None
    if timeline.column is None or has_its_dates or are_people(table, timeline, options, record):
        return _without_timeline(table, list(timeline.used), options, record), None
    return _by_period(table, timeline, options, record)


def _series(table: pd.DataFrame, options: Options, record: Record) -> pd.DataFrame:
    """The columns of a wide table, which is without its labels, as floats."""
    selection.require_none_waits(options, table.columns)
    try:
        return to_numbers(table, options, record)
    except NotANumberError as error:
        way_out = f"Or leave the column out with {selection.advice([error.column])}."
        raise InputError(f"{error} {items.about_others(table) or way_out}") from None


def _stub_gives_periods(table: pd.DataFrame, options: Options, record: Record) -> bool:
    """Whether the stated columns of labels hold periods that can be read, each once a series."""
    if options.series_columns or options.value_column or options.date_column:
        return True
    with suppress(NotADateError):
        timeline = find_timeline(table, options)
        if timeline.column is not None:
            periods, present = read_periods(table, timeline, options, deepcopy(record))
            return periods[present].is_unique or _is_plainly_long(table, periods, options)
    return False


def _is_plainly_long(table: pd.DataFrame, periods: pd.Index, options: Options) -> bool:
    """Whether there is one column of values, and one of the labels names its series."""
    if table.shape[1] - 1 != options.label_columns:
        return False
    stub = table.iloc[:, :-1]
    return any(pd.MultiIndex.from_arrays([periods, names]).is_unique for _, names in stub.items())


def _without_timeline(
    table: pd.DataFrame, counters: list[Hashable], options: Options, record: Record
) -> pd.DataFrame:
    if options.series_columns or options.value_column is not None:
        raise InputError("No column of dates was found. Name it with --date-column.")
    record.drop(counters, "a date or an index")
    record.ledger.book(LABELS, count_numbers(table[counters]))
    table = _named_rows(table.drop(columns=counters) if counters else table, record)
    return wide.in_date_order(_series(table, options, record), record)


def _by_period(
    table: pd.DataFrame, timeline: Timeline, options: Options, record: Record
) -> tuple[pd.DataFrame, pd.Series | None]:
    periods, present = read_periods(table, timeline, options, record)
    codes = fred.transform_codes(table[~present], timeline.column)
    periods = periods[present]
    labels = list(timeline.used)
    if options.label_columns and periods.is_unique:
        labels = list(dict.fromkeys([*labels, *table.columns[: options.label_columns]]))
    record.ledger.book(LABELS, count_numbers(table.loc[present, labels]))
    other_dates = table.loc[present, _other_dates(timeline, options)]
    table = table[present].drop(columns=labels)
    names = listing(label(name) or "the first column" for name in labels)
    record.steps.append(f"Took {names} as the periods' labels, not as series.")
    if timeline.cycle and timeline.cycle.is_guess:
        record.warnings.append(
            f"Took {label(timeline.cycle.part)!r} as the parts of each year; give --label-columns "
            "N (label_columns=) to confirm it. If it names the series, give --series-column and "
            "--value-column."
        )
    if long.is_long(table, periods, options):
        panel = long.pivot(table, periods, other_dates, options, record)
        return wide.in_date_order(panel, record), None

    wide.warn_of_other_order(periods, other_dates, record)
    panel = _series(table, options, record).set_axis(periods)
    panel = wide.without_repeats(wide.in_date_order(panel, record), record)
    if options.frequency:
        panel = one_frequency(panel, options, record)
    return panel, codes


def _other_dates(timeline: Timeline, options: Options) -> list[Hashable]:
    """The columns of dates that the reader passed over, if the choice was its own."""
    if options.date_column is not None:
        return []
    used = {timeline.column, *timeline.parts.values()}
    is_from_parts = timeline.column in timeline.parts.values()
    spare = [name for name, kind in timeline.used.items() if kind == "dates"]
    return [name for name in spare if name not in (used if is_from_parts else {timeline.column})]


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
