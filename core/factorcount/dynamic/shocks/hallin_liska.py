"""The criterion of Hallin and Liska (2007), JASA 102, 603-617."""

import numpy as np

from factorcount.criteria.options import check_whole
from factorcount.dynamic.tools import checked
from factorcount.errors import NotApplicableError
from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.registry import SHOCK_CRITERIA
from factorcount.spectrum import Floats, Panel
from factorcount.standardizing import without_units

_CONSTANTS = np.arange(1, 301) / 100
_PANELS = 4
_STEP = 10


@SHOCK_CRITERIA.register(
    source="Hallin & Liska 2007",
    assumes="shocks that show in every sub-panel; max_factors above their number",
    scale_free=True,
)
def hallin_liska(panel: Panel, max_factors: int = DEFAULT_MAX_FACTORS) -> int:
    """Minimise ln(sum_{j>k} mu_j / N) + c k p, with c tuned for stability (Hallin and Liska 2007).

    mu are the `mean_eigenvalues`, p = (M^-2 + sqrt(M/T) + 1/N) ln min(N, M^2, sqrt(T/M)) and
    M = floor(0.75 sqrt T). The count is the first below `max_factors`, as c grows, on which the
    panels of the first N - 10 j series and T - 10 j periods agree, j = 0..3; a side under 60 loses
    a sixth at each step. If they never agree, c is where they differ least.
    """
    check_whole("max_factors", max_factors, least=0)
    X = checked(panel)
    T, N = X.shape
    T_step = min(_STEP, T // 6)
    N_step = min(_STEP, N // 6)
    sizes = [(T - j * T_step, N - j * N_step) for j in range(_PANELS)]
    if min(sizes[-1]) <= max_factors + 1:
        raise NotApplicableError(
            f"max_factors={max_factors} is too large for the smallest sub-panel, of {sizes[-1]}."
        )
    counts = np.array([_counts(X[:periods, :series], max_factors) for periods, series in sizes])
    spread = np.where(counts[0] < max_factors, counts.var(axis=0), np.inf)
    return int(counts[0, spread.argmin()])


def _counts(X: Floats, K: int) -> np.ndarray:
    """The count at each constant."""
    T, N = X.shape
    M = int(0.75 * len(X) ** 0.5)
    tails = np.cumsum(mean_eigenvalues(without_units(X), M)[::-1])[::-1][: K + 1]
    p = (M**-2 + (M / T) ** 0.5 + 1 / N) * np.log(min(N, M**2, (T / M) ** 0.5))
    fit = np.log(np.maximum(tails, 1e-12 * tails[0]) / N)
    return (fit + np.outer(_CONSTANTS, np.arange(K + 1)) * p).argmin(axis=1)


def mean_eigenvalues(Z: Floats, M: int) -> Floats:
    """Of the Bartlett lag-window estimate with M lags, over the frequencies 2 pi h / (2 M + 1)."""
    T, N = Z.shape
    if N > T:  # a rotation of the series leaves T of them
        Z = np.transpose(np.linalg.qr(Z.T, mode="r"))
    lags = np.arange(M + 1)
    weights = np.where(lags, 1 - lags / (M + 1), 0.5) / T
    covariances = np.array([w * Z[u:].T @ Z[: T - u] for u, w in enumerate(weights)])
    total = np.zeros(Z.shape[1])
    for h in lags:  # the negative frequencies have the same eigenvalues
        angles = 2 * np.pi * h * lags / (2 * M + 1)
        even, odd = np.tensordot([np.cos(angles), np.sin(angles)], covariances, 1)
        total += np.linalg.eigvalsh(even + even.T - 1j * (odd - odd.T)) * (2 if h else 1)
    return total[::-1] / (2 * M + 1)
