"""Signs in the values that a file was misread, whatever its layout."""

import re
import unicodedata
from collections import defaultdict

import numpy as np
import pandas as pd

from factorcount.cells import axes
from factorcount.cells.dates import is_dated, show
from factorcount.cells.labels import label
from factorcount.reading import surveys
from factorcount.reading.options import Options
from factorcount.reading.selection import drop_flags
from factorcount.record import Doubt, Record
from factorcount.spectrum import Floats

_FEWEST = 8  # values, for their order to mean anything
_OUT_OF_SCALE = 1000  # times the size of the other series of the same name
_REPEAT_NUMBER = re.compile(r" \(\d+\)$")
_NEGATIVE = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0, -999999.0)
_CODES = (*_NEGATIVE, *(-code for code in _NEGATIVE if code <= -999))


def without_gap_codes(X: Floats, series: pd.Index, options: Options, record: Record) -> Floats:
    """A code such as -999 that lies far beyond the other values of its series is taken as a gap.

    If the user has declared the gaps, or the code occurs just once, it is only warned of.
    """
    for code in () if options.gap_codes == "ignore" else _CODES:
        if not (coded := np.equal(X, code)).any():
            continue
        nearest = np.fmax.reduce(np.where(coded, np.nan, X / code), axis=0)
        coded &= ~(nearest > (0.8 if code < 0 else 0.2))
        if not coded.any():
            continue
        names = list(series[coded.any(axis=0)])
        if options.gap_codes == "warn" or coded.sum() == 1:
            record.warn(Doubt.KEPT_GAP_CODE, code=code, names=names)
        else:
            record.warn(Doubt.TOOK_GAP_CODE, code=code, names=names, values=int(coded.sum()))
            X = np.where(coded, np.nan, X)
    return X


def warn_of_spellings(names: pd.Index, which: np.ndarray, when: np.ndarray, record: Record) -> None:
    """Names that differ only in case or punctuation, and never share a date, may be one series."""
    plain = [re.sub(r"\W", "", unicodedata.normalize("NFKC", name)).casefold() for name in names]
    rows = pd.DataFrame({"plain": np.array(plain)[which], "when": when})
    apart = set(rows["plain"][rows.duplicated()])
    alike = pd.Index(plain).duplicated(keep=False) & ~pd.Index(plain).isin(apart)
    if alike.any():
        record.warn(Doubt.TWO_SPELLINGS, names=list(map(repr, names[alike])))


def warn_of_misreading(panel: pd.DataFrame, options: Options, record: Record) -> None:
    X = panel.to_numpy()
    if options.label_columns is None and len(counters := panel.columns[_counters(X)]):
        record.warn(Doubt.COUNTERS, names=list(counters), flags=drop_flags(counters))
    if options.header_rows is None and (row := _header_row(X)) is not None:
        record.warn(Doubt.ROW_LIKE_A_HEADER, period=show(panel.index[row]))
    if not (options.keep or is_dated(panel.index)) and (note := surveys.unlike_the_items(panel)):
        record.warnings.append(note)
    if names := _out_of_scale(panel):
        record.warn(Doubt.OUT_OF_SCALE, names=names)


def _counters(X: Floats) -> np.ndarray:
    """Series that step evenly; and a first one that alone holds distinct whole numbers."""
    is_counter = np.zeros(X.shape[1], dtype=bool)
    if len(X) < _FEWEST:
        return is_counter
    with np.errstate(invalid="ignore", over="ignore"):
        begins_evenly = np.isclose(X[2] - X[1], X[1] - X[0], rtol=1e-9, atol=0)
    for j in np.flatnonzero(begins_evenly):
        is_counter[j] = np.isfinite(X[:, j]).all() and axes.is_evenly_spaced(X[:, j])
    is_whole = (X[:100] == X[:100].round()).all(axis=0)
    if is_whole[0] and is_whole.sum() == 1 and X.shape[1] > 2:
        is_counter[0] |= len(set(X[:, 0])) == len(X)
    return is_counter


def _header_row(X: Floats) -> int | None:
    """A row that runs in order across the series, where no more than one other does."""
    if X.shape[1] < _FEWEST or len(X) < _FEWEST:
        return None
    rising = (X[:, 1:] >= X[:, :-1]).all(axis=1)
    falling = (X[:, 1:] <= X[:, :-1]).all(axis=1)
    in_order = np.flatnonzero((rising | falling) & (X[:, 0] != X[:, -1]))
    if len(in_order) > 2:
        return None
    rows = (i for i in in_order if axes.numbers_run(X[i]) or axes.are_years(X[i]))
    return next((int(i) for i in rows if i < 3 or axes.is_evenly_spaced(np.unique(X[i]))), None)


def _out_of_scale(panel: pd.DataFrame) -> list[str]:
    namesakes = defaultdict(list)
    for j, name in enumerate(panel.columns):
        namesakes[_REPEAT_NUMBER.sub("", label(name))].append(j)
    names = []
    for columns in namesakes.values():
        if len(columns) > 1:
            sizes = panel.iloc[:, columns].abs().median().sort_values().dropna()
            if len(sizes) > 1 and sizes.iloc[-1] / _OUT_OF_SCALE > sizes.iloc[-2] > 0:
                names.append(label(sizes.index[-1]))
    return names
