"""A panel's regimes as a table and in words, for `estimate` and `estimate_breaks` alike."""

import numpy as np
import pandas as pd

from factorcount.cells.dates import show
from factorcount.preparation.pipeline import Prepared
from factorcount.questions.breaks.automatic import date_breaks, regime_counts
from factorcount.spectrum import Eigenvectors, Floats

_PERIODS_TO_A_POINT = 20  # of the grid on which `estimate` takes its first look
_POINTS = (8, 100)


def regime_table(periods: pd.Index, dates: list[int], counts: list[int]) -> pd.DataFrame:
    ends = np.array([*dates, len(periods)]) - 1
    return pd.DataFrame({"start": periods[[0, *dates]], "end": periods[ends], "count": counts})


def standardized_factors(data: Prepared, k: int) -> Floats:
    return Eigenvectors(data.standardized).factors(k)


def inflating_regimes(data: Prepared, F: Floats, max_factors: int | None) -> pd.DataFrame:
    """One row, unless a break in the loadings makes the count of F exceed a regime's."""
    T, k = F.shape
    Z = data.standardized
    if data.X is not Z:
        F = standardized_factors(data, k)
    points = int(np.clip(T // _PERIODS_TO_A_POINT, *_POINTS))
    if dates := date_breaks(Z, F, points).of_loadings:
        counts = regime_counts(Z, dates, max_factors)
        if min(counts) < k:
            return regime_table(data.periods, dates, counts)
    return regime_table(data.periods, [], [k])


def in_words(n_factors: int, regimes: pd.DataFrame) -> str:
    """Such as "6 over the whole sample: 3 up to 2008-06, and 3 after"."""
    ends = list(map(show, regimes["end"]))
    *earlier, last = regimes["count"]
    parts = [f"{count} up to {end}" for count, end in zip(earlier, ends, strict=False)]
    return f"{n_factors} over the whole sample: {', '.join(parts)}, and {last} after."
