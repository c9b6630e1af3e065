"""The columns that name a long table's series: with the period, they tell its rows apart."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from factorcount.cells.labels import key
from factorcount.reading import presets
from factorcount.reading.grid import Table
from factorcount.reading.options import Options
from factorcount.reading.timelines import Timeline

_FEW_ALIKE = 0.01  # of the rows: a key may leave so many alike, by repeats


class Fit(NamedTuple):
    """How well a column names the series. The first field counts most."""

    is_an_area: bool = False
    is_no_measure: bool = True
    recurs: bool = True
    told_apart: int = 0  # rows
    is_a_name: bool = True
    fewness: int = 0  # minus the number of series


def is_long(body: Table, timeline: Timeline, options: Options) -> bool:
    """`body` is the table without its columns of time, and its rows that have no period."""
    if options.states_long or presets.is_sdmx(body.names):
        return True
    if not timeline.recurs:
        return False
    if isinstance(timeline.periods, pd.DatetimeIndex | pd.PeriodIndex) or body.width <= 4:
        return body.width <= 200
    # Labels such as the months' names recur in a wide table too.
    return has_key(body, timeline) or not body.is_numeric.all()


def has_key(body: Table, timeline: Timeline) -> bool:
    """Whether the periods recur, and with them a column of codes tells every row apart."""
    columns = (body.column(j) for j in range(min(body.width, 5)))
    codes = (column for column in columns if column.nunique() <= len(body) / 2)
    return timeline.recurs and any(not alike(timeline.periods, column) for column in codes)


def value_column(body: Table, options: Options) -> int | None:
    """The column of values, if the user or its name says which it is."""
    if options.value_column is not None:
        return body.find(options.value_column)
    names = [key(name) for name in body.names]
    return next((names.index(name) for name in presets.VALUE_NAMES if name in names), None)


def possible_keys(body: Table, periods: pd.Index, options: Options) -> dict[tuple[int, ...], Fit]:
    if options.series_columns:
        return {tuple(map(body.find, options.series_columns)): Fit()}
    value = value_column(body, options)
    columns = [j for j in range(body.width) if j != value and _could_name_series(body, j)]
    return {(j,): _fit(body, j, columns, periods) for j in columns} or {(): Fit()}


def _could_name_series(body: Table, j: int) -> bool:
    """Its labels recur. If they are numbers, they are whole or recur often."""
    if body.column(j).nunique() > len(body) / 2:
        return False
    names = set(body.texts(j))
    are_codes = all(name.isdecimal() for name in names - {""}) or len(names) <= len(body) / 10
    return 1 < len(names) <= len(body) / 2 and (are_codes or not body.is_numeric[j])


def _fit(body: Table, j: int, others: list[int], periods: pd.Index) -> Fit:
    names = body.texts(j)
    size = len(set(names))
    told_apart = len(body) - alike(periods, names)
    is_a_measure = body.is_numeric[j] and told_apart < (1 - _FEW_ALIKE) * len(body)
    # A code comes back in most periods, and a count of something does not.
    is_rare = told_apart < size * periods.nunique() / 2
    is_a_name = not body.is_numeric[j] or (
        not is_a_measure and any(_outlasts(names, body.texts(k)) for k in others)
    )
    is_an_area = key(body.names[j]) in presets.AREA_NAMES
    recurs = not (is_a_measure and is_rare)
    return Fit(is_an_area, not is_a_measure, recurs, told_apart, is_a_name, -size)


def _outlasts(names: np.ndarray, others: np.ndarray) -> bool:
    """Whether `names` join up series of `others`, as a firm's number joins its tickers."""
    size = len(set(others))
    pairs = len(names) - alike(names, others)
    is_fewer = len(set(names)) < size and "" not in names
    return is_fewer and pairs <= 1.1 * size  # a few tickers are reused


def completed(body: Table, keys: tuple[int, ...], value: int, periods: pd.Index) -> list[int]:
    """`keys` and as few further columns as tell all rows apart, those with few values first."""
    chosen = list(keys)
    while before := alike(periods, *map(body.texts, chosen)):
        further = (j for j in range(body.width) if j not in (*chosen, value))
        after = {j: alike(periods, *map(body.texts, [*chosen, j])) for j in further}
        if not (helpful := [j for j in after if after[j] < before]):
            break
        chosen.append(min(helpful, key=lambda j: (len(set(body.texts(j))), after[j])))
    return chosen


def are_aliases(one: np.ndarray | pd.Index, other: np.ndarray | pd.Index) -> bool:
    """Whether they group the rows in the same way."""
    return len(one) == len(other) and alike(one, other) == alike(one) == alike(other)


def alike(*columns: np.ndarray | pd.Series | pd.Index) -> int:
    """How many rows repeat an earlier one in all of these columns."""
    codes = {j: pd.factorize(column)[0] for j, column in enumerate(columns)}
    return int(pd.DataFrame(codes).duplicated().sum())
