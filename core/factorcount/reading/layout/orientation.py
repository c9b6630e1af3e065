"""Tables with a row for each series."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from factorcount.reading.cells import axes, numbered_dates
from factorcount.reading.cells.kinds import count_numbers
from factorcount.reading.cells.labels import distinct, is_summary, key, label
from factorcount.reading.cells.numbers import as_floats, holds_numbers, is_gap
from factorcount.reading.cells.spellings import spelled
from factorcount.reading.ledger import LABELS, TOTALS
from factorcount.reading.record import Record
from factorcount.words import listing

_FEWEST_PERIODS = 4


def dated_columns(names: pd.Index) -> np.ndarray:
    """Which names are periods, if most are and they follow one another. Otherwise none."""
    texts = np.array([label(name) for name in names], dtype=object)
    for find in (_spelled_dates, _numbered_dates, _calendar_labels):
        is_dated = find(texts)
        if is_dated.sum() >= max(_FEWEST_PERIODS, len(names) / 2):
            return is_dated
    return np.zeros(len(names), dtype=bool)


def _spelled_dates(texts: np.ndarray) -> np.ndarray:
    if not any(map(spelled, [*texts[-3:], texts[len(texts) // 2]])):
        return np.zeros(len(texts), dtype=bool)  # spares a look at every name of a wide panel
    parts = [spelled(text) for text in texts]
    is_date = np.array([part is not None for part in parts])
    dated = [part for part in parts if part]
    alike = _commonest_pattern(texts)
    if axes.are_fiscal_years(list(texts[alike])):
        return alike
    # Tickers and codes can look like dates, such as 2011 or MAR10, but not like a calendar.
    years = np.array([part.year for part in dated])
    steps = (np.diff(years) + 50) % 100 - 50
    in_order = (steps >= 0).all() or (steps <= 0).all()
    if all(part.unit == "Y" for part in dated):
        return is_date & (in_order and len(set(years)) == len(years) and axes.are_years(years))
    return is_date & (in_order and len(steps) > 0 and np.median(abs(steps)) == 0)


def _numbered_dates(texts: np.ndarray) -> np.ndarray:
    values = as_floats(texts)
    is_finite = np.isfinite(values)
    values = values[is_finite]
    in_order = len(values) >= _FEWEST_PERIODS and axes.is_strictly_monotonic(values)
    return is_finite & (in_order and numbered_dates.from_numbers(values, named=False) is not None)


def _calendar_labels(texts: np.ndarray) -> np.ndarray:
    """Labels of one pattern, or else all that have a number, if they run as a calendar does."""
    numbered = np.array([re.search(r"\d", text) is not None for text in texts])
    for is_label in (numbered, _commonest_pattern(texts)):
        # Without a column that names the rows, they are more likely people than series.
        if not is_label.all() and axes.is_calendar(list(texts[is_label])):
            return is_label
    return np.zeros(len(texts), dtype=bool)


def _commonest_pattern(texts: np.ndarray) -> np.ndarray:
    patterns = [axes.pattern_of(text) for text in texts]
    return np.array(patterns) == Counter(patterns).most_common(1)[0][0]


def flipped(table: pd.DataFrame, label_columns: int | None, record: Record) -> pd.DataFrame:
    """The table turned to have a column for each series, after one for the periods."""
    is_period = dated_columns(table.columns)
    if label_columns is not None:
        is_period = np.arange(table.shape[1]) >= label_columns
    elif not is_period.any():
        is_period = np.array([holds_numbers(column) for _, column in table.items()])
        is_period[0] &= key(table.columns[0]) not in ("", "unnamed", "id", "series", "index")
    else:
        is_period &= ~_flags(table, is_period)
    turned = pd.DataFrame(table.loc[:, is_period].to_numpy().T)
    turned.insert(0, "period", [label(name) for name in table.columns[is_period]])
    turned.columns = distinct(["period", *_names(table.loc[:, ~is_period])])

    record.ledger.book(LABELS, -count_numbers(turned["period"]))  # they are booked again as dates
    for j in np.flatnonzero(~is_period):
        name = label(table.columns[j])
        column = table.iloc[:, j]
        # Such as the IMF's "Estimates start after".
        years = all(is_gap(cell) or spelled(label(cell)) for cell in column)
        is_stub = j < is_period.argmax() and (label_columns or not re.search(r"\d{4}", name))
        if is_stub or years or not holds_numbers(column):
            record.ledger.book(LABELS, count_numbers(column))
        elif is_summary(name):
            record.ledger.book(TOTALS, count_numbers(column))
        else:
            record.ledger.leave(f"column {name!r}", count_numbers(column))
    if len(stub := table.columns[: is_period.argmax()]):
        record.steps.append(f"Took {listing(stub)} as the series' labels, not as periods.")
    return turned.set_axis(pd.Index(np.flatnonzero(is_period) + 1, name="column"))


def _flags(table: pd.DataFrame, is_period: np.ndarray) -> np.ndarray:
    """Columns such as Y1981F beside Y1981: no column of their pattern holds a number."""
    patterns = np.array([axes.pattern_of(label(name)) for name in table.columns])
    flags = np.zeros_like(is_period)
    for pattern in set(patterns[is_period]):
        has_pattern = patterns == pattern
        if has_pattern.sum() > 1 and not any(
            count_numbers(c) for _, c in table.loc[:, has_pattern].items()
        ):
            flags |= has_pattern
    return flags if (is_period & ~flags).any() else np.zeros_like(flags)


def _names(about: pd.DataFrame) -> list[str] | range:
    """The first column of labels that tells the rows apart, or else all of them joined."""
    columns = [column.map(label).tolist() for _, column in about.items()]
    columns = [names for names in columns if len(set(names)) > 1 and not all(map(is_gap, names))]
    apart = [names for names in columns if len(set(names)) == len(names)]
    apart.sort(key=lambda names: all(map(str.isdecimal, names)))  # a name rather than a number
    if apart:
        return apart[0]
    joined = [" / ".join(parts) for parts in zip(*columns, strict=True)]
    return joined or range(len(about))
