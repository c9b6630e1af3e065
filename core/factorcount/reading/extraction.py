"""The panel that a layout gives. Every cell on the way is given its role."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from factorcount.cells import axes, dates
from factorcount.cells.labels import key, label
from factorcount.errors import InputError
from factorcount.reading import checks, frequencies, keys, presets, selection
from factorcount.reading.grid import GAP, Role, Table
from factorcount.reading.layouts import Layout
from factorcount.reading.size import require_size
from factorcount.reading.values import numeric_part, to_floats, without_units
from factorcount.record import Did, Record
from factorcount.spectrum import Floats
from factorcount.words import flag, listing


class _Values(NamedTuple):
    """A table's values, and the places in the panel to which they go."""

    table: Table
    values: Floats
    when: np.ndarray  # a column, with each row's place among the periods
    which: np.ndarray  # the places among the series: a column if the table is long, else a row
    periods: pd.Index
    series: pd.Index


def extract(layout: Layout) -> pd.DataFrame:
    """The values as they stand, periods by series, in the order of their dates."""
    table = layout.table
    record = table.record
    options = layout.options
    is_long = layout.keys is not None
    _settle_labels(layout)
    found = _from_long(layout) if is_long else _from_wide(layout)
    X, is_repeat = _placed(found, layout)
    X = checks.without_gap_codes(X, found.series, options, record)
    panel = pd.DataFrame(X, found.periods, found.series, copy=False)

    roles = np.where(np.isnan(X), np.int8(Role.GAP_CODES), np.int8(Role.PANEL))
    if is_long and "" in panel.columns:
        record.drop(["(no name)"], "rows that name no series")
        panel = panel.drop(columns=[""])
    if is_long or options.frequency:
        panel = frequencies.one_frequency(panel, options.frequency, record)
    if panel.shape[1] < len(found.series):
        is_dropped = ~found.series.isin(panel.columns)
        roles[:, is_dropped] = np.where(found.series == "", Role.LEFT_OVER, Role.NOT_CHOSEN)[
            is_dropped
        ]
    roles = roles[found.when, found.which]
    roles[is_repeat] = Role.REPEATS
    roles[np.isnan(found.values)] = Role.GAP_CODES
    found.table.mark(roles)
    return _in_date_order(panel, record)


def transform_codes(layout: Layout) -> pd.Series | None:
    """A wide table's row of transform codes, if it has one."""
    timeline = layout.timeline
    for i in np.flatnonzero((timeline.roles == Role.CODES) & (layout.keys is None)):
        if key(layout.table.column(timeline.columns[0]).iloc[i]) in presets.TRANSFORM_ROWS:
            return layout.table.cells.iloc[i]
    return None


def _settle_labels(layout: Layout) -> None:
    table = layout.table
    timeline = layout.timeline
    record = table.record
    if timeline.fault:
        raise timeline.fault
    if layout.options.states_long and not timeline.evidence:
        raise InputError("No column of dates was found. Name it with --date-column.")
    record.steps += timeline.record.steps
    record.warnings += timeline.record.warnings
    absent = ~timeline.present
    table.where(absent).mark(timeline.roles[absent, None])
    labels = table.only(~np.isin(table.columns, layout.body.columns))
    labels.where(timeline.present).mark(Role.LABELS)
    if timeline.evidence:
        names = [label(name) or "the first column" for name in labels.names]
        record.step(Did.TOOK_ROW_LABELS, names=names)
    else:
        record.drop(table.names[list(layout.times)], "a date or an index")


def _from_wide(layout: Layout) -> _Values:
    selection.require_none_waits(layout.options, layout.body.names)
    table = numeric_part(layout.body, layout.options)
    periods = layout.timeline.periods
    when = np.arange(len(periods))
    if layout.timeline.evidence and dates.is_dated(periods) and periods.has_duplicates:
        when, periods = _numbered(periods)
    which = np.arange(table.width)
    values = to_floats(table, layout.options)
    return _Values(table, values, when[:, None], which[None, :], periods, table.names)


def _from_long(layout: Layout) -> _Values:
    body = layout.body
    options = layout.options
    columns = list(layout.keys or ())
    value = _value_column(layout)
    body.without([value]).mark(Role.NOT_CHOSEN)
    body.only(columns).mark(Role.LABELS)
    names = body.texts(columns[0]) if columns else np.full(len(body), label(body.names[value]))
    for j in columns[1:]:
        names = names + " / " + body.texts(j)

    every = pd.Index(list(pd.unique(names)))
    rows = pd.Index(names).isin(every[selection.chosen_series(every, options, body.record)])
    table = numeric_part(selection.only_rows(body.only([value]), rows), options)
    if not table.width:
        raise InputError(f"The column of values, {body.names[value]!r}, does not hold numbers.")
    when, periods = _numbered(layout.timeline.periods[rows])
    which, series = pd.factorize(pd.Index(list(names[rows])))
    require_size(len(periods), len(series))
    checks.warn_of_spellings(series, which, when, body.record)
    by = [body.names[j] for j in columns] or ["the table"]
    body.record.step(Did.RESHAPED, value=body.names[value], keys=by)
    return _Values(table, to_floats(table, options), when[:, None], which[:, None], periods, series)


def _numbered(periods: pd.Index) -> tuple[np.ndarray, pd.Index]:
    """Each row's place among the distinct periods. Labels that are text keep the file's order."""
    when, distinct = pd.factorize(periods, sort=not pd.api.types.is_string_dtype(periods))
    return when, distinct.rename(periods.name)


def _value_column(layout: Layout) -> int:
    body = layout.body
    if (value := keys.value_column(body, layout.options)) is not None:
        return value
    columns = list(layout.keys or ())
    holds_numbers = without_units(body).is_numeric & (body.kinds > GAP).any(axis=0)
    candidates = [j for j in np.flatnonzero(holds_numbers).tolist() if j not in columns]
    if columns and len(candidates) > 1:  # a code or a weight is fixed for each series
        names = [body.texts(j) for j in columns]
        fixed = keys.alike(*names)
        candidates = [j for j in candidates if keys.alike(*names, body.texts(j)) < fixed]
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        raise InputError("The dates repeat, as in a long table, but no column holds numbers.")
    if not columns:
        raise InputError(
            "The dates repeat, as in a long table, but no column names the series. Remove the "
            "repeated dates, or name the columns with --date-column, --series-column and "
            "--value-column, or take the rows as they stand with --label-columns N."
        )
    name = body.names[columns[0]]
    one = flag("--where", f"{name}={body.texts(columns[0])[0]}")
    raise InputError(
        f"This long table has several columns of values: {listing(body.names[candidates])}. "
        f"Choose one with --value-column (value_column=), or keep one {name} with {one} "
        "(where=). If all are series, say how many columns are labels with --label-columns N."
    )


def _placed(found: _Values, layout: Layout) -> tuple[Floats, np.ndarray]:
    """The panel, and which values only repeat an earlier one. Two that differ are refused."""
    values = found.values
    is_repeat = np.zeros(values.shape, dtype=bool)
    if layout.keys is None and len(found.periods) == len(values):
        return values, is_repeat
    X = np.full((len(found.periods), len(found.series)), np.nan)
    places = found.when * len(found.series) + found.which
    is_seen = ~np.isnan(values)
    is_repeat[is_seen] = pd.Index(places[is_seen]).duplicated()
    X.flat[places[is_seen & ~is_repeat]] = values[is_seen & ~is_repeat]
    if (clashes := is_repeat & (X.flat[places] != values)).any():
        t, j = divmod(places[clashes][0], len(found.series))
        rows = found.table.rows[(places == places[clashes][0]).any(axis=1)]
        raise _several_values(layout, rows, found.series[j], found.periods[t])
    if is_repeat.any():
        layout.table.record.step(Did.IGNORED_REPEATS, rows=int(is_repeat.any(axis=1).sum()))
    return X, is_repeat


def _several_values(layout: Layout, rows: np.ndarray, series: Hashable, when: object) -> InputError:
    problem = f"There are several values for {label(series)!r} at {dates.show(when)}"
    if layout.keys is None:
        return InputError(
            f"{problem}. Remove the duplicate date, or choose the rows with --where COLUMN=VALUE "
            "(where=), or take the rows as they stand with --label-columns N (label_columns=). If "
            "the rows are people, name the series with --keep (keep=)."
        )
    body = layout.body
    value = _value_column(layout)
    clash = body.where(np.isin(body.rows, rows))
    full_key = keys.completed(body, layout.keys, value, layout.timeline.periods)
    differing = [j for j in range(body.width) if j != value and len(set(clash.texts(j))) > 1]
    differing = [j for j in full_key if j in differing] or differing
    if not differing:
        lines = f"{clash.cells.index.name or 'row'}s {listing(clash.cells.index)}"
        return InputError(
            f"{problem} ({lines}), and no other column tells them apart, so neither --where nor "
            "--series-column can choose. Remove the duplicate rows."
        )
    texts = pd.unique(clash.texts(differing[0]))
    one = flag("--where", f"{body.names[differing[0]]}={texts[0]}")
    each = " ".join(flag("--series-column", name) for name in body.names[full_key])
    return InputError(
        f"{problem}: they differ in {listing(body.names[differing])} ({listing(texts)}). Keep one "
        f"with {one} (where=), or make each a series with {each} (series_column=). If they differ "
        "in time, give --date-column for each part of it."
    )


def _in_date_order(panel: pd.DataFrame, record: Record) -> pd.DataFrame:
    if pd.api.types.is_string_dtype(panel.index):
        axis = axes.find_axis(list(panel.index))
        if axis is not None and axis.is_calendar and axis.is_reversed:
            record.step(Did.REVERSED)
            return panel.iloc[::-1]
    if not dates.is_dated(panel.index) or panel.index.is_monotonic_increasing:
        return panel
    record.step(Did.SORTED)
    return panel.sort_index(kind="stable")
