"""Dates stored as bare numbers. A number becomes a date only on evidence."""

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells import dates
from factorcount.reading.cells.spellings import spelled
from factorcount.reading.record import Record
from factorcount.spectrum import Floats

# The range of each count of days, and its number for 1 January 1970: spreadsheets, then MATLAB.
_DAY_COUNTS = {(3000, 80_000): 25_569, (600_000, 800_000): 719_529}
_UNIX_UNITS = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}
# In days, from a week to a year, with room for last trading days.
_SPACINGS = [(7, 7), (26, 35), (87, 95), (179, 187), (361, 369)]


def from_numbers(values: Floats, *, named: bool) -> pd.Index | None:
    """Years, YYYYQ, YYYYMM, YYYYMMDD, 1990.25, counts of days and Unix times, as dates.

    The evidence is that the column is `named` as dates are, or is spaced as a calendar is.
    """
    unique, position = np.unique(values, return_inverse=True)
    periods = _from_digits(unique)
    is_day_count = False
    if periods is None:
        periods = _from_fractional_years(unique)
    if periods is None:
        periods = _from_day_counts(unique)
        is_day_count = periods is not None
    if periods is None:
        periods = _from_unix_times(unique)
    if periods is None:
        return None
    times = dates.days(periods)
    # Any run of serial numbers steps by a day or so, but only a calendar skips its weekends.
    is_daily = _skips_weekends(times) if is_day_count else _mostly_steps(times, 1, 4)
    if named or is_daily or any(_mostly_steps(times, *spacing) for spacing in _SPACINGS):
        return periods[position]
    return None


def _from_digits(values: Floats) -> pd.Index | None:
    """Whole numbers that begin with the year."""
    if (values != values.round()).any() or not 1500 <= values[0] <= values[-1] < 3e7:
        return None
    texts = [str(int(value)) for value in values]
    if len(texts[0]) != len(texts[-1]):
        return None
    parts = {int(text[4:] or 0) for text in texts}
    passes_a_year = texts[0][:4] != texts[-1][:4]
    if len(texts[0]) <= 6 and parts == {1, 2, 3, 4} and passes_a_year:
        texts = [f"{text[:4]}Q{text[-1]}" for text in texts]
    if not all(map(spelled, texts)):
        return None
    try:
        return dates.from_text(texts, None, None, Record())
    except InputError:
        return None


def _from_fractional_years(values: Floats) -> pd.Index | None:
    if not 1500 <= values[0] <= values[-1] <= 2200:
        return None
    year, fraction = np.divmod(values, 1)
    readings = [
        ("Q", 4, fraction * 4),  # 1990.25, as R writes it
        ("M", 12, fraction * 12),
        ("M", 12, fraction * 100 - 1),  # 1990.01 to 1990.12
        ("Q", 4, fraction * 10 - 1),  # 1990.1 to 1990.4
    ]
    for unit, per_year, part in readings:
        whole = part.round()
        if np.abs(part - whole).max() < 0.07 and 0 <= whole.min() <= whole.max() < per_year:
            ordinals = ((year - 1970) * per_year + whole).astype(np.int64)
            return pd.PeriodIndex.from_ordinals(ordinals, freq=unit)
    return None


def _from_day_counts(values: Floats) -> pd.Index | None:
    for (least, most), origin in _DAY_COUNTS.items():
        if least < values[0] and values[-1] < most:
            seconds = np.round((values - origin) * 86400).astype(np.int64)
            return pd.to_datetime(seconds, unit="s")
    return None


def _from_unix_times(values: Floats) -> pd.Index | None:
    if (values != values.round()).any():
        return None
    for unit, per_second in _UNIX_UNITS.items():
        if 1e8 < values[-1] / per_second < 5e9 and values[0] / per_second > -5e9:
            return pd.to_datetime(values.astype(np.int64), unit=unit)
    return None


def _mostly_steps(times: Floats, least: int, most: int) -> bool:
    steps = np.diff(times)
    if len(steps) < 4 or (steps != steps.round()).any():
        return False
    return bool(np.mean((least <= steps) & (steps <= most)) >= 0.9)


def _skips_weekends(times: Floats) -> bool:
    on_weekdays = np.is_busday(times.astype("datetime64[D]")).all()
    return bool(len(times) > 10 and on_weekdays and _mostly_steps(times, 1, 4))
