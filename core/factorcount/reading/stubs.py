"""The labels at a table's left, which a printer calls its stub: written out, or turned on top."""

import re
from copy import deepcopy

import numpy as np
import pandas as pd

from factorcount.cells import axes
from factorcount.cells.dates import from_numbers
from factorcount.cells.labels import distinct, is_summary, is_time_name, key, label
from factorcount.cells.numbers import as_floats, is_gap
from factorcount.cells.spellings import month_of_part, spelled, unmarked
from factorcount.errors import InputError
from factorcount.reading.grid import EMPTY, GAP, QUANTITY, Role, Table, classify
from factorcount.record import Did, Record

_WIDEST = 3  # columns that are looked at
_MOST_WRITTEN = 0.55  # of the rows, by a label that stands for those below it
_GROUPED = re.compile(r"(1[5-9]\d|2[01]\d|(1[5-9]|2[01])[,. ]\d{3}|[12])[,. ]\d{3}")


def written_out(table: Table) -> Table:
    """The table with each row's labels plain and in full."""
    for j in range(table.width):
        is_named = is_time_name(table.names[j])
        if j == 0 or is_named or (j < _WIDEST and not table.is_numeric[j]):
            table = _without_marks(table, j)
        if j == 0 or is_named:
            table = _without_thousands_marks(table, j)
    for j in reversed(range(min(_WIDEST, table.width - 2))):
        if np.mean(table.kinds[:, j] > GAP) <= _MOST_WRITTEN:
            table = _filled_down(_with_years_filled(table, j), j)
    return table


def with_plain_header(table: Table) -> Table:
    """The table with "2019 (p)" and the like as plain periods in its header."""
    names = [label(name) for name in table.names]
    # Beside Y1981, Y1981F is a column of flags.
    plain = {text: period for text, period in unmarked(names).items() if period not in names}
    if not plain:
        return table
    _note_marks(plain, table.record)
    return table.named(distinct(plain.get(name, name) for name in names))


def _without_marks(table: Table, j: int) -> Table:
    if table.column(j).dtype.kind != "O":
        return table
    if not (plain := unmarked(pd.unique(table.texts(j)).tolist())):
        return table
    _note_marks(plain, table.record)
    return table.with_columns({j: np.array([plain.get(t, t) for t in table.texts(j)], object)})


def _note_marks(periods: dict[str, str], record: Record) -> None:
    text = min(periods)
    record.step(Did.UNMARKED, marked=len(periods), text=text, period=periods[text])


def _without_thousands_marks(table: Table, j: int) -> Table:
    """A spreadsheet's number format turns the date 197001 into 197,001 or 197.001."""
    if not all(_GROUPED.fullmatch(str(cell)) for cell in table.column(j)):
        return table
    digits = np.array([re.sub(r"\D", "", str(cell)) for cell in table.column(j)], dtype=object)
    if from_numbers(digits.astype(float), named=False) is None:
        return table
    return table.with_columns({j: digits})


def _with_years_filled(table: Table, j: int) -> Table:
    """The table with its year on every row, if it stands beside only one month of each year.

    That need not be January, and other months may have the year of another calendar.
    """
    parts = list(table.texts(j + 1))
    if len(set(parts)) not in axes.PARTS_OF_A_YEAR or not axes.is_cycle(parts):
        return table
    places = {part: month_of_part(part) or int(re.sub(r"\D", "", part) or 0) for part in set(parts)}
    steps = np.diff([places[part] for part in parts])
    if len(set(places.values())) < len(places) or np.median(steps) < 0:
        return table
    new_years = np.append(0, np.cumsum(steps < 0))
    years = as_floats(table.column(j).to_numpy())
    is_year = (years >= axes.GREGORIAN[0]) & (years <= axes.GREGORIAN[1])
    first_years = np.unique(years[is_year] - new_years[is_year])
    if len(first_years) != 1 or is_year.sum() < 2:
        return table
    table.record.step(Did.FILLED_YEARS, column=j + 1)
    return table.with_columns({j: first_years[0] + new_years})


def _filled_down(table: Table, j: int) -> Table:
    """The table with a label that is written once, as in merged cells, on each of its rows."""
    column = table.column(j)
    is_written = (table.kinds[:, j] != EMPTY) & column.notna().to_numpy()
    if not is_written[0] or not 2 <= is_written.sum() <= _MOST_WRITTEN * len(table):
        return table
    if table.is_numeric[j] and not axes.are_years(table.numbers(j)):
        return table
    # The labels beside them must start again under each.
    filled = column.where(is_written).ffill()
    following = set(table.texts(j + 1))
    rows = pd.concat([filled, table.cells.iloc[:, j + 1 : j + _WIDEST]], axis=1)
    if len(following) > 0.75 * len(table) or "" in following or rows.duplicated().any():
        return table
    table.record.step(Did.FILLED_DOWN, column=j + 1)
    return table.with_columns({j: filled})


def with_one_date_column(table: Table, names: tuple[str, ...]) -> Table:
    """The table with these columns, which together say when, joined into the first of them."""
    first, *others = map(table.find, names)
    parts = zip(*map(table.texts, [first, *others]), strict=True)
    joined = np.array([" ".join(row) for row in parts], dtype=object)
    return table.with_columns({first: joined}).without(others, Role.LABELS)


def turned(table: Table, label_columns: int | None) -> Table:
    """The table with a column for each of its rows, after one for its header's periods.

    It has roles and a record of its own, since it is only one of the readings.
    """
    is_period = _period_columns(table, label_columns)
    if not is_period.any():
        raise InputError(
            "The table cannot be transposed: no column of numbers is left for a period."
        )
    roles = table.roles.copy()
    for j in np.flatnonzero(~is_period).tolist():
        roles[table.rows, table.columns[j]] = _role_beside_periods(
            table, j, is_period, label_columns
        )
    record = deepcopy(table.record)
    if len(stub := table.names[: is_period.argmax()]):
        record.step(Did.TOOK_SERIES_LABELS, names=list(stub))

    index = pd.Index(np.flatnonzero(is_period) + 1, name="column")
    values = table.cells.loc[:, is_period].to_numpy().T
    cells = pd.DataFrame(values, index, dtype=values.dtype)
    cells.insert(0, "period", [label(name) for name in table.names[is_period]])
    cells.columns = distinct(["period", *_row_names(table.only(~is_period))])
    kinds = np.hstack([classify(cells.iloc[:, :1]), table.kinds[:, is_period].T])
    columns = np.append(-1, table.rows)
    return Table(cells, kinds, table.columns[is_period], columns, roles.T, record, is_turned=True)


def _period_columns(table: Table, label_columns: int | None) -> np.ndarray:
    if label_columns is not None:
        return np.arange(table.width) >= label_columns
    is_period = axes.periods_among(table.names)
    if not is_period.any():
        is_period = table.is_numeric.copy()
        is_period[0] &= key(table.names[0]) not in ("", "unnamed", "id", "series", "index")
        return is_period
    # Columns such as Y1981F beside Y1981 are flags: none of their pattern holds a number.
    patterns = pd.Index([axes.pattern_of(label(name)) for name in table.names])
    with_numbers = patterns[(table.kinds >= QUANTITY).any(axis=0)]
    is_value = is_period & (patterns.isin(with_numbers) | ~patterns.duplicated(keep=False))
    return is_value if is_value.any() else is_period


def _role_beside_periods(
    table: Table, j: int, is_period: np.ndarray, label_columns: int | None
) -> Role:
    name = label(table.names[j])
    is_stub = j < is_period.argmax() and (label_columns or not re.search(r"\d{4}", name))
    are_years = all(is_gap(text) or spelled(text) for text in table.texts(j))  # "Estimates after"
    if is_stub or are_years or not table.is_numeric[j]:
        return Role.LABELS
    return Role.TOTALS if is_summary(name) else Role.LEFT_OVER


def _row_names(stub: Table) -> list[str] | range:
    """The first column of labels that tells the rows apart, or else all of them joined."""
    columns = [list(stub.texts(j)) for j in range(stub.width)]
    columns = [names for names in columns if len(set(names)) > 1 and not all(map(is_gap, names))]
    apart = [names for names in columns if len(set(names)) == len(names)]
    apart.sort(key=lambda names: all(map(str.isdecimal, names)))  # a name rather than a number
    if apart:
        return apart[0]
    joined = [" / ".join(parts) for parts in zip(*columns, strict=True)]
    return joined or range(len(stub))
