"""Which columns of a table say when, and so are not series."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.record import Record, shorten
from factorcount.spectrum import Floats
from factorcount.tabular import dates
from factorcount.tabular.labels import find_column, is_summary, key, label
from factorcount.tabular.numbers import is_gap, is_number, parse_number, sample
from factorcount.tabular.options import Options
from factorcount.tabular.spellings import month_number, spelled

_PARTS = {
    "year": "year|yr|yyyy|jahr|ann[ée]e|a[ñn]o|anno",
    "quarter": "quarter|qtr|quartal|trimestre",
    "month": "month|mon|mm|monat|mois|mes|mese",
    "day": "day|dd|tag|jour",
}
TIME_NAME = re.compile(
    r"(sas|obs|observation|cal|trade|ref|data|m|q|d)?(dates?|datetime|timestamp)|time|timeperiod"
    rf"|t|dt|periods?|p[ée]riod[eo]|datum|fecha|zeit|week|yyyymm(dd)?|ym|yearmonth|{'|'.join(_PARTS.values())}"
)
_COUNTER_NAME = re.compile(r"|unnamed|index|idx|id|obs|observation|rows?|rownames|n|no|nr|level0")

Kind = Literal["dates", "time", "counter"]


@dataclass(frozen=True)
class Timeline:
    """The column that labels the periods, and every column that is a date or an index."""

    column: Hashable | None
    kind: Kind | None
    used: list[Hashable]


def _numeric(cells: np.ndarray) -> Floats:
    """The cells as floats, with NaN for all that are not numbers."""
    if cells.dtype.kind in "iuf":
        return cells.astype(float)
    codes, unique = pd.factorize(cells)
    values = [parse_number(c.replace(",", ".") if isinstance(c, str) else c, ".") for c in unique]
    return np.array([*values, None], dtype=float)[codes]


def _kind(name: Hashable, column: pd.Series, *, first: bool) -> Kind | None:
    """Dates; or time counted some other way; or a row counter; or none of these."""
    if column.dtype.kind == "M" or isinstance(column.dtype, pd.PeriodDtype):
        return "dates" if column.notna().any() else None
    named = TIME_NAME.fullmatch(key(name)) is not None
    some = [cell for cell in sample(column.to_numpy(), 25) if not is_gap(cell)]
    text = [cell for cell in some if not is_number(cell)]
    if not some:
        return None
    if 2 * len(text) > len(some):
        if 2 * sum(spelled(label(cell)) is not None for cell in some) > len(some):
            return "dates"
        return "time" if named else None
    few = _numeric(np.array(some))
    if not (named or first or (few == few.round()).mean() > 0.7):
        return None
    values = _numeric(column.to_numpy())
    values = values[np.isfinite(values)]
    if not len(values):
        return None
    steps = np.diff(values)
    whole = bool((values == values.round()).all())
    ordered = bool((steps > 0).all() or (steps < 0).all())
    repeats = first and 2 * len(np.unique(values)) <= len(values)
    # T is also a ticker, and its prices could pass for dates.
    trusted = named and (whole or ordered or key(name) != "t")
    if (trusted or ordered or repeats) and dates.from_numbers(values, named=trusted) is not None:
        return "dates"
    if named and (ordered or (whole and values.min() >= 0)):
        return "time"
    counts = len(steps) >= 4 and (steps == steps[0]).all() and (first or abs(steps[0]) == 1)
    if whole and ordered and (counts or _COUNTER_NAME.fullmatch(key(name))):
        return "counter"
    unnamed = first and key(name) in ("", "unnamed")
    return "counter" if unnamed and whole and len(set(values)) == len(values) else None


def _worth_a_look(table: pd.DataFrame) -> list[int]:
    """The positions of columns that could be dates, found without a slow pass over each."""
    look = np.array([dtype.kind != "f" for dtype in table.dtypes])
    head = table.iloc[:5, ~look].to_numpy(dtype=float, na_value=np.nan)
    look[~look] = (head == head.round()).any(axis=0) & (np.nan_to_num(head % 1) == 0).all(axis=0)
    named = [isinstance(n, str) and bool(TIME_NAME.fullmatch(key(n))) for n in table.columns]
    return sorted({0, *np.flatnonzero(look | named).tolist()})


def find_timeline(table: pd.DataFrame, options: Options) -> Timeline:
    kinds = {}
    for j in _worth_a_look(table):
        if kind := _kind(table.columns[j], table.iloc[:, j], first=j == 0):
            kinds[table.columns[j]] = kind
    if options.date_column is not None:
        chosen = find_column(table, options.date_column)
        kinds[chosen] = _kind("date", table[chosen], first=True) or "time"
    elif kinds:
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
        return Timeline(None, None, [])
    return Timeline(chosen, kinds[chosen], list(kinds))


def _date_text(table: pd.DataFrame, timeline: Timeline) -> pd.Series:
    """The date column, joined with any separate columns for the quarter, month and day."""
    column = table[timeline.column]
    parts = {p: n for n in timeline.used for p in _PARTS if re.fullmatch(_PARTS[p], key(n))}
    if parts.get("year") != timeline.column or not {"month", "quarter"} & set(parts):
        return column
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
    values = _numeric(unique)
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
    return periods[codes].rename(timeline.column or None), (present & periods.notna())[codes]


def _refuse_strays(
    table: pd.DataFrame, column: pd.Series, present: np.ndarray, record: Record
) -> None:
    """Rows without a date may be notes around the data. Among the data they are a fault."""
    inside = np.flatnonzero(present)
    skipped = []
    for i in np.flatnonzero(~present):
        text, where = label(column.iloc[i]), f"{table.index.name or 'row'} {table.index[i]}"
        if not any(map(is_number, table.iloc[i])):
            continue
        if text[:1].isdigit() or (inside[0] < i < inside[-1] and not is_summary(text)):
            found = f"{shorten(text)!r} is not a date" if text else "The date is missing"
            raise InputError(f"{found} in column {label(column.name)!r}, at {where}.")
        if key(text) not in ("transform", "tcode", "factors"):
            skipped.append(f"{where} ({shorten(text)})" if text else where)
    if skipped:
        more = f" and {len(skipped) - 3} more" if len(skipped) > 3 else ""
        record.steps.append(f"Skipped for want of a date: {', '.join(skipped[:3])}{more}.")
