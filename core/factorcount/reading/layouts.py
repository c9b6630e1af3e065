"""The layouts that fit a table, and the one score that chooses among them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

from factorcount.cells import axes
from factorcount.cells.dates import is_dated
from factorcount.cells.labels import is_time_name, key, label
from factorcount.errors import InputError
from factorcount.reading import keys, presets, selection, stubs, surveys
from factorcount.reading.grid import Table
from factorcount.reading.keys import Fit
from factorcount.reading.options import Options
from factorcount.reading.periods import NotADateError
from factorcount.reading.timelines import (
    Evidence,
    Timeline,
    as_they_stand,
    find_timelines,
    refuse_several_calendars,
    time_columns,
)
from factorcount.reading.values import without_units
from factorcount.record import Did, Doubt, Note
from factorcount.words import flag


class Score(NamedTuple):
    """The best layout has the greatest score. The first field counts most."""

    evidence: Evidence
    runs_down: bool
    is_sdmx_time: bool
    is_named: bool
    periods: int
    key: Fit


@dataclass(frozen=True, eq=False)
class Layout:
    """One reading of a table, which is turned if time ran across it."""

    table: Table
    options: Options  # with only those patterns of `keep` and `drop` that wait for the series
    times: dict[int, Evidence]  # the columns that say when
    timeline: Timeline
    body: Table  # the rows that have a period, less the columns that label them
    keys: tuple[int, ...] | None = None  # if it is long, the body's columns that name the series
    fit: Fit = field(default_factory=Fit)

    @property
    def score(self) -> Score:
        table = self.table
        evidence = self.timeline.evidence
        if table.is_turned:  # we named its first column ourselves
            evidence = Evidence.SPACED if table.is_numeric[0] else Evidence.DATES
        name = table.names[self.timeline.columns[0]] if self.timeline.columns else ""
        return Score(
            evidence,
            runs_down=not table.is_turned,
            is_sdmx_time=key(name) == "timeperiod",
            is_named=is_time_name(name),
            periods=self.timeline.periods.nunique(),
            key=self.fit,
        )

    @property
    def clashes(self) -> int:
        """How many rows have the period and the series of an earlier one."""
        return keys.alike(self.timeline.periods, *map(self.body.texts, self.keys or ()))


def best_layout(table: Table, options: Options) -> Layout:
    """The layout with the greatest score. Its record warns of any other that fits as well."""
    layouts = [layout for side in _sides(table, options) for layout in _layouts(*side)]
    best = max(layouts, key=lambda layout: layout.score)
    if not options.date_columns:
        refuse_several_calendars(best.table, best.times)
    record = best.table.record
    if options.transpose == "never":
        pass
    elif options.transpose:
        record.step(Did.TRANSPOSED)
    elif best.table.is_turned:
        record.warn(Doubt.TURNED)
    elif any(layout.table.is_turned for layout in layouts):
        record.warn(Doubt.TIME_ON_BOTH_SIDES)
    elif _has_names_on_both_sides(best):
        record.warn(Doubt.TIME_ON_NEITHER_SIDE)
    rivals = [layout for layout in layouts if layout.table is best.table and layout is not best]
    record.warnings += filter(None, (_runner_up(best, rival) for rival in rivals))
    return best


def _sides(table: Table, options: Options) -> Iterator[tuple[Table, Options]]:
    """The table as it stands; and turned, if its header holds periods."""
    table = selection.chosen_rows(table, options)
    if len(options.date_columns) > 1:
        table = stubs.with_one_date_column(table, options.date_columns)
    table, options = selection.without_dropped(table, options)
    if options.transpose == "never":
        yield table, options
        return
    table = stubs.with_plain_header(table)
    is_open = not (options.date_columns or is_dated(table.cells.index))
    if options.transpose or (is_open and axes.periods_among(table.names).any()):
        label_columns = None if options.label_columns is None else 1
        turned = stubs.turned(table, options.label_columns)
        yield turned, replace(options, label_columns=label_columns)
    if not options.transpose:
        yield table, options


def _layouts(table: Table, options: Options) -> list[Layout]:
    """With time down the table: each timeline, and if it is long each column of keys."""
    table, options = _narrowed(stubs.written_out(table), options)
    times = time_columns(table, options)
    has_its_dates = is_dated(table.cells.index) and not options.date_columns
    layouts = []
    for timeline in [] if has_its_dates else find_timelines(table, times, options):
        labels = [*times, *timeline.columns]
        if timeline.periods.is_unique:
            labels += range(table.width)[: options.label_columns or 0]
        body = table.where(timeline.present).without(labels)
        wide = Layout(table, options, times, timeline, body)
        if keys.is_long(body, timeline, options):
            fits = keys.possible_keys(body, timeline.periods, options)
            layouts += [replace(wide, keys=columns, fit=fit) for columns, fit in fits.items()]
        else:
            layouts.append(wide)

    best = max(layouts, key=lambda layout: layout.score, default=None)
    if options.label_columns is not None and not _fits_stated_labels(best, options):
        return [_by_stated_labels(table, options)]
    if best is None or _are_people(best):
        return [_by_row(table, times, options)]
    return layouts


def _narrowed(table: Table, options: Options) -> tuple[Table, Options]:
    """The chosen columns. Prices can be chosen by their whole names, or by their tickers."""
    if presets.price_fields(table.names):
        table, options = selection.with_kept(table, options)
    if presets.price_fields(table.names):
        table = presets.with_one_field(table, options.value_column)
        options = replace(options, value_column=None)
    return selection.with_kept(*selection.without_dropped(table, options))


def _fits_stated_labels(layout: Layout | None, options: Options) -> bool:
    """Whether the stated columns of labels hold periods that can be read, each once a series."""
    if options.states_long or options.date_columns:
        return True
    if layout is None or isinstance(layout.timeline.fault, NotADateError):
        return False
    has_one_value = layout.table.width - 1 == options.label_columns
    is_plain = layout.timeline.periods.is_unique or (has_one_value and not layout.clashes)
    return is_plain or layout.timeline.fault is not None


def _by_stated_labels(table: Table, options: Options) -> Layout:
    """The rows under their labels, which are joined and never parsed."""
    stub = tuple(range(options.label_columns or 0))
    if len(stub) >= table.width:
        raise InputError(f"No column is left after --label-columns {len(stub)} (label_columns=).")
    labels = [" ".join(filter(None, row)) for row in zip(*map(table.texts, stub), strict=True)]
    timeline = as_they_stand(pd.Index(labels) if stub else table.cells.index, stub)
    return Layout(table, options, {}, timeline, table.without(list(stub)))


def _by_row(table: Table, times: dict[int, Evidence], options: Options) -> Layout:
    """The rows under the table's own index, or under a first column of text that names each."""
    timeline = as_they_stand(table.cells.index)
    labels = list(times)
    first = next((j for j in range(table.width) if j not in times), None)
    is_numbered = isinstance(timeline.periods, pd.RangeIndex) or timeline.periods.name == "line"
    if is_numbered and first is not None and table.column(first).is_unique:  # noqa: SIM102
        if not without_units(table.only([first])).is_numeric[0]:
            names = pd.Index(list(table.texts(first)), name=table.names[first] or None)
            timeline = as_they_stand(names, (first,))
            labels.append(first)
    return Layout(table, options, times, timeline, table.without(labels))


def _are_people(layout: Layout) -> bool:
    """Whether the dates make no calendar, and the table has items or a form's time stamps."""
    options = layout.options
    timeline = layout.timeline
    if options.date_columns or options.states_long or timeline.evidence == Evidence.COUNTS:
        return False
    periods = timeline.periods
    if not timeline.fault and (surveys.is_steady(periods) or keys.has_key(layout.body, timeline)):
        return False
    has_items = surveys.has_items(layout.body)
    has_start_and_end = sum(evidence >= Evidence.SPACED for evidence in layout.times.values()) > 1
    has_clock = isinstance(periods, pd.DatetimeIndex) and not periods.is_normalized
    is_stamped = has_clock and (
        has_start_and_end or (options.has_chosen and periods.has_duplicates)
    )
    if has_items or is_stamped:
        layout.table.record.step(Did.TOOK_PEOPLE)
    if is_stamped and not (has_items or options.has_chosen):
        layout.table.record.warn(Doubt.FORM)
    return has_items or is_stamped


def _has_names_on_both_sides(layout: Layout) -> bool:
    """Whether the rows have names, as the columns do, and those names do not run in order."""
    table = layout.table
    if is_dated(table.cells.index) or table.is_numeric[0] or not table.column(0).is_unique:
        return False
    if layout.options.has_kept or max(layout.times.values(), default=0) > Evidence.COUNTS:
        return False
    are_people = len(table) > table.width and surveys.has_items(table)
    return not are_people and axes.find_axis(list(table.texts(0))) is None


def _runner_up(best: Layout, other: Layout) -> Note | None:
    """A warning, if `other` differs in one choice, fits as well, and gives another panel."""
    if (other.keys is None) != (best.keys is None) or other.timeline.fault:
        return None
    if other.timeline is best.timeline and best.keys and other.keys:
        ours, theirs = (
            layout.body.texts(layout.keys[0]) for layout in (best, other) if layout.keys
        )
        if "" in theirs or other.clashes > best.clashes or keys.are_aliases(ours, theirs):
            return None
        name = best.body.names[other.keys[0]]
        return Note(
            Doubt.OTHER_KEY,
            chosen=label(best.body.names[best.keys[0]]),
            series=len(set(ours)),
            other=label(name),
            others=len(set(theirs)),
            flags=flag("--series-column", name),
        )

    column = other.timeline.columns[0]
    is_a_part = column in best.timeline.columns or other.timeline.evidence < Evidence.SPACED
    if other.keys != best.keys or is_a_part:
        return None
    periods = best.timeline.periods
    if best.keys is None:
        differs = _is_in_order(other.timeline.periods) and not _is_in_order(periods)
    else:
        differs = other.clashes <= best.clashes
        differs &= not keys.are_aliases(periods, other.timeline.periods)
    if not differs:
        return None
    name = best.table.names[column]
    flags = flag("--date-column", name)
    return Note(Doubt.OTHER_DATES, chosen=label(periods.name), other=label(name), flags=flags)


def _is_in_order(periods: pd.Index) -> bool:
    return len(set(periods)) > 1 and (
        periods.is_monotonic_increasing or periods.is_monotonic_decreasing
    )
