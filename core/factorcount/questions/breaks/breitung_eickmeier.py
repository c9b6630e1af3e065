"""The tests of Breitung and Eickmeier (2011), Journal of Econometrics 163, 71-84.

Each series is regressed on the leading components, which leaves the sum of squares S0 without a
break and S with one. The tests need the regimes' number of factors as `fitted`, and lose their
power with the whole sample's.
"""

from functools import partial

import numpy as np
from scipy.special import chdtrc, ndtr

from factorcount.criteria.options import check_whole
from factorcount.questions.breaks import laws
from factorcount.questions.breaks.registries import BREAK_TESTS
from factorcount.spectrum import Eigenvectors, Floats, column_squares

_register = partial(BREAK_TESTS.register, source="Breitung & Eickmeier 2011")
_KNOWN = "the regimes' count and the date are known; noise that is white in time"
_TINY = np.finfo(float).tiny


def _fitted(eigenvectors: Eigenvectors, fitted: int) -> tuple[Floats, Floats]:
    """The components, and each series' residuals without a break."""
    check_whole("fitted", fitted, least=1)
    F = eigenvectors.factors(fitted)
    X = eigenvectors.panel
    return F, X - F @ (F.T @ X) / len(F)


def _explained(F: Floats, E: Floats, dates: np.ndarray) -> Floats:
    """(S0 - S) / S0 by date and series: the share of the residuals that a break explains."""
    T = len(F)
    moments = np.cumsum(F[:, :, None] * F[:, None, :], axis=0)[dates - 1]
    weights = np.linalg.pinv(moments - moments @ moments / T, hermitian=True)
    gains = np.zeros((len(dates), E.shape[1]))
    sums = F[: dates[0]].T @ E[: dates[0]]
    for j, date in enumerate(dates):  # which follow one another
        gains[j] = (sums * (weights[j] @ sums)).sum(axis=0)
        sums += np.outer(F[date], E[date])
    return gains / np.maximum(column_squares(E), _TINY)


def _r_squared(eigenvectors: Eigenvectors, fitted: int, at: float) -> tuple[Floats, int]:
    F, E = _fitted(eigenvectors, fitted)
    date = laws.known_date(len(F), at, least=fitted + 1)
    return _explained(F, E, np.array([date]))[0], len(F)


def _share(statistics: Floats, df: int) -> dict[str, float]:
    return {"share_rejected": float(np.mean(chdtrc(df, statistics) < laws.LEVEL))}


@_register(assumes=_KNOWN)
def be_lr(eigenvectors: Eigenvectors, fitted: int = 1, at: float = 0.5) -> dict[str, float]:
    """LR = T ln(S0 / S)."""
    R2, T = _r_squared(eigenvectors, fitted, at)
    return _share(-T * np.log1p(-R2), fitted)


@_register(assumes=_KNOWN)
def be_lm(eigenvectors: Eigenvectors, fitted: int = 1, at: float = 0.5) -> dict[str, float]:
    """LM = T (S0 - S) / S0."""
    R2, T = _r_squared(eigenvectors, fitted, at)
    return _share(T * R2, fitted)


@_register(assumes=_KNOWN)
def be_wald(eigenvectors: Eigenvectors, fitted: int = 1, at: float = 0.5) -> dict[str, float]:
    """Wald = (T - 2r) (S0 - S) / S. The paper does not state the divisor."""
    R2, T = _r_squared(eigenvectors, fitted, at)
    return _share((T - 2 * fitted) * R2 / (1 - R2), fitted)


@_register(assumes=f"{_KNOWN} and independent across series")
def be_pooled(
    eigenvectors: Eigenvectors, fitted: int = 1, at: float = 0.5, two_sided: bool = False
) -> dict[str, float]:
    """(sum of LM_i - N r) / sqrt(2 N r), taken as normal."""
    R2, T = _r_squared(eigenvectors, fitted, at)
    df = len(R2) * fitted
    z = (T * R2.sum() - df) / (2 * df) ** 0.5
    p_value = float(2 * ndtr(-abs(z)) if two_sided else ndtr(-z))
    return {"count": int(p_value < laws.LEVEL), "p_value": p_value}


@_register(assumes="the regimes' count is known; noise that is white in time")
def be_sup_lm(eigenvectors: Eigenvectors, fitted: int = 1, trim: float = 0.1) -> dict[str, float]:
    """The largest LM over the dates."""
    F, E = _fitted(eigenvectors, fitted)
    dates = laws.searched_dates(len(F), trim, least=fitted + 1)
    largest = len(F) * _explained(F, E, dates).max(axis=0)
    return {"share_rejected": float(np.mean(laws.sup_p_value(largest, fitted, trim) < laws.LEVEL))}


@_register(assumes="the regimes' count and the date are known; AR(1) noise")
def be_lm_gls(eigenvectors: Eigenvectors, fitted: int = 1, at: float = 0.5) -> dict[str, float]:
    """LM, once each series and its regressors are filtered by the AR(1) of its residuals."""
    F, E = _fitted(eigenvectors, fitted)
    W = _with_dummy(F, at)
    rho = (E[1:] * E[:-1]).sum(axis=0) / np.maximum(column_squares(E[:-1]), _TINY)
    y = E[1:] - rho * E[:-1]
    # The moments of W_t - rho W_{t-1}, for each series.
    now, before, by_series = W[1:], W[:-1], rho[:, None, None]
    cross = now.T @ before
    moments = now.T @ now - by_series * (cross + cross.T) + by_series**2 * (before.T @ before)
    products = y.T @ now - rho[:, None] * (y.T @ before)

    def residual_squares(k: int) -> Floats:
        return column_squares(y) - _quadratic(products[:, :k], moments[:, :k, :k])

    S0 = residual_squares(fitted)
    S = residual_squares(2 * fitted)
    return _share(len(y) * (S0 - S) / np.maximum(S0, _TINY), fitted)


@_register(assumes="the regimes' count and the date are known; a long panel")
def be_hac(
    eigenvectors: Eigenvectors,
    fitted: int = 1,
    at: float = 0.5,
    K: float = 4,
    restricted: bool = False,
) -> dict[str, float]:
    """Wald's test of the dummy's terms, with floor(K (T / 100)^(2/5)) lags in their variance.

    If `restricted`, that variance is from the residuals without a break.
    """
    F, E = _fitted(eigenvectors, fitted)
    T = len(F)
    later = _with_dummy(F, at)[:, fitted:]
    later = later - F @ (F.T @ later) / T
    residuals = E if restricted else E - later @ np.linalg.lstsq(later, E)[0]
    lags = min(int(K * (T / 100) ** 0.4), T - 1)
    variances = laws.long_run_variance(residuals.T[:, :, None] * later, lags)
    return _share(_quadratic(E.T @ later, T * variances), fitted)


def _with_dummy(F: Floats, at: float) -> Floats:
    """F, and F times the later regime's dummy."""
    date = laws.known_date(len(F), at, least=F.shape[1] + 1)
    return np.hstack([F, F * (np.arange(len(F)) >= date)[:, None]])


def _quadratic(vectors: Floats, matrices: Floats) -> Floats:
    """v' M^-1 v for each series."""
    return np.einsum("ij,ijk,ik->i", vectors, np.linalg.pinv(matrices, hermitian=True), vectors)
