"""Steps that several dynamic criteria share."""

import numpy as np

from factorcount.criteria.bai_ng import ic_p2
from factorcount.errors import NotApplicableError
from factorcount.spectrum import (
    Floats,
    Panel,
    Spectrum,
    as_floating,
    gram,
    leading_vectors,
)

FEWEST_PERIODS = 20


def checked(panel: Panel, periods: int = FEWEST_PERIODS) -> Floats:
    """The panel, if it is real, varies, and is long enough to have dynamics worth fitting."""
    if np.iscomplexobj(panel):
        raise NotApplicableError("The dynamic criteria need a real panel.")
    if len(panel) < periods:
        raise NotApplicableError(f"It needs {periods} periods, and the panel has {len(panel)}.")
    if not np.ptp(panel, axis=0).any():
        raise NotApplicableError("No series varies.")
    return as_floating(panel)


def directions(X: Floats, k: int) -> Floats:
    """The first k principal directions of X, as orthonormal columns (N x k)."""
    matrix = gram(X)
    vectors = leading_vectors(matrix, np.linalg.eigvalsh(matrix)[::-1], k)
    return np.linalg.qr(X.T @ vectors)[0] if X.shape[1] > len(X) else vectors


def static_count(Z: Floats, max_factors: int) -> int:
    return int(ic_p2(Spectrum.from_panel(Z), max_factors))


def lagged(F: Floats, lags: int, start: int | None = None) -> Floats:
    """A constant and F at 1..`lags` lags, for the periods from `start` (by default `lags`) on."""
    T = len(F)
    start = lags if start is None else start
    return np.hstack([np.ones((T - start, 1)), *(F[start - j : T - j] for j in range(1, lags + 1))])


def residuals(Y: Floats, regressors: Floats) -> Floats:
    if len(Y) < regressors.shape[1] + 2:
        raise NotApplicableError(
            f"{len(Y)} periods are too few for {regressors.shape[1]} regressors."
        )
    return Y - regressors @ np.linalg.lstsq(regressors, Y)[0]


def order_by_bic(F: Floats, most: int) -> int:
    """The order, from 0 to `most`, of a VAR for F."""
    T = len(F) - most
    k = F.shape[1]
    bic = []
    for p in range(most + 1):
        errors = residuals(F[most:], lagged(F, p, most))
        log_determinant = np.linalg.slogdet(errors.T @ errors)[1]
        bic.append(log_determinant + p * k**2 * np.log(T) / T)
    return int(np.argmin(bic))
