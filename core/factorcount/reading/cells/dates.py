"""A column of dates, read as a whole: only the column shows how its dates are meant."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells.labels import label
from factorcount.reading.cells.spellings import Spelled, spelled
from factorcount.reading.record import Record
from factorcount.spectrum import Floats

FREQUENCIES = {"daily": "D", "weekly": "W", "monthly": "M", "quarterly": "Q", "annual": "Y"}
_NAMES = {unit: name for name, unit in FREQUENCIES.items()} | {"?": "daily"}


def is_dated(index: pd.Index) -> bool:
    return isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)


def days(index: pd.Index) -> Floats:
    """Dates as days since 1970."""
    stamps = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index.tz_localize(None)
    return stamps.to_numpy().astype("datetime64[s]").astype(float) / 86400


def frequency_of(times: Floats) -> str:
    """The name of the usual spacing of these dates, given in days."""
    steps = np.diff(np.unique(times))
    usual = np.quantile(steps, 0.25) if len(steps) else 0
    return list(FREQUENCIES)[int(np.searchsorted([5, 25, 80, 300], usual))]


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
        record.steps.append(f"Kept the {frequency} rows.")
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
    flags = "--day-first or --month-first (dayfirst=True or False)"
    if len(even) != 1:
        raise InputError(
            f"Dates such as {example!r} are ambiguous: the day or the month could come first. "
            f"Say which with {flags}."
        )
    record.steps.append(
        f"Read dates such as {example} with the {'day' if even[0] else 'month'} first, since only "
        f"that spaces them evenly; to choose, give {flags}."
    )
    return even[0]
