"""McCracken and Ng's (2016) rule: over ten interquartile ranges from the median is an outlier."""

from typing import Literal

import numpy as np
import pandas as pd

from factorcount.cells.dates import show
from factorcount.record import Record
from factorcount.words import listing, plural

Outliers = Literal["keep", "fred"]
RANGES = 10


def find(X: np.ndarray) -> np.ndarray:
    """Which values are outliers. A series that mostly stays at one value has none."""
    X = X / 32  # so that no difference overflows
    least, low, median, high, most = _quartiles(X)
    reach = np.where(high > low, RANGES * (high - low), np.inf)
    suspect = (most - median > reach) | (median - least > reach)
    is_outlier = np.zeros(X.shape, dtype=bool)
    is_outlier[:, suspect] = abs(X[:, suspect] - median[suspect]) > reach[suspect]
    return is_outlier


def _quartiles(X: np.ndarray) -> np.ndarray:
    """Each series' minimum, quartiles and maximum: `np.nanquantile`, but quick on many series."""
    ordered = np.sort(np.ascontiguousarray(X.T))  # the gaps come last
    observed = np.count_nonzero(~np.isnan(ordered), axis=1)
    places = np.outer(observed - 1, [0, 0.25, 0.5, 0.75, 1])
    below = np.take_along_axis(ordered, np.floor(places).astype(int), axis=1)
    above = np.take_along_axis(ordered, np.ceil(places).astype(int), axis=1)
    return (below + (above - below) * (places % 1)).T


def treat(panel: pd.DataFrame, rule: Outliers, record: Record) -> pd.DataFrame:
    """The panel with its outliers as gaps, to be filled by EM; or as it is, with a warning."""
    X = panel.to_numpy()
    if not X.size or not (is_outlier := find(X)).any():
        return panel
    series, periods = np.nonzero(is_outlier.T)
    usual = pd.Series(periods).value_counts(sort=False).nlargest(3).index
    what = (
        f"{plural(len(series), 'value')} over {RANGES} interquartile ranges from the median, in "
        f"{listing(panel.columns[np.unique(series)], 4)}; most at "
        f"{listing(map(show, panel.index[usual]))}"
    )
    if rule == "keep":
        record.warnings.append(
            f"The panel has {what}. A few such values can pass for a factor. To replace them, as "
            'McCracken and Ng do, give --outliers fred (outliers="fred").'
        )
        return panel
    values = X[periods, series].tolist()
    record.outliers += zip(panel.columns[series], panel.index[periods], values, strict=True)
    record.steps.append(f"Took as missing {what}. `outliers` lists them.")
    return panel.mask(is_outlier)
