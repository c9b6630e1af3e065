"""Criteria that count the shocks among the innovations of r static factors, with r from IC_p2."""

from functools import partial

import numpy as np

from factorcount.criteria.options import check_number, check_whole
from factorcount.dynamic.tools import (
    checked,
    directions,
    lagged,
    residuals,
    static_count,
)
from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.registry import SHOCK_CRITERIA
from factorcount.spectrum import Floats, Panel
from factorcount.standardizing import without_units

_register = partial(
    SHOCK_CRITERIA.register,
    assumes="strong static factors, at most max_factors of them, that follow a short VAR",
    scale_free=True,
)


@_register(source="Amengual & Watson 2007")
def amengual_watson(
    panel: Panel, max_factors: int = DEFAULT_MAX_FACTORS, *, lags: int = 2, by_var: bool = False
) -> int:
    """IC_p2, up to r, on each series' standardised residuals from `lags` lags of the r factors.

    Amengual and Watson (2007), as Stock and Watson (2016) apply it. It may answer 0. This is their
    second estimator. With `by_var` it is their first, whose residuals are the series less their
    loadings times a VAR's forecast of the factors.
    """
    Z, F = _factors(panel, max_factors, lags)
    if by_var:
        forecast = F[lags:] - residuals(F[lags:], lagged(F, lags))
        innovations = Z[lags:] - forecast @ np.linalg.lstsq(F, Z)[0]
    else:
        innovations = residuals(Z[lags:], lagged(F, lags))
    return static_count(without_units(innovations), F.shape[1])


@_register(source="Bai & Ng 2007")
def bai_ng_q3(
    panel: Panel,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    lags: int = 2,
    m: float = 1.0,
    delta: float = 0.1,
    correlation: bool = False,
) -> int:
    """The least k with c_{k+1} / sqrt(sum c^2) < m / min(N, T)^(1/2 - delta) (Bai and Ng 2007).

    c are the eigenvalues of the residual covariance of a VAR in the r principal components, or with
    `correlation` those of the residuals' correlation matrix.
    """
    return _least(_shares(panel, max_factors, lags, correlation), panel, m, delta)


@_register(source="Bai & Ng 2007")
def bai_ng_q4(
    panel: Panel,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    lags: int = 2,
    m: float = 1.0,
    delta: float = 0.1,
    correlation: bool = False,
) -> int:
    """As `bai_ng_q3`, with sqrt(c_{k+1}^2 + ... + c_r^2) in place of c_{k+1} (Bai and Ng 2007)."""
    shares = _shares(panel, max_factors, lags, correlation)
    tails = np.cumsum(shares[::-1])[::-1]
    return _least(tails, panel, m, delta)


def _factors(panel: Panel, max_factors: int, lags: int) -> tuple[Floats, Floats]:
    check_whole("lags", lags, least=1)
    Z = without_units(checked(panel, 20 + lags))
    return Z, Z @ directions(Z, static_count(Z, max_factors))


def _shares(panel: Panel, max_factors: int, lags: int, correlation: bool) -> Floats:
    """c_k^2 / sum c^2."""
    F = _factors(panel, max_factors, lags)[1]
    errors = residuals(F[lags:], lagged(F, lags))
    if correlation:
        errors = errors / np.linalg.norm(errors, axis=0)
    squares = np.linalg.eigvalsh(errors.T @ errors)[::-1] ** 2
    return squares / squares.sum()


def _least(squares: Floats, panel: Panel, m: float, delta: float) -> int:
    check_number("m", m)
    check_number("delta", delta, below=0.5)
    bound = m / min(np.shape(panel)) ** (0.5 - delta)
    return int(np.count_nonzero(np.sqrt(squares) >= bound))
