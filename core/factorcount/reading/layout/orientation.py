"""Tables with a row for each series."""

import numpy as np
import pandas as pd

from factorcount.reading.cells import dates
from factorcount.reading.cells.kinds import count_numbers
from factorcount.reading.cells.labels import distinct, is_summary, key, label
from factorcount.reading.cells.numbers import holds_numbers, is_gap
from factorcount.reading.cells.spellings import spelled
from factorcount.reading.ledger import LABELS, TOTALS
from factorcount.reading.record import Record


def dated_columns(names: pd.Index) -> np.ndarray:
    """Which names are dates, if most are and they follow one another. Otherwise none."""
    texts = [label(name) for name in names] if _ends_with_a_date(names) else [""] * len(names)
    parts = [spelled(text) for text in texts]
    found = np.array([part is not None for part in parts])
    if found.sum() >= max(4, len(names) / 2):
        # Tickers and codes can look like dates, such as 2011 or MAR10, but not like a calendar.
        steps = (np.diff([part.year for part in parts if part]) + 50) % 100 - 50
        annual = all(part.unit == "Y" for part in parts if part)
        if ((steps >= 0).all() or (steps <= 0).all()) and np.median(abs(steps)) == annual:
            return found
    # A spreadsheet's day numbers, if a week or more apart; consecutive ones could be firm codes.
    found = np.array([len(text) == 5 and text.isdecimal() for text in texts])
    if found.sum() >= max(5, len(names) / 2):
        days = np.array(texts)[found].astype(float)
        if abs(np.diff(days)).min() >= 7 and dates.from_numbers(days, named=False) is not None:
            return found
    return np.zeros(len(names), dtype=bool)


def _ends_with_a_date(names: pd.Index) -> bool:
    last = [label(name) for name in (*names[-3:], names[len(names) // 2])]
    return any(spelled(text) or (len(text) == 5 and text.isdecimal()) for text in last)


def flipped(table: pd.DataFrame, record: Record) -> pd.DataFrame:
    """The table turned to have a column for each series, after one for the periods."""
    is_period = dated_columns(table.columns)
    if not is_period.any():
        is_period = np.array([holds_numbers(column) for _, column in table.items()])
        is_period[0] &= key(table.columns[0]) not in ("", "unnamed", "id", "series", "index")
    turned = pd.DataFrame(table.loc[:, is_period].to_numpy().T)
    turned.insert(0, "period", [label(name) for name in table.columns[is_period]])
    turned.columns = distinct(["period", *_names(table.loc[:, ~is_period])])

    record.ledger.book(LABELS, -count_numbers(turned["period"]))  # they are booked again as dates
    for j in np.flatnonzero(~is_period):
        name, column = label(table.columns[j]), table.iloc[:, j]
        years = all(
            is_gap(cell) or spelled(label(cell)) for cell in column
        )  # "Estimates start after"
        if j < is_period.argmax() or years or not holds_numbers(column):
            record.ledger.book(LABELS, count_numbers(column))
        elif is_summary(name):
            record.ledger.book(TOTALS, count_numbers(column))
        else:
            record.ledger.leave(f"column {name!r}", count_numbers(column))
    return turned.set_axis(pd.Index(np.flatnonzero(is_period) + 1, name="column"))


def _names(about: pd.DataFrame) -> list[str] | range:
    """The first column of labels that tells the rows apart, or else all of them joined."""
    columns = [column.map(label).tolist() for _, column in about.items()]
    columns = [names for names in columns if len(set(names)) > 1 and not all(map(is_gap, names))]
    apart = [names for names in columns if len(set(names)) == len(names)]
    apart.sort(key=lambda names: all(map(str.isdecimal, names)))  # a name rather than a number
    joined = [" / ".join(parts) for parts in zip(*columns, strict=True)]
    return apart[0] if apart else joined or range(len(about))
