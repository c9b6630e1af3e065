"""The default for trends: the unit roots among the factors that `auto` finds in the changes."""

from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto import auto
from factorcount.criteria.options import check_whole
from factorcount.dynamic.tools import checked, directions, standardised
from factorcount.registry import TREND_CRITERIA
from factorcount.spectrum import Floats, Panel

BOUND = 24.0  # of T (1 - rho) for the first trend, and 1 more for each after; at most T / 2
PLAUSIBLE = 1.5  # the factor by which the bound may be off: 24 / 1.5 is near the 5% point


@dataclass(frozen=True)
class TrendFit:
    n_trends: int
    plausible: tuple[int, int]
    factors: Floats  # T x r, the most persistent first; their changes are orthogonal
    reversion: Floats  # T (1 - rho) of each


@TREND_CRITERIA.register(
    name="auto",
    source="factorcount",
    assumes="trends that are factors of the changes; the noise may have unit roots",
    scale_free=True,
    slow=True,
    published=False,
)
def auto_trends(panel: Panel, max_factors: int | None = None) -> int:
    """Count the combinations of the factors that return to their mean no faster than a random walk.

    The static `auto` finds r factors in the changes, whose weights are then applied to the levels.
    They are rotated to be orthogonal both in changes and in levels. Each has
    T (1 - rho) = T sum (f_t - f_{t-1})^2 / (2 sum f_t^2), which stays bounded for a trend and grows
    with T otherwise. Unrelated random walks have no factor in their changes, and so no trend.
    """
    if max_factors is not None:
        check_whole("max_factors", max_factors, least=0)
    count = fit_trends(panel).n_trends
    return count if max_factors is None else min(count, max_factors)


def fit_trends(panel: Panel) -> TrendFit:
    changes = np.diff(checked(panel), axis=0)
    Z, T = standardised(changes), len(changes) + 1
    varying = Z.any(axis=0)
    Z, scales = Z[:, varying], changes[:, varying].std(axis=0, ddof=1)
    if not (r := auto(Z) if varying.any() else 0):
        return TrendFit(0, (0, 0), np.zeros((T, 0)), np.zeros(0))
    for _ in range(2):  # weigh each series by its noise, not by its whole variance
        V = directions(Z, r)
        noise = np.maximum((Z - Z @ V @ V.T).std(axis=0), 1e-4 * Z.std(axis=0))
        Z, scales = Z / noise, scales * noise
    steps = np.linalg.qr(changes[:, varying] / scales @ directions(Z, r))[0]
    F = np.vstack([np.zeros(r), steps.cumsum(axis=0)])
    U, s, _ = np.linalg.svd(F - F.mean(axis=0), full_matrices=False)
    reversion, bounds = T / (2 * s**2), np.minimum(BOUND + np.arange(r), T / 2)
    low, count, high = (int((reversion < bounds * PLAUSIBLE**k).sum()) for k in (-1, 0, 1))
    return TrendFit(count, (low, high), U * s * (T - 1) ** 0.5, reversion)
