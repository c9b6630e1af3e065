"""A column of dates, read as a whole: only the column shows how its dates are meant."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from factorcount.cells.labels import label
from factorcount.cells.spellings import Spelled, spelled
from factorcount.errors import InputError
from factorcount.record import Did, Record
from factorcount.spectrum import Floats

FREQUENCIES = {"daily": "D", "weekly": "W", "monthly": "M", "quarterly": "Q", "annual": "Y"}
_NAMES = {unit: name for name, unit in FREQUENCIES.items()} | {"?": "daily"}

# The range of each count of days, and its number for 1 January 1970: spreadsheets, then MATLAB.
_DAY_COUNTS = {(3000, 80_000): 25_569, (600_000, 800_000): 719_529}
_UNIX_UNITS = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}
# In days, from a week to a year, with room for last trading days.
_SPACINGS = [(7, 7), (26, 35), (87, 95), (179, 187), (361, 369)]


def is_dated(index: pd.Index) -> bool:
    return isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)


def days(index: pd.Index) -> Floats:
    """Dates as days since 1970."""
    stamps = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index.tz_localize(None)
    return stamps.to_numpy().astype("datetime64[s]").astype(float) / 86400


def usual_step(times: Floats) -> float:
    """The usual spacing of these dates, which are given in days."""
    steps = np.sort(np.diff(np.unique(times)))
    return float(steps[len(steps) // 4]) if len(steps) else 0.0


def frequency_of(times: Floats) -> str:
    return list(FREQUENCIES)[int(np.searchsorted([5, 25, 80, 300], usual_step(times)))]


def show(period: object) -> str:
    """A period's label, without a time of midnight."""
    return label(period).removesuffix(" 00:00:00")


def mixed_frequencies(frequencies: list[str]) -> InputError:
    return InputError(
        f"The table mixes frequencies: {', '.join(frequencies)}. "
        f"Choose one, as in --frequency {frequencies[0]} (frequency=)."
    )


def from_text(
    texts: list[str], dayfirst: bool | None, frequency: str | None, record: Record
) -> pd.Index:
    """The dates in `texts`, with NaT for those that are not of the chosen frequency."""
    parts = {text: part for text in dict.fromkeys(texts) if (part := spelled(text))}
    kinds = list(dict.fromkeys(_NAMES[part.unit] for part in parts.values()))
    if len(kinds) > 1:
        # Full dates can be of any frequency, so they stand for one that no other spelling has.
        wanted = frequency if frequency in kinds else "daily"
        if frequency is None or wanted not in kinds:
            raise mixed_frequencies(kinds)
        parts = {text: part for text, part in parts.items() if _NAMES[part.unit] == wanted}
        record.step(Did.KEPT_FREQUENCY, frequency=frequency)
    parts = _with_centuries(parts if dayfirst is not None else _with_short_year_placed(parts))
    if dayfirst is None and any(part.unit == "?" for part in parts.values()):
        dayfirst = _day_comes_first(parts, record)
    stamps = _stamps(parts, bool(dayfirst))
    dates = pd.DatetimeIndex(np.array([stamps.get(text) for text in texts], "datetime64[us]"))
    unit = next(iter(parts.values())).unit
    return dates.to_period(unit) if unit in "MQY" else dates


def _with_short_year_placed(parts: dict[str, Spelled]) -> dict[str, Spelled]:
    """19-01-31 is read with the year first if no other reading has the dates in order."""
    if not all(part.unit == "?" and part.year < 100 for part in parts.values()):
        return parts

    def in_order(triples: list[tuple[int, int, int]]) -> bool:
        valid = all(1 <= month <= 12 and 1 <= day <= 31 for _, month, day in triples)
        triples = [((year + 50) % 100, month, day) for year, month, day in triples]
        return valid and triples in (sorted(triples), sorted(triples, reverse=True))

    written = [(p.month, p.day, p.year) for p in parts.values()]
    year_last = [(c, a, b) for a, b, c in written], [(c, b, a) for a, b, c in written]
    if any(map(in_order, year_last)) or not in_order(written):
        return parts
    return {text: Spelled("D", p.month, p.day, p.year, p.seconds) for text, p in parts.items()}


def _with_centuries(parts: dict[str, Spelled]) -> dict[str, Spelled]:
    """Two-digit years as one unbroken span, which ends between 1950 and 2049."""
    short = sorted({part.year for part in parts.values() if part.year < 100})
    if not short:
        return parts
    last = short[int(np.argmax(np.diff([*short, short[0] + 100])))]
    end = last + (2000 if last < 50 else 1900)
    return {
        text: part._replace(year=end - (last - part.year) % 100) if part.year < 100 else part
        for text, part in parts.items()
    }


def _stamps(parts: dict[str, Spelled], dayfirst: bool) -> dict[str, datetime]:
    stamps = {}
    for text, (unit, year, month, day, seconds) in parts.items():
        if unit == "?" and dayfirst:
            month, day = day, month
        try:
            if unit == "W":
                stamps[text] = datetime.fromisocalendar(year, day, 1)
            else:
                stamps[text] = datetime(year, month, day) + timedelta(seconds=seconds)
        except ValueError:
            order = f" with the {'day' if dayfirst else 'month'} first" if unit == "?" else ""
            raise InputError(f"{text!r} is not a valid date{order}.") from None
    return stamps


def _day_comes_first(parts: dict[str, Spelled], record: Record) -> bool:
    unclear = {text: p for text, p in parts.items() if p.unit == "?" and p.month != p.day}
    if any(p.month > 12 for p in unclear.values()):
        return True
    if not unclear or any(p.day > 12 for p in unclear.values()):
        return False
    # 01/02/2020, 01/03/2020, ...: one reading is monthly, the other twelve days of each January.
    even = []
    for dayfirst in (True, False):
        stamps = np.array(list(_stamps(parts, dayfirst).values()), "datetime64[D]")
        steps = np.diff(np.unique(stamps)).astype(float)
        if len(steps) and steps.max() <= 5 * np.median(steps):
            even.append(dayfirst)
    example = next(iter(unclear))
    if len(even) != 1:
        raise InputError(
            f"Dates such as {example!r} are ambiguous: the day or the month could come first. "
            "Say which with --day-first or --month-first (dayfirst=True or False)."
        )
    record.step(Did.ORDERED_DATE_PARTS, example=example, first="day" if even[0] else "month")
    return even[0]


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
    times = days(periods)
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
        return from_text(texts, None, None, Record())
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
