"""The period of each row of a table."""

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells import dates
from factorcount.reading.cells.kinds import count_numbers
from factorcount.reading.cells.labels import is_summary, key, label
from factorcount.reading.cells.spellings import month_number, spelled
from factorcount.reading.ledger import CODES, NOT_CHOSEN, TOTALS
from factorcount.reading.options import Options
from factorcount.reading.panel.timeline import Timeline, as_floats
from factorcount.reading.publishers.fred import CODE_ROWS
from factorcount.reading.record import Record, shorten


def _date_text(table: pd.DataFrame, timeline: Timeline) -> pd.Series:
    """The date column, joined with any separate columns for the parts of a date."""
    column = table[timeline.column]
    parts = timeline.parts
    if parts.get("year") != timeline.column or not {"month", "quarter"} & set(parts):
        finer = [n for n, kind in timeline.used.items() if kind == "time" and n != timeline.column]
        if not finer or len(table[[timeline.column, *finer]].drop_duplicates()) == column.nunique():
            return column
        text = column.map(dates.show)
        for name in finer:  # a time of day, or a week of the year
            before, after = {"week": (" W", ""), "hour": (" ", ":00")}.get(key(name), (" ", ""))
            text += table[name].map(label).map(lambda t: before + t + after * t.isdigit())  # noqa: B023
        return text
    text = column.map(label)
    if "month" not in parts:
        return text + "Q" + table[parts["quarter"]].map(label).str.lstrip("Qq")
    month = table[parts["month"]].map(label)
    text += "-" + month.map(lambda name: str(month_number(name) or name.lstrip("Mm")))
    return text + "-" + table[parts["day"]].map(label) if "day" in parts else text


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
    texts = [label(cell) for cell in unique]
    values = as_floats(unique)
    numeric = np.isfinite(values)
    present = np.array([spelled(text) is not None for text in texts])
    periods: pd.Index | None = None
    if numeric.sum() >= max(present.sum(), len(texts) / 2) and (numeric | ~present).all():
        present = numeric
        values = np.where(numeric, values, values[numeric][0])
        if timeline.kind == "dates":
            periods = dates.from_numbers(values, named=True)
        if periods is None:
            whole = (values == values.round()).all()
            periods = pd.Index(values.astype(np.int64) if whole else values)
    elif timeline.kind == "dates" and present.any():
        periods = dates.from_text(texts, options.dayfirst, options.frequency, record)
    else:
        periods, present = pd.Index(texts), np.array([not is_summary(text) for text in texts])
    _refuse_strays(table, column, present[codes], record)
    record.ledger.book(NOT_CHOSEN, count_numbers(table[(present & periods.isna())[codes]]))
    return periods[codes].rename(timeline.column or None), (present & periods.notna())[codes]


def _refuse_strays(
    table: pd.DataFrame, column: pd.Series, present: np.ndarray, record: Record
) -> None:
    """Rows without a date may be notes around the data. Among the data they are a fault."""
    inside = np.flatnonzero(present)
    for i in np.flatnonzero(~present):
        text, where = label(column.iloc[i]), f"{table.index.name or 'row'} {table.index[i]}"
        if not (count := count_numbers(table.iloc[i].to_numpy(dtype=object))):
            continue
        if text[:1].isdigit() or (inside[0] < i < inside[-1] and not is_summary(text)):
            found = f"{shorten(text)!r} is not a date" if text else "The date is missing"
            raise InputError(f"{found} in column {label(column.name)!r}, at {where}.")
        if key(text) in CODE_ROWS:
            record.ledger.book(CODES, count)
        elif is_summary(text):
            record.ledger.book(TOTALS, count)
            record.steps.append(f"Skipped {where} ({shorten(text)}).")
        else:
            record.ledger.leave(f"{where} ({shorten(text) or 'no date'})", count)
