"""The periods between a start and an end."""

import re
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from factorcount.cells import axes, dates
from factorcount.cells.dates import from_numbers
from factorcount.cells.labels import label
from factorcount.cells.numbers import parse_number
from factorcount.cells.spellings import Spelled, spelled
from factorcount.errors import InputError
from factorcount.record import Record


def window(index: pd.Index, start: Any, end: Any) -> np.ndarray:
    """Which periods lie from `start` to `end`. Both are included whole: 2019 ends in December."""
    inside = np.ones(len(index), dtype=bool)
    if start is None and end is None:
        return inside
    if _has_plain_labels(index):
        rows = np.arange(len(index))
        if start is not None:
            inside &= rows >= _rows_labelled("start", start, index)[0]
        if end is not None:
            inside &= rows <= _rows_labelled("end", end, index)[-1]
    else:
        first, last = _extents(index)
        if start is not None:
            inside &= last >= _bound("start", start, first)[0]
        if end is not None:
            inside &= first <= _bound("end", end, first)[1]
    if not inside.any():
        raise InputError(
            f"No period lies in the window {describe(start, end)}. The panel runs from "
            f"{dates.show(index[0])} to {dates.show(index[-1])}."
        )
    return inside


def describe(start: Any, end: Any) -> str:
    bounds = {"from": start, "to": end}
    return " ".join(f"{word} {dates.show(b)}" for word, b in bounds.items() if b is not None)


def _has_plain_labels(index: pd.Index) -> bool:
    """Whether the periods are neither dates nor numbers."""
    if dates.is_dated(index) or index.dtype.kind in "iuf":
        return False
    texts = [label(period) for period in index]
    return not all(map(spelled, texts)) or axes.are_fiscal_years(texts)


def _rows_labelled(name: str, value: Any, index: pd.Index) -> list[int]:
    """The rows whose label is `value`, or else holds it whole, as "1990-91" holds 1990."""
    wanted = re.escape(label(value))
    for pattern in (rf"^{wanted}$", rf"(?<!\d){wanted}(?!\d)"):
        rows = [i for i, text in enumerate(index) if re.search(pattern, label(text), re.IGNORECASE)]
        if rows:
            return rows
    raise InputError(
        f"{name}={value!r} is not among the periods, which have no dates but labels from "
        f"{label(index[0])!r} to {label(index[-1])!r}. Give one of those."
    )


def _extents(index: pd.Index) -> tuple[pd.Index, pd.Index]:
    """The first and last instants of each period, or its number twice."""
    if not dates.is_dated(index):
        extents = None
        if index.dtype.kind in "iuf":
            if index.min() >= 1500:
                extents = from_numbers(index.to_numpy(dtype=float), named=False)
            if extents is None:
                return index, index
        else:
            extents = dates.from_text([label(period) for period in index], None, None, Record())
        index = extents
    if isinstance(index, pd.PeriodIndex):
        return index.start_time, index.end_time
    return index.tz_localize(None), index.tz_localize(None)


def _bound(name: str, value: Any, like: pd.Index) -> tuple[Any, Any]:
    """The first and last instants that `value` covers, or its number twice."""
    if not dates.is_dated(like):
        if (number := parse_number(value, ".")) is None:
            raise InputError(
                f"{name}={value!r} cannot be used: the panel has no dates, only periods numbered "
                f"{like[0]} to {like[-1]}."
            )
        return number, number
    if isinstance(value, date | np.datetime64):
        value = pd.Timestamp(value).tz_localize(None).isoformat(timespec="seconds")
    if not isinstance(value, pd.Period):
        value = _period_of(name, value)
    return value.start_time, value.end_time


def _period_of(name: str, value: Any) -> pd.Period:
    part = spelled(label(value))
    if part is None or part.year < 100 or _may_be_either_way(part):
        raise InputError(
            f"{name}={value!r} is not a clear date. Write it as 2019, 2019Q4, 2019-12 or "
            "2019-12-31."
        )
    parsed = dates.from_text([label(value)], None, None, Record())[0]
    if isinstance(parsed, pd.Period):
        return parsed
    if part.seconds:
        return parsed.to_period("s")
    return parsed.to_period("W" if part.unit == "W" else "D")


def _may_be_either_way(part: Spelled) -> bool:
    """Whether its day and its month could be exchanged, as in 01/02/2020."""
    return part.unit == "?" and part.month != part.day and max(part.month, part.day) <= 12
