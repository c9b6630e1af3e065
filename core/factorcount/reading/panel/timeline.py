"""Which columns of a table say when, and so are not series."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells import dates
from factorcount.reading.cells.labels import DATE_PARTS, TIME_NAME, find_column, key, label
from factorcount.reading.cells.numbers import (
    holds_numbers,
    is_gap,
    is_number,
    parse_number,
    sample,
)
from factorcount.reading.cells.spellings import spelled
from factorcount.reading.options import Options
from factorcount.spectrum import Floats

_COUNTER_NAME = re.compile(r"|unnamed|index|idx|id|obs|observation|rows?|rownames|n|no|nr|level0")

_GROUPED = re.compile(r"(1[5-9]\d|2[01]\d|(1[5-9]|2[01])[,. ]\d{3}|[12])[,. ]\d{3}")

Kind = Literal["dates", "time", "counter"]


@dataclass(frozen=True)
class Timeline:
    """The column that labels the periods, and every column that is a date or an index."""

    column: Hashable | None
    kind: Kind | None
    used: dict[Hashable, Kind]
    parts: dict[str, Hashable] = field(default_factory=dict)  # the year's column, the month's, ...


def as_floats(cells: np.ndarray) -> Floats:
    """The cells as floats, with NaN for all that are not numbers."""
    if cells.dtype.kind in "iuf":
        return cells.astype(float)
    codes, unique = pd.factorize(cells)
    values = [parse_number(c.replace(",", ".") if isinstance(c, str) else c, ".") for c in unique]
    return np.array([*values, None], dtype=float)[codes]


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
    if not (named or first):
        few = as_floats(np.array(some, dtype=object))
        few = few[np.isfinite(few)]
        if not ((few == few.round()).all() and _is_ordered(few)):
            return None
    values = _finite(column)
    if not len(values):
        return None
    whole, ordered = bool((values == values.round()).all()), _is_ordered(values)
    # T, MON and DAY are also tickers, so their values must look like time as well.
    named = named and (ordered or _is_stepwise(values) or (whole and len(key(name)) > 3))
    if (named or ordered) and dates.from_numbers(values, named=named) is not None:
        return "dates"
    if named:
        return "time"
    steps = np.diff(values / 4)  # in quarters, so that no difference overflows
    even = len(steps) >= 4 and np.allclose(steps, steps[0], rtol=1e-9, atol=0)
    counts = even and (first or abs(steps[0]) == 0.25)
    if ordered and (counts or (whole and _COUNTER_NAME.fullmatch(key(name)))):
        return "counter"
    unnamed = first and key(name) in ("", "unnamed")
    return "counter" if unnamed and whole and len(set(values)) == len(values) else None


def _finite(column: pd.Series) -> Floats:
    values = as_floats(column.to_numpy())
    return values[np.isfinite(values)]


def _is_ordered(values: Floats) -> bool:
    return bool((values[1:] > values[:-1]).all() or (values[1:] < values[:-1]).all())


def _unnamed_periods(table: pd.DataFrame) -> dict[Hashable, Kind]:
    """The periods of a long table that has no name for them: whole numbers that recur in turn."""
    found: list[tuple[bool, int, Hashable]] = []
    for name, column in table.items() if 3 <= table.shape[1] <= 5 else ():
        values = _finite(column) if holds_numbers(column) else np.empty(0)
        size = len(np.unique(values))
        if 2 * size <= len(values) and (values == values.round()).all() and _is_stepwise(values):
            found.append((dates.from_numbers(values, named=False) is not None, size, name))
    if not found:
        return {}
    dated, _, name = max(found, key=lambda entry: entry[:2])
    return {name: "dates" if dated else "time"}


def _worth_a_look(table: pd.DataFrame) -> list[int]:
    """The positions of columns that could be dates, found without a slow pass over each."""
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


def without_grouped_dates(table: pd.DataFrame) -> pd.DataFrame:
    """A spreadsheet's number format turns the date 197001 into 197,001 or 197.001."""
    for j, name in enumerate(table.columns[:3]):
        column, named = table.iloc[:, j], TIME_NAME.fullmatch(key(name)) is not None
        if (named or not j) and len(column) and all(_GROUPED.fullmatch(str(c)) for c in column):
            digits = [re.sub(r"\D", "", str(cell)) for cell in column]
            if dates.from_numbers(np.array(digits, dtype=float), named=False) is not None:
                table = table.copy()
                table.isetitem(j, np.array(digits, dtype=object))
    return table


def find_timeline(table: pd.DataFrame, options: Options) -> Timeline:
    kinds: dict[Hashable, Kind] = {}
    for j in _worth_a_look(table):
        if kind := _kind(table.columns[j], table.iloc[:, j], first=j == 0):
            kinds[table.columns[j]] = kind
    if options.date_column is None and set(kinds.values()) <= {"counter"}:
        kinds |= _unnamed_periods(table)
    if options.date_column is not None:
        chosen = find_column(table, options.date_column)
        kinds[chosen] = _kind("date", table[chosen], first=True) or "time"
    elif kinds:
        _refuse_several_calendars(table, kinds)
        chosen = max(
            kinds,
            key=lambda name: (
                key(name) == "timeperiod",
                ["counter", "time", "dates"].index(kinds[name]),
                TIME_NAME.fullmatch(key(name)) is not None,
                table[name].nunique(),
            ),
        )
    else:
        return Timeline(None, None, {})
    parts = {p: n for n in kinds for p in DATE_PARTS if re.fullmatch(DATE_PARTS[p], key(n))}
    if len(parts) < 2 and (part := _unnamed_part(table, chosen)):
        parts, kinds = {"year": chosen, part[0]: part[1]}, kinds | {part[1]: "time"}
    return Timeline(chosen, kinds[chosen], kinds, parts)


def _unnamed_part(table: pd.DataFrame, column: Hashable) -> tuple[str, Hashable] | None:
    """Without a header: the quarter or month, if a column after the years runs 1..4 or 1..12."""
    j = table.columns.get_loc(column) + 1
    if (
        not isinstance(column, int)
        or j == table.shape[1]
        or not all(re.fullmatch(r"\d{4}", label(c)) for c in table[column][:9])
    ):
        return None
    values = _finite(table.iloc[:, j])
    for part, n in (("quarter", 4), ("month", 12)):
        if set(values) == set(range(1, n + 1)) and np.mean(np.diff(values) % n == 1) > 0.9:
            return part, table.columns[j]
    return None
