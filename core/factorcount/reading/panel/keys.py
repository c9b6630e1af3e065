"""The columns that name a long table's series: with the date, they tell its rows apart."""

from collections.abc import Hashable, Iterator

import numpy as np
import pandas as pd

from factorcount.reading.cells.labels import key, label
from factorcount.reading.publishers import sdmx
from factorcount.words import flag

_FEW_ALIKE = 0.01  # of the rows: a key may leave so many alike, by repeats


def has_key(table: pd.DataFrame, periods: pd.Index) -> bool:
    """Whether the periods recur, and with them a column of codes tells every row apart."""
    if periods.nunique() > 0.75 * len(periods):
        return False
    codes = [c for _, c in table.iloc[:, :5].items() if c.nunique() <= len(table) / 2]
    return any(pd.MultiIndex.from_arrays([periods, column]).is_unique for column in codes)


def series_columns(names: pd.DataFrame, when: np.ndarray, numeric: set[Hashable]) -> list[Hashable]:
    """The one column that best tells the series apart, if any does."""
    candidates = _candidates(names, numeric)
    if areas := [name for name in candidates if key(name) in sdmx.AREA_NAMES]:
        return areas[:1]

    def demerit(name: Hashable) -> tuple[float, ...]:
        alike = _alike(when, names[name])
        size = names[name].nunique()
        is_partial = alike > _FEW_ALIKE * len(names)
        # A code comes back in most periods, and a count of something does not.
        is_rare = len(names) - alike < size * len(set(when)) / 2
        is_likely_a_measure = name in numeric and is_partial
        return is_likely_a_measure, is_likely_a_measure and is_rare, alike, name in numeric, size

    if not candidates:
        return []
    best = min(candidates, key=demerit)
    lasting = [name for name in _rivals(names, best, when, numeric) if _outlasts(names, name, best)]
    return lasting[:1] or [best]


def completed(names: pd.DataFrame, ids: list[Hashable], when: np.ndarray) -> list[Hashable]:
    """`ids` and as few further columns as it takes, those with the fewest values first."""
    ids = list(ids)
    while alike := _alike(when, *(names[name] for name in ids)):
        left = {
            name: _alike(when, *(names[other] for other in (*ids, name)))
            for name in names
            if name not in ids
        }
        helpful = [name for name in left if left[name] < alike]
        if not helpful:
            break
        ids.append(min(helpful, key=lambda name: (names[name].nunique(), left[name])))
    return ids


def other_readings(
    names: pd.DataFrame, chosen: Hashable, when: np.ndarray, numeric: set[Hashable]
) -> Iterator[str]:
    """A warning for each column that names the series as well, but groups the rows differently."""
    for name in _rivals(names, chosen, when, numeric):
        yield (
            f"There is a series for each {label(chosen)!r} ({names[chosen].nunique():,} of them), "
            f"but {label(name)!r} also names series ({names[name].nunique():,}), and groups the "
            f"rows differently. For that reading give {flag('--series-column', name)} "
            "(series_column=)."
        )


def fits_otherwise(other: pd.Series, chosen: np.ndarray, partner: np.ndarray) -> bool:
    """Whether `other` tells the rows apart with `partner` as `chosen` does, and is no alias."""
    pairs = len(other) - _alike(chosen, other)
    is_alias = pairs == other.nunique() == len(set(chosen))
    return not is_alias and _alike(partner, other) <= _alike(partner, chosen)


def _candidates(names: pd.DataFrame, numeric: set[Hashable]) -> list[Hashable]:
    sizes = names.nunique()
    recurring = [name for name in names if 1 < sizes[name] <= len(names) / 2]
    return [name for name in recurring if name not in numeric or _codes_only(names[name])]


def _codes_only(column: pd.Series) -> bool:
    """Whether a column of numbers could name series: whole numbers, or few that recur often."""
    return bool(column.str.fullmatch(r"\d*").all() or column.nunique() <= len(column) / 10)


def _rivals(
    names: pd.DataFrame, chosen: Hashable, when: np.ndarray, numeric: set[Hashable]
) -> list[Hashable]:
    chosen_names = names[chosen].to_numpy()
    others = [name for name in _candidates(names, numeric) if (names[name] != "").all()]
    return [name for name in others if fits_otherwise(names[name], chosen_names, when)]


def _outlasts(names: pd.DataFrame, name: Hashable, other: Hashable) -> bool:
    """Whether `name` joins up series of `other`, as a firm's number joins its tickers."""
    size = names[other].nunique()
    pairs = len(names) - _alike(names[name], names[other])
    return bool(names[name].nunique() < size and pairs <= 1.1 * size)  # a few tickers are reused


def _alike(*columns: np.ndarray | pd.Series) -> int:
    """How many rows repeat an earlier one in all of these columns."""
    return int(pd.MultiIndex.from_arrays(columns).duplicated().sum())
