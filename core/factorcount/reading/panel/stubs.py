"""The columns of labels at a table's left, which a printer calls its stub."""

import re
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells import axes, numbered_dates
from factorcount.reading.cells.kinds import count_numbers
from factorcount.reading.cells.labels import TIME_NAME, distinct, find_column, key, label, labels_of
from factorcount.reading.cells.marks import unmarked
from factorcount.reading.cells.numbers import as_floats, holds_numbers, sample
from factorcount.reading.ledger import LABELS
from factorcount.reading.panel import cycles
from factorcount.reading.record import Record
from factorcount.words import listing

WIDEST = 3  # columns that are looked at

_GROUPED = re.compile(r"(1[5-9]\d|2[01]\d|(1[5-9]|2[01])[,. ]\d{3}|[12])[,. ]\d{3}")


def without_grouped_dates(table: pd.DataFrame) -> pd.DataFrame:
    """A spreadsheet's number format turns the date 197001 into 197,001 or 197.001."""
    for j, name in enumerate(table.columns[:WIDEST]):
        column = table.iloc[:, j]
        could_be_dates = j == 0 or TIME_NAME.fullmatch(key(name))
        if could_be_dates and len(column) and all(_GROUPED.fullmatch(str(c)) for c in column):
            digits = [re.sub(r"\D", "", str(cell)) for cell in column]
            if numbered_dates.from_numbers(np.array(digits, dtype=float), named=False) is not None:
                table = table.copy()
                table.isetitem(j, np.array(digits, dtype=object))
    return table


def without_marks(table: pd.DataFrame, record: Record) -> pd.DataFrame:
    """The table with "2019 (p)" and the like as plain periods, in its header and in its stub."""
    names = [label(name) for name in table.columns]
    if across := {
        text: period for text, period in unmarked(names).items() if period not in names
    }:  # beside Y1981, Y1981F is a column of flags
        table = table.set_axis(distinct(across.get(name, name) for name in names), axis=1)
        _note_marks(across, record)
    for j, name in enumerate(table.columns):
        column = table.iloc[:, j]
        if column.dtype.kind != "O" or not (j == 0 or _may_say_when(name, column, j)):
            continue
        texts = pd.Series(labels_of(column), table.index)
        if down := unmarked(texts.unique().tolist()):
            plain = texts.replace(down).to_numpy(dtype=object)
            record.ledger.book(LABELS, count_numbers(column) - count_numbers(plain))
            table = table.copy()
            table.isetitem(j, plain)
            _note_marks(down, record)
    return table


def _may_say_when(name: Hashable, column: pd.Series, position: int) -> bool:
    is_named_so = TIME_NAME.fullmatch(key(name)) is not None
    return is_named_so or (position < WIDEST and not holds_numbers(column))


def _note_marks(periods: dict[str, str], record: Record) -> None:
    pairs = (f"{text!r} as {period}" for text, period in sorted(periods.items()))
    record.steps.append(f"Took the marked periods {listing(pairs, 3)}.")


def with_years_filled(table: pd.DataFrame, record: Record) -> pd.DataFrame:
    """The table with its year on every row, if it stands beside only one month of each year.

    That need not be January, and other months may have the year of another calendar.
    """
    for j in range(min(WIDEST, table.shape[1] - 2)):
        column = table.iloc[:, j]
        if column.dtype.kind not in "Of" or np.mean(labels_of(sample(column, 100)) != "") > 0.55:
            continue
        if (turns := cycles.turns(labels_of(table.iloc[:, j + 1]))) is None:
            continue
        years = as_floats(column.to_numpy())
        is_year = (years >= axes.GREGORIAN[0]) & (years <= axes.GREGORIAN[1])
        first_years = np.unique(years[is_year] - turns[is_year])
        if len(first_years) == 1 and is_year.sum() >= 2:
            filled = first_years[0] + turns
            record.ledger.book(LABELS, count_numbers(column) - len(filled))
            record.steps.append(f"Gave each row the year that column {j + 1} has beside another.")
            table = table.copy()
            table.isetitem(j, filled)
    return table


def filled_down(table: pd.DataFrame, record: Record) -> pd.DataFrame:
    """The table with a label that is written once, as in merged cells, on each of its rows."""
    for j in reversed(range(min(WIDEST, table.shape[1] - 2))):
        column = table.iloc[:, j]
        if column.dtype.kind not in "Of" or len(column) < 4:
            continue
        written = (column.notna() & (column != "")).to_numpy()
        if not written[0] or not 2 <= written.sum() <= 0.55 * len(column):
            continue
        filled = column.where(written).ffill()
        if _heads_groups(column[written], filled, table.iloc[:, j + 1 : j + WIDEST]):
            record.ledger.book(LABELS, count_numbers(column) - count_numbers(filled))
            record.steps.append(f"Repeated each label of column {j + 1} down to the next.")
            table = table.copy()
            table.isetitem(j, filled.to_numpy())
    return table


def _heads_groups(written: pd.Series, filled: pd.Series, beside: pd.DataFrame) -> bool:
    """Whether these are names or years, and the labels beside them start again under each."""
    if holds_numbers(written) and not axes.are_years(as_floats(written.to_numpy())):
        return False
    following = labels_of(beside.iloc[:, 0])
    recur = len(set(following)) <= 0.75 * len(following) and "" not in following
    rows = pd.concat([filled, beside], axis=1)
    return recur and not rows.duplicated().any()


def with_one_date_column(table: pd.DataFrame, names: Sequence[str], record: Record) -> pd.DataFrame:
    """The table with these columns, which together say when, joined into the first of them."""
    columns = [find_column(table, name) for name in names]
    parts = zip(*(labels_of(table[column]) for column in columns), strict=True)
    when = pd.Series([" ".join(row) for row in parts], table.index, dtype=object)
    record.ledger.book(LABELS, count_numbers(table[columns]) - count_numbers(when))
    table = table.drop(columns=columns[1:])
    table[columns[0]] = when
    return table


def labelled_by_stub(table: pd.DataFrame, width: int, record: Record) -> pd.DataFrame:
    """The table indexed by the labels in its first `width` columns, joined, and never parsed."""
    if width >= table.shape[1]:
        raise InputError(f"No column is left after --label-columns {width} (label_columns=).")
    if width == 0:
        return table
    stub = table.iloc[:, :width]
    record.ledger.book(LABELS, count_numbers(stub))
    rows = zip(*(labels_of(column) for _, column in stub.items()), strict=True)
    return table.iloc[:, width:].set_axis(pd.Index([" ".join(filter(None, row)) for row in rows]))
