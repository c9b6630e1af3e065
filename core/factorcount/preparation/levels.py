"""Levels again, from series that `read_panel` has differenced by a FRED file's codes."""

from typing import Any

import numpy as np
import pandas as pd

from factorcount.cells.labels import label
from factorcount.record import RECORD_KEY, reading_of
from factorcount.spectrum import autocorrelations
from factorcount.standardizing import standardized
from factorcount.words import plural

_IN_LEVELS = 0.9  # the usual autocorrelation from which the user has evidently summed them already


def in_levels(X: Any) -> Any:
    """X with those series summed up. Anything else comes back as it is."""
    if not isinstance(X, pd.DataFrame) or (reading := reading_of(X)) is None:
        return X
    differenced = set(reading.differenced)
    names = [name for name in X if label(name) in differenced and X[name].count() > 2]
    if not names:
        return X
    Z = np.nan_to_num(standardized(X[names].to_numpy(dtype=float))[0])
    if np.median(autocorrelations(Z)) > _IN_LEVELS:
        return X
    levels = X.copy()
    levels[names] = X[names].cumsum()
    step = f"Summed up {plural(len(names), 'series')} that the codes had differenced."
    levels.attrs[RECORD_KEY] = reading._replace(steps=[*reading.steps, step], differenced=[])
    return levels
