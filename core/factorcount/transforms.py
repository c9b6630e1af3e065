"""Differences and logarithms, and the codes by which FRED-MD and FRED-QD ask for them."""

import numpy as np
import pandas as pd

from factorcount.cells import dates
from factorcount.spectrum import Floats

# McCracken and Ng's codes, as (take logarithms, times to difference). Code 7 starts from growth.
CODES = {1: (False, 0), 2: (False, 1), 3: (False, 2), 4: (True, 0), 5: (True, 1), 6: (True, 2)}
GROWTH_CODE = 7


def lagged(X: Floats, index: pd.Index) -> Floats:
    """x[t-1]. Where a monthly or slower calendar skips periods, there is none."""
    previous = np.full_like(X, np.nan)
    previous[1:] = X[:-1]
    if dates.is_dated(index) and len(index) > 2:
        steps = np.diff(dates.days(index))
        if (usual := np.median(steps)) >= 28:
            previous[1:][steps > 1.5 * usual] = np.nan
    return previous


def transformed(X: Floats, index: pd.Index, code: int, levels: bool = False) -> Floats:
    """The columns of X under one code, less a difference for `levels`.

    What cannot be computed is NaN.
    """
    logarithm, order = CODES.get(code, (False, 1))
    order = max(order - levels, 0)
    if code == GROWTH_CODE:
        previous = lagged(X, index)
        X = X / np.where(previous == 0, np.nan, previous) - 1
    if logarithm:
        X = np.log(np.where(X > 0, X, np.nan))
    rounding = 16 * np.finfo(float).eps * np.fmax.reduce(np.abs(X), axis=0)
    for _ in range(order):
        X = X - lagged(X, index)
    if order:
        # A straight line's differences vary only by rounding, which must not become a series.
        high = np.fmax.reduce(X, axis=0)
        X = np.where((high - np.fmin.reduce(X, axis=0) <= rounding) & ~np.isnan(X), high, X)
    return X
