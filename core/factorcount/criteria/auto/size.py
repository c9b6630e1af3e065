"""Step 5: how large each component is, and how much size the panel's noise makes us ask for."""

import numpy as np

from factorcount import marchenko_pastur
from factorcount.criteria.penalties import g2
from factorcount.spectrum import Floats, Panel, column_squares, gram

LEAST_NOISE = 0.1  # added to the residual share, so that smooth series do not make all else large
FEW_VALUES = 11  # a scale from 0 to 10
FAR_FROM_WHITE = (0.8, 1.2)  # the dependence at which size starts to matter, and does in full


def bai_ng_sizes(l: Floats, N: int, T: int, count: int) -> Floats:
    """Each component's variance over the least that Bai and Ng's penalty g2 lets pass."""
    shares = l / l.sum()
    left = np.cumsum(shares[::-1])[::-1][1 : count + 1]
    return shares[:count] / (g2(N, T) * (left + LEAST_NOISE))


def horn_sizes(l: Floats, N: int, dof: int, count: int) -> Floats:
    """Each correlation eigenvalue over the one of its rank among independent series (Horn 1965)."""
    expected = marchenko_pastur.quantile(1 - (np.arange(count) + 0.5) / N, N / dof)
    return l[:count] / l.sum() * N / expected


def non_whiteness(residuals: Panel, removed: int, dof: int) -> float:
    """The log of the variance of the residuals' spectrum over that of white noise's."""
    matrix = gram(residuals / np.sqrt(column_squares(residuals) + np.finfo(float).tiny))
    n, m = sorted((residuals.shape[1] - removed, dof - removed))
    variance = n * column_squares(matrix).sum() / np.trace(matrix).real ** 2 - 1
    return float(np.log(max(variance * (m - 1) / max(n - 1, 1), 1)))


def is_coarse(X: Panel) -> bool:
    """Whether the series take only a few values, as the items of a test do.

    No linear model fits those exactly, so a large sample makes trivial components significant.
    """
    if len(X) < 3 * FEW_VALUES:
        return False
    some = X[:, :: X.shape[1] // 20 + 1]
    return bool(np.median([len(np.unique(series)) for series in some.T]) <= FEW_VALUES)


def size_asked(dependence: float) -> float:
    """0 where the noise is near white, so that significance is enough, and 1 where it is far."""
    return float(np.interp(dependence, FAR_FROM_WHITE, (0, 1)))
