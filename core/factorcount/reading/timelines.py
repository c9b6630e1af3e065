"""The columns of a table that say when, and the timelines that they make."""

import re
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import pairwise

import numpy as np
import pandas as pd

from factorcount.cells import axes, dates
from factorcount.cells.labels import DATE_PARTS, is_time_name, key, label
from factorcount.cells.numbers import as_floats, sample
from factorcount.cells.spellings import month_number, month_of_part
from factorcount.errors import InputError
from factorcount.reading.grid import DATE, GAP, NUMBER, Role, Table
from factorcount.reading.options import Options
from factorcount.reading.periods import read_periods
from factorcount.record import Doubt, Record
from factorcount.spectrum import Floats

_COUNTER_NAME = re.compile(r"|unnamed|index|idx|id|obs|observation|rows?|rownames|n|no|nr|level0")
_IDENTIFIER_NAME = re.compile(r"(?i:(.*[ _.])?id)|.*[a-z]I[Dd]")
_NARROW = 5  # columns, among which periods without a name are looked for


class Evidence(IntEnum):
    """Why a column is taken for time, from the weakest reason to the strongest."""

    NONE = 0
    COUNTS = 1  # it counts the rows
    NAMED = 2  # it is called so, or recurs in turn
    SPACED = 3  # its bare numbers are spaced as a calendar is
    DATES = 4


@dataclass(frozen=True, eq=False)
class Timeline:
    """One way to give each row a period. A fault in it matters only if it is chosen."""

    columns: tuple[int, ...]
    evidence: Evidence
    periods: pd.Index  # of the rows that have one
    roles: np.ndarray  # of all rows: PANEL for those, and what the others are
    record: Record = field(default_factory=Record)
    fault: InputError | None = None

    @property
    def present(self) -> np.ndarray:
        return self.roles == Role.PANEL

    @property
    def recurs(self) -> bool:
        return self.periods.nunique() <= 0.75 * len(self.periods)


def as_they_stand(labels: pd.Index, columns: tuple[int, ...] = ()) -> Timeline:
    return Timeline(columns, Evidence.NONE, labels, np.full(len(labels), Role.PANEL))


def time_columns(table: Table, options: Options) -> dict[int, Evidence]:
    """Every column that is a date or an index, and so no series."""
    stub = table.only(slice(options.label_columns))
    found = {j: _evidence(stub, j, stub.names[j]) for j in _worth_a_look(stub)}
    found = {j: evidence for j, evidence in found.items() if evidence}
    if options.date_columns:
        j = table.find(options.date_columns[0])
        found[j] = max(_evidence(table, j, "date"), Evidence.NAMED)
    elif max(found.values(), default=0) <= Evidence.COUNTS:
        found |= _calendar_labels(stub) or _recurring_numbers(stub)
    return found


def find_timelines(table: Table, times: dict[int, Evidence], options: Options) -> list[Timeline]:
    """A timeline for each column that could label the periods, joined with its finer parts."""
    parts = {p: j for j in times for p in DATE_PARTS if _is_called(table, j, DATE_PARTS[p])}
    if {"year", "month"} <= parts.keys():  # beside those, a bare "date" is the day of the month
        for j in times:
            if _is_called(table, j, "date") and times[j] == Evidence.NAMED:
                parts.setdefault("day", j)
    dated = [j for j in times if times[j] >= Evidence.SPACED]
    is_annual = all(len(text) <= 4 for j in dated for text in sample(table.texts(j), 25))
    if len(parts) < 2 and is_annual and (cycle := _cycle(table, options)):
        return [cycle]
    if options.date_columns:
        candidates = [table.find(options.date_columns[0])]
    else:
        candidates = dated or [j for j in times if times[j] == max(times.values())]
    return [
        _timeline(table, *_joined(table, j, times, parts), times[j], options) for j in candidates
    ]


def refuse_several_calendars(table: Table, times: dict[int, Evidence]) -> None:
    """Tables pasted side by side, each with dates of its own, do not line up row by row."""
    for i, j in pairwise(j for j in times if times[j] >= Evidence.SPACED):
        a, b = (key(table.names[k]).rstrip("0123456789") for k in (i, j))
        is_alike = a == b or not key(table.names[i])
        if is_alike and j - i > 1 and not table.column(i).equals(table.column(j)):
            raise InputError(
                f"The columns {table.names[i]!r} and {table.names[j]!r} hold different dates. "
                "Align the series on one calendar, or name the column that is right for all with "
                "--date-column."
            )


def _timeline(
    table: Table, columns: tuple[int, ...], labels: pd.Series, evidence: Evidence, options: Options
) -> Timeline:
    record = Record()
    labels = labels.rename(table.names[columns[0]])
    try:
        periods, roles = read_periods(table, labels, evidence >= Evidence.SPACED, options, record)
    except InputError as fault:
        return Timeline(columns, evidence, pd.Index(labels), np.zeros(len(table)), fault=fault)
    return Timeline(columns, evidence, periods, roles, record)


def _is_called(table: Table, j: int, pattern: str) -> bool:
    return re.fullmatch(pattern, key(table.names[j])) is not None


def _worth_a_look(table: Table) -> list[int]:
    """The columns that could say when, found without a slow pass over each."""
    look = (table.kinds == DATE).any(axis=0)
    look[:1] = True
    look[[j for j, name in enumerate(table.names) if is_time_name(name)]] = True
    rows = sample(np.arange(len(table)), 25)
    some = table.cells.iloc[rows, table.is_numeric].to_numpy()
    values = as_floats(some.ravel()).reshape(some.shape)
    with np.errstate(invalid="ignore", over="ignore"):
        steps = np.diff(values, axis=0)
    is_in_order = ~(steps <= 0).any(axis=0) | ~(steps >= 0).any(axis=0)
    look[table.is_numeric] |= is_in_order & ~(values > np.floor(values)).any(axis=0)
    return np.flatnonzero(look).tolist()


def _evidence(table: Table, j: int, name: object) -> Evidence:
    kinds = table.kinds[:, j]
    filled = np.sum(kinds > GAP)
    if 2 * np.sum(kinds == NUMBER) < filled:
        # Other rows may outnumber the dated ones, and must not pass for periods then.
        if 4 * np.sum(kinds == DATE) > filled:
            return Evidence.DATES
        return Evidence.NAMED if is_time_name(name) else Evidence.NONE
    if not len(values := table.numbers(j)):
        return Evidence.NONE

    is_whole = bool((values == values.round()).all())
    is_ordered = axes.is_strictly_monotonic(values)
    # T, MON and DAY are also tickers, so their values must look like time as well.
    is_named = is_time_name(name) and (
        is_ordered or _is_stepwise(values) or (is_whole and len(key(name)) > 3)
    )
    if (is_named or is_ordered) and dates.from_numbers(values, named=is_named) is not None:
        return Evidence.DATES if is_named else Evidence.SPACED
    if is_named:
        return Evidence.NAMED

    is_even = len(values) > 4 and axes.is_evenly_spaced(values)
    steps_by_one = is_even and abs(values[1] / 2 - values[0] / 2) == 0.5  # halves cannot overflow
    is_an_index = is_whole and is_ordered and _COUNTER_NAME.fullmatch(key(name))
    # Further right, ID is as likely to be Indonesia or Idaho.
    is_called_an_id = _IDENTIFIER_NAME.fullmatch(label(name)) or key(name) in ("", "unnamed")
    is_an_id = is_called_an_id and is_whole and len(set(values)) == len(values)
    counts = steps_by_one or is_an_index or (j == 0 and (is_even or is_an_id))
    return Evidence.COUNTS if counts else Evidence.NONE


def _is_stepwise(values: Floats) -> bool:
    """Whether the values behave as the periods of a long table do: in turn, or equally often."""
    _, position, counts = np.unique(values, return_inverse=True, return_counts=True)
    moves = np.diff(position)
    in_turn = max(np.isin(moves, (0, step)).mean() for step in (1, -1)) if len(moves) else 0
    return len(counts) >= 5 and bool(in_turn >= 0.8 or counts.min() == counts.max() > 1)


def _calendar_labels(table: Table) -> dict[int, Evidence]:
    """A column of text that runs as a calendar does, though no spelling of dates fits it."""
    for j in np.flatnonzero(~table.is_numeric[:_NARROW]).tolist():
        if axes.is_calendar([text for text in pd.unique(table.texts(j)) if re.search(r"\d", text)]):
            return {j: Evidence.DATES}
    return {}


def _recurring_numbers(table: Table) -> dict[int, Evidence]:
    """The periods of a long table that has no name for them: whole numbers that recur in turn."""
    candidates = []
    for j in np.flatnonzero(table.is_numeric[:_NARROW] & (table.width > 2)).tolist():
        values = table.numbers(j)
        size = len(np.unique(values))
        if 2 * size <= len(values) and (values == values.round()).all() and _is_stepwise(values):
            if dates.from_numbers(values, named=False) is not None:
                candidates.append((Evidence.SPACED, size, j))
            elif table.width <= _NARROW:
                candidates.append((Evidence.NAMED, size, j))
    if not candidates:
        return {}
    evidence, _, j = max(candidates, key=lambda entry: entry[:2])
    return {j: evidence}


def _joined(
    table: Table, j: int, times: dict[int, Evidence], parts: dict[str, int]
) -> tuple[tuple[int, ...], pd.Series]:
    """A column with those that are named as its finer parts, and each row's label from them."""
    column = table.column(j)
    if parts.get("year") == j and (part := parts.get("month", parts.get("quarter"))) is not None:
        words = pd.Series(table.texts(part), column.index)
        numbers = words.map(lambda word: str(month_number(word) or word.lstrip("MmQq")))
        if not numbers.str.isdecimal().any() or not numbers.str.fullmatch(r"\d*").all():
            return (j, part), _year_and_part(table, j, part)
        text = column.map(label) + ("-" if "month" in parts else "Q") + numbers
        return (j, *parts.values()), text + "-" + table.texts(
            parts["day"]
        ) if "day" in parts else text

    # A time of day, or a week of the year, that tells rows apart.
    finer = [k for k in times if times[k] == Evidence.NAMED and k != j]
    if not finer or len(table.cells.iloc[:, [j, *finer]].drop_duplicates()) == column.nunique():
        return (j,), column
    text = column.map(dates.show)
    for k in finer:
        words = pd.Series(table.texts(k), column.index)
        if _is_called(table, k, "week"):
            words = "W" + words
        elif _is_called(table, k, "hour"):
            words = words.mask(words.str.isdigit(), words + ":00")
        text += " " + words
    return (j, *finer), text


def _cycle(table: Table, options: Options) -> Timeline | None:
    """A year in one column and its months or quarters in the next, whatever they are called."""
    for j in range(min(_NARROW - 1, table.width - 2, (options.label_columns or _NARROW) - 1)):
        years = table.numbers(j)
        if len(set(years)) > len(years) / 2 or not axes.are_years(years):
            continue
        name = table.names[j + 1]
        words = list(table.texts(j + 1))
        distinct = list(dict.fromkeys(words))
        is_guess = not _are_parts_of_a_year(distinct)
        if is_guess and (len(distinct) not in axes.PARTS_OF_A_YEAR or not axes.is_cycle(words)):
            continue
        is_unnamed = key(name).rstrip("0123456789") in ("", "column", "unnamed")
        is_guess &= not (is_unnamed or is_time_name(name))
        # Names in alphabetical order, or beside one or two measures, are those of series.
        is_listed = distinct == sorted(distinct) and not any(map(str.isdigit, "".join(distinct)))
        if is_guess and (is_listed or table.is_numeric[j + 2 : j + 9].sum() <= 2):
            continue
        is_guess &= options.label_columns is None
        is_other_date = bool(options.date_columns) and table.find(options.date_columns[0]) != j
        is_a_key = key(name) in map(key, options.series_columns)
        if is_other_date or is_a_key or (is_guess and options.states_long):
            return None
        labels = _year_and_part(table, j, j + 1)
        timeline = _timeline(table, (j, j + 1), labels, Evidence.DATES, options)
        if is_guess:
            timeline.record.warn(Doubt.PARTS_OR_SERIES, column=label(name), width=j + 2)
        return timeline
    return None


def _year_and_part(table: Table, year: int, part: int) -> pd.Series:
    """Each row's year and part as one label, which is a date wherever the part can be read."""
    words = table.texts(part)
    text = pd.Series(table.texts(year) + " " + words, table.cells.index)
    months = {word: month_of_part(word) for word in pd.unique(words) if word}
    unknown = [word for word in months if not months[word]]
    if not unknown or not _are_parts_of_a_year(list(months)):
        return text
    if len(months) != 12:
        return text.mask(np.isin(words, unknown), "total")
    # Of twelve months none is a total, even if we do not know its name.
    places = np.array([month or 0 for month in months.values()])
    known = np.flatnonzero(places)
    for step in (1, -1):
        in_turn = (places[known[0]] - 1 + step * (np.arange(12) - known[0])) % 12 + 1
        if list(in_turn[known]) == list(places[known]):
            numbers = dict(zip(months, map(str, in_turn), strict=True))
            return table.texts(year) + "-" + pd.Series(words, text.index).map(numbers).fillna("")
    return text


def _are_parts_of_a_year(words: list[str]) -> bool:
    """Whether the words are months or quarters, but for one or two such as "Year" or "M13"."""
    known = sum(month_of_part(word) is not None for word in words[:40])
    return known >= 4 and len(words) <= known + 2
