"""The period of each row of a table."""

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells import axes, dates
from factorcount.reading.cells.kinds import count_numbers
from factorcount.reading.cells.labels import is_summary, key, label
from factorcount.reading.cells.numbered_dates import from_numbers
from factorcount.reading.cells.numbers import as_floats
from factorcount.reading.cells.spellings import month_number, spelled
from factorcount.reading.ledger import CODES, NOT_CHOSEN, TOTALS
from factorcount.reading.options import Options
from factorcount.reading.panel import cycles
from factorcount.reading.panel.timeline import Timeline
from factorcount.reading.publishers.fred import CODE_ROWS
from factorcount.reading.record import Record
from factorcount.words import listing, shorten


class NotADateError(InputError):
    """A row among the dated ones has a label that is no date."""


def read_periods(
    table: pd.DataFrame, timeline: Timeline, options: Options, record: Record
) -> tuple[pd.Index, np.ndarray]:
    """Each row's period, and which rows have one: totals, notes and codes do not."""
    column = _date_text(table, timeline)
    if column.dtype.kind == "M" or isinstance(column.dtype, pd.PeriodDtype):
        present = column.notna().to_numpy()
        _refuse_strays(table, column, present, record)
        return pd.Index(column), present
    codes, unique = pd.factorize(column.to_numpy(dtype=object), use_na_sentinel=False)
    periods, present = _parsed(unique, timeline.kind == "dates", options, record)
    _refuse_strays(table, column, present[codes], record)
    record.ledger.book(NOT_CHOSEN, count_numbers(table[(present & periods.isna())[codes]]))
    return periods[codes].rename(timeline.column or None), (present & periods.notna())[codes]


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
    if are_dates and (periods := from_numbers(values, named=True)) is not None:
        return periods
    is_whole = (values == values.round()).all()
    return pd.Index(values.astype(np.int64) if is_whole else values)


def _date_text(table: pd.DataFrame, timeline: Timeline) -> pd.Series:
    """The date column, joined with any separate columns for the parts of a date."""
    column = table[timeline.column]
    parts = timeline.parts
    if timeline.cycle:
        return cycles.joined(column, table[timeline.cycle.part])
    if parts.get("year") != timeline.column or not {"month", "quarter"} & set(parts):
        return _with_finer_times(table, timeline)
    part = table[parts.get("month", parts.get("quarter"))]
    numbers = part.map(label).map(lambda name: str(month_number(name) or name.lstrip("MmQq")))
    if not numbers.str.isdecimal().any() or not numbers.str.fullmatch(r"\d*").all():
        return cycles.joined(column, part)
    text = column.map(label) + ("-" if "month" in parts else "Q") + numbers
    return text + "-" + table[parts["day"]].map(label) if "day" in parts else text


def _with_finer_times(table: pd.DataFrame, timeline: Timeline) -> pd.Series:
    """The date column, followed by any time of day or week of the year that tells rows apart."""
    column = table[timeline.column]
    finer = [n for n, kind in timeline.used.items() if kind == "time" and n != timeline.column]
    if not finer or len(table[[timeline.column, *finer]].drop_duplicates()) == column.nunique():
        return column
    text = column.map(dates.show)
    for name in finer:
        part = table[name].map(label)
        if key(name) == "week":
            part = "W" + part
        elif key(name) == "hour":
            part = part.mask(part.str.isdigit(), part + ":00")
        text += " " + part
    return text


def _refuse_strays(
    table: pd.DataFrame, column: pd.Series, present: np.ndarray, record: Record
) -> None:
    """Rows without a date may be notes around the data. Among the data they are a fault."""
    inside = np.flatnonzero(present)
    totals = []
    for i in np.flatnonzero(~present):
        text = label(column.iloc[i])
        where = f"{table.index.name or 'row'} {table.index[i]}"
        count = count_numbers(table.iloc[i].to_numpy(dtype=object))
        if not count:
            continue
        is_among_data = not len(inside) or inside[0] < i < inside[-1]
        if is_summary(text):
            record.ledger.book(TOTALS, count)
            totals.append(f"{where} ({shorten(text)})")
        elif text[:1].isdigit() or is_among_data:
            problem = f"{shorten(text)!r} is not a date" if text else "The date is missing"
            raise NotADateError(
                f"{problem} in column {label(column.name)!r}, at {where}. Correct it, or keep the "
                "rows' labels as they stand with --label-columns N (label_columns=)."
            )
        elif key(text) in CODE_ROWS:
            record.ledger.book(CODES, count)
        else:
            record.ledger.leave(f"{where} ({shorten(text) or 'no date'})", count)
    if totals:
        record.steps.append(f"Skipped {listing(totals, 3)}.")
