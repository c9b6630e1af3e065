"""Cointegration by eigenanalysis: Zhang, Robinson and Yao (2019), JASA 114, 916-927."""

import numpy as np

from factorcount.criteria.options import check_number, check_whole
from factorcount.dynamic.tools import checked
from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.registry import TREND_CRITERIA
from factorcount.spectrum import Floats, Panel
from factorcount.standardizing import without_units


@TREND_CRITERIA.register(
    source="Zhang, Robinson & Yao 2019",
    assumes="stationary noise, since it counts every trend, common or not; T well above N",
)
def zhang_robinson_yao(
    panel: Panel,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    lags: int = 5,
    horizon: int = 20,
    bound: float = 0.3,
) -> int:
    """Count the projections whose autocorrelations at lags 1..`horizon` average `bound` or more.

    They are on the eigenvectors of sum_{k=0..lags} G_k G_k', where G_k are the autocovariances of
    the levels (Zhang, Robinson and Yao 2019). The count is held to `max_factors`.
    """
    check_whole("max_factors", max_factors, least=0)
    check_whole("lags", lags, least=0)
    check_whole("horizon", horizon, least=1)
    check_number("bound", bound, below=1)
    X = checked(panel, max(horizon, lags) + 10)
    U, s, _ = np.linalg.svd(X - X.mean(axis=0), full_matrices=False)
    X = (U * s / s[0])[:, s > 1e-10 * s[0]]  # a rotation of the series, to at most T of them
    # The singular vectors of the G_k side by side are those eigenvectors, without the squaring.
    G = np.hstack([X[k:].T @ X[: len(X) - k] for k in range(lags + 1)])
    Z = X @ np.linalg.svd(G, full_matrices=False)[0]
    means = sum(_autocorrelations(Z, lag) / horizon for lag in range(1, horizon + 1))
    return min(int(np.count_nonzero(means >= bound)), max_factors)


def _autocorrelations(Z: Floats, lag: int) -> Floats:
    products = without_units(Z[lag:]) * without_units(Z[:-lag])
    return products.sum(axis=0) / (len(Z) - lag - 1)
