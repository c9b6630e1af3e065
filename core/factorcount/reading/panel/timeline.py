"""Which columns of a table say when, and so are not series."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells import axes
from factorcount.reading.cells.labels import DATE_PARTS, TIME_NAME, find_column, key, label
from factorcount.reading.cells.numbered_dates import from_numbers
from factorcount.reading.cells.numbers import as_floats, holds_numbers, is_gap, is_number, sample
from factorcount.reading.cells.spellings import spelled
from factorcount.reading.options import Options
from factorcount.reading.panel.cycles import Cycle, find_cycle
from factorcount.spectrum import Floats

_COUNTER_NAME = re.compile(r"|unnamed|index|idx|id|obs|observation|rows?|rownames|n|no|nr|level0")
_IDENTIFIER_NAME = re.compile(r"(?i:(.*[ _.])?id)|.*[a-z]I[Dd]")

_NARROW = 5  # columns: in a wider table, numbers that recur are periods only if they are dates

Kind = Literal["dates", "time", "counter"]


@dataclass(frozen=True)
class Timeline:
    """The column that labels the periods, and every column that is a date or an index."""

    column: Hashable | None
    kind: Kind | None
    used: dict[Hashable, Kind]
    parts: dict[str, Hashable] = field(default_factory=dict)  # the year's column, the month's, ...
    cycle: Cycle | None = None  # such columns, if their names do not tell them


def _is_stepwise(values: Floats) -> bool:
    """Whether the values behave as the periods of a long table do: in turn, or equally often."""
    _, position, counts = np.unique(values, return_inverse=True, return_counts=True)
    moves = np.diff(position)
    in_turn = max(np.isin(moves, (0, step)).mean() for step in (1, -1)) if len(moves) else 0
    return len(counts) >= 5 and bool(in_turn >= 0.8 or counts.min() == counts.max() > 1)


def _kind(name: Hashable, column: pd.Series, *, first: bool) -> Kind | None:
    """Dates; or time counted some other way; or a row counter; or none of these."""
    if column.dtype.kind == "M" or isinstance(column.dtype, pd.PeriodDtype):
        return "dates" if column.notna().any() else None
    named = TIME_NAME.fullmatch(key(name)) is not None
    some = [cell for cell in sample(column.to_numpy(), 25) if not is_gap(cell)]
    if not some:
        return None
    if 2 * sum(map(is_number, some)) < len(some):
        # Other rows may outnumber the dated ones, and must not pass for periods then.
        if 4 * sum(spelled(label(cell)) is not None for cell in some) > len(some):
            return "dates"
        return "time" if named else None
    if not (named or first or _could_count(some)):
        return None
    return _kind_of_numbers(name, _finite(column), named=named, first=first)


def _could_count(cells: list[object]) -> bool:
    values = as_floats(np.array(cells, dtype=object))
    values = values[np.isfinite(values)]
    return bool((values == values.round()).all()) and axes.is_strictly_monotonic(values)


def _kind_of_numbers(name: Hashable, values: Floats, *, named: bool, first: bool) -> Kind | None:
    """`named` says whether the column's name is one for time."""
    if not len(values):
        return None
    whole = bool((values == values.round()).all())
    ordered = axes.is_strictly_monotonic(values)
    # T, MON and DAY are also tickers, so their values must look like time as well.
    named = named and (ordered or _is_stepwise(values) or (whole and len(key(name)) > 3))
    if (named or ordered) and from_numbers(values, named=named) is not None:
        return "dates"
    if named:
        return "time"

    is_even = len(values) > 4 and axes.is_evenly_spaced(values)
    steps_by_one = is_even and abs(values[1] / 2 - values[0] / 2) == 0.5  # halves cannot overflow
    is_called_an_index = _COUNTER_NAME.fullmatch(key(name)) is not None
    if steps_by_one or (is_even and first) or (whole and ordered and is_called_an_index):
        return "counter"
    # Further right, ID is as likely to be Indonesia or Idaho.
    is_called_an_id = _IDENTIFIER_NAME.fullmatch(label(name)) or key(name) in ("", "unnamed")
    is_distinct = len(set(values)) == len(values)
    return "counter" if first and is_called_an_id and whole and is_distinct else None


def _finite(column: pd.Series) -> Floats:
    values = as_floats(column.to_numpy())
    return values[np.isfinite(values)]


def _unnamed_periods(table: pd.DataFrame) -> dict[Hashable, Kind]:
    """The periods of a long table that has no name for them: whole numbers that recur in turn."""
    if table.shape[1] < 3:
        return {}
    candidates: list[tuple[bool, int, Hashable]] = []
    for name, column in table.iloc[:, :_NARROW].items():
        values = _finite(column) if holds_numbers(column) else np.empty(0)
        size = len(np.unique(values))
        if 2 * size <= len(values) and (values == values.round()).all() and _is_stepwise(values):
            are_dates = from_numbers(values, named=False) is not None
            if are_dates or table.shape[1] <= _NARROW:
                candidates.append((are_dates, size, name))
    if not candidates:
        return {}
    dated, _, name = max(candidates, key=lambda entry: entry[:2])
    return {name: "dates" if dated else "time"}


def _worth_a_look(table: pd.DataFrame) -> list[int]:
    """The positions of columns that could be dates, found without a slow pass over each."""
    if not table.shape[1]:
        return []
    look = np.array([dtype.kind != "f" for dtype in table.dtypes])
    head = table.iloc[:5, ~look].to_numpy(dtype=float, na_value=np.nan)
    look[~look] = (head == head.round()).any(axis=0) & ~(head > np.floor(head)).any(axis=0)
    named = [isinstance(n, str) and bool(TIME_NAME.fullmatch(key(n))) for n in table.columns]
    return sorted({0, *np.flatnonzero(look | named).tolist()})


def _refuse_several_calendars(table: pd.DataFrame, kinds: dict[Hashable, Kind]) -> None:
    """Tables pasted side by side, each with dates of its own, do not line up row by row."""
    dated = [name for name, kind in kinds.items() if kind == "dates"]
    for a, b in pairwise(dated):
        alike = key(a).rstrip("0123456789") == key(b).rstrip("0123456789") or key(a) == ""
        apart = table.columns.get_loc(b) - table.columns.get_loc(a) > 1
        if alike and apart and not table[a].equals(table[b]):
            raise InputError(
                f"The columns {a!r} and {b!r} hold different dates. Align the series on one "
                "calendar, or name the column that is right for all with --date-column."
            )


def find_timeline(table: pd.DataFrame, options: Options, *, one_calendar: bool = True) -> Timeline:
    """Only the stated columns of labels are looked at, if there are such."""
    stub = table.iloc[:, : options.label_columns]
    kinds = _kinds(stub)
    if options.date_column is not None:
        chosen = find_column(table, options.date_column)
        kinds[chosen] = _kind("date", table[chosen], first=True) or "time"
    else:
        if set(kinds.values()) <= {"counter"}:
            kinds |= _calendar_labels(stub) or _unnamed_periods(stub)
        if one_calendar:
            _refuse_several_calendars(table, kinds)
        chosen = max(kinds, key=lambda name: _merit(table[name], kinds[name]), default=None)

    parts = {p: n for n in kinds for p in DATE_PARTS if re.fullmatch(DATE_PARTS[p], key(n))}
    if {"year", "month"} <= parts.keys():  # beside those, a bare "date" is the day of the month
        for name in kinds:
            if key(name) == "date" and kinds[name] == "time":
                parts.setdefault("day", name)
    has_own_dates = (
        chosen is not None and kinds[chosen] == "dates" and not _is_annual(table[chosen])
    )
    if len(parts) < 2 and not has_own_dates and (cycle := _cycle(table, options)):
        kinds |= {cycle.year: "dates", cycle.part: "time"}
        return Timeline(cycle.year, "dates", kinds, cycle=cycle)
    return Timeline(chosen, kinds.get(chosen), kinds, parts)


def _kinds(table: pd.DataFrame) -> dict[Hashable, Kind]:
    kinds: dict[Hashable, Kind] = {}
    for j in _worth_a_look(table):
        if kind := _kind(table.columns[j], table.iloc[:, j], first=j == 0):
            kinds[table.columns[j]] = kind
    return kinds


def _merit(column: pd.Series, kind: Kind) -> tuple[int, ...]:
    """How fit a column is to label the periods."""
    return (
        key(column.name) == "timeperiod",
        ["counter", "time", "dates"].index(kind),
        TIME_NAME.fullmatch(key(column.name)) is not None,
        column.nunique(),
    )


def _calendar_labels(table: pd.DataFrame) -> dict[Hashable, Kind]:
    """A column of text that runs as a calendar does, though no spelling of dates fits it."""
    for name, column in table.iloc[:, :5].items():
        if not holds_numbers(column):
            texts = [label(cell) for cell in column.unique()]
            if axes.is_calendar([text for text in texts if re.search(r"\d", text)]):
                return {name: "dates"}
    return {}


def _is_annual(column: pd.Series) -> bool:
    return all(len(label(cell)) <= 4 for cell in sample(column.to_numpy(), 25))


def _cycle(table: pd.DataFrame, options: Options) -> Cycle | None:
    cycle = find_cycle(table)
    if cycle is None or key(cycle.part) in map(key, options.series_columns):
        return None
    if options.date_column is not None and key(options.date_column) != key(cycle.year):
        return None
    if options.label_columns is not None:
        is_stated = table.columns.get_loc(cycle.part) < options.label_columns
        return cycle._replace(is_guess=False) if is_stated else None
    is_long = options.series_columns or options.value_column is not None
    return None if cycle.is_guess and is_long else cycle
