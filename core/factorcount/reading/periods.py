"""From the labels of a table's rows to their periods."""

import numpy as np
import pandas as pd

from factorcount.cells import axes, dates
from factorcount.cells.labels import is_summary, key, label
from factorcount.cells.numbers import as_floats
from factorcount.cells.spellings import spelled
from factorcount.errors import InputError
from factorcount.reading.grid import QUANTITY, Role, Table
from factorcount.reading.options import Options
from factorcount.reading.presets import CODE_ROWS
from factorcount.record import Did, Record
from factorcount.words import shorten


class NotADateError(InputError):
    """A row among the dated ones has a label that is no date."""


def read_periods(
    table: Table, labels: pd.Series, are_dates: bool, options: Options, record: Record
) -> tuple[pd.Index, np.ndarray]:
    """The periods of the rows that have one, and every row's role. Totals and codes have none."""
    if labels.dtype.kind == "M" or isinstance(labels.dtype, pd.PeriodDtype):
        periods = pd.Index(labels)
        is_period = labels.notna().to_numpy()
    else:
        codes, unique = pd.factorize(labels.to_numpy(dtype=object), use_na_sentinel=False)
        periods, is_period = _parsed(unique, are_dates, options, record)
        periods = periods[codes].rename(labels.name or None)
        is_period = is_period[codes]
    roles = np.where(periods.isna(), Role.NOT_CHOSEN, Role.PANEL)  # another frequency
    inside = np.flatnonzero(is_period)
    totals = []
    for i in np.flatnonzero(~is_period):
        text = label(labels.iloc[i])
        where = f"{labels.index.name or 'row'} {labels.index[i]}"
        is_among_data = not len(inside) or inside[0] < i < inside[-1]
        roles[i] = Role.CODES if key(text) in CODE_ROWS else Role.LEFT_OVER
        if not (table.kinds[i] >= QUANTITY).any():
            continue
        if is_summary(text):
            roles[i] = Role.TOTALS
            totals.append(where)
        elif text[:1].isdigit() or is_among_data:
            problem = f"{shorten(text)!r} is not a date" if text else "The date is missing"
            raise NotADateError(
                f"{problem} in column {label(labels.name)!r}, at {where}. Correct it, or keep the "
                "rows' labels as they stand with --label-columns N (label_columns=). If the row is "
                "part of the header, count it in --header-rows N (header_rows=)."
            )
    if totals:
        record.step(Did.SKIPPED_TOTALS, places=totals)
    return periods[roles == Role.PANEL], roles


def _parsed(
    cells: np.ndarray, are_dates: bool, options: Options, record: Record
) -> tuple[pd.Index, np.ndarray]:
    """Distinct labels as dates, as numbers, or as they stand; and which of them are periods."""
    texts = np.array([label(cell) for cell in cells], dtype=object)
    values = as_floats(cells)
    is_number = np.isfinite(values)
    is_date = np.array([spelled(text) is not None for text in texts])
    if is_number.sum() >= max(is_date.sum(), len(texts) / 2) and (is_number | ~is_date).all():
        values = np.where(is_number, values, values[is_number][0])
        return _numbered(values, are_dates), is_number

    has_number = np.array([any(map(str.isdigit, text)) for text in texts])
    numbered = list(texts[has_number])
    if not are_dates and not axes.is_calendar(numbered):
        return pd.Index(list(texts)), np.array([not is_summary(text) for text in texts])
    if axes.are_fiscal_years(numbered):
        return pd.Index(list(texts)), has_number
    if not is_date[has_number].all() and (respelled := axes.respelled(numbered)):
        texts[has_number] = respelled
        is_date = has_number
    elif not is_date.any() or (is_date.mean() < 0.75 and axes.is_calendar(numbered)):
        return pd.Index(list(texts)), has_number
    return dates.from_text(list(texts), options.dayfirst, options.frequency, record), is_date


def _numbered(values: np.ndarray, are_dates: bool) -> pd.Index:
    if are_dates and (periods := dates.from_numbers(values, named=True)) is not None:
        return periods
    is_whole = (values == values.round()).all()
    return pd.Index(values.astype(np.int64) if is_whole else values)
