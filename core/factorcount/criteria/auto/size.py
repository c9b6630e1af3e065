"""How large components are, and how far what they leave is from white noise."""

import numpy as np

from factorcount import marchenko_pastur
from factorcount.criteria.penalties import g2
from factorcount.spectrum import Floats, Panel, column_squares, gram

LEAST_NOISE = 0.1  # added to the residual share, so that smooth series do not make all else large
FEW_VALUES = 11  # an item has no more: a scale from 0 to 10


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
    N = residuals.shape[1] - removed
    mean_square = min(N, dof - removed) * column_squares(matrix).sum() / np.trace(matrix).real ** 2
    return _over_white(mean_square - 1, N, dof - removed)


def non_whiteness_beneath(l: Floats, removed: int, N: int, dof: int) -> float:
    """The same for the eigenvalues after the first few."""
    return _over_white(l[removed:].var() / l[removed:].mean() ** 2, N - removed, dof - removed)


def _over_white(variance: float, N: int, dof: int) -> float:
    n, m = sorted((N, dof))
    return float(np.log(max(variance * (m - 1) / max(n - 1, 1), 1)))


def is_coarse(X: Panel) -> bool:
    """Whether the series take only a few values, as the items of a test do.

    No linear model fits those exactly, so a large sample makes trivial components significant.
    """
    if len(X) < 3 * FEW_VALUES:
        return False
    some = X[:, :: X.shape[1] // 20 + 1]
    return bool(np.median([len(np.unique(series)) for series in some.T]) <= FEW_VALUES)
