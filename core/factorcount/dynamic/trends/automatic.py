"""The default for trends: the unit roots among the factors that `auto` finds in the changes."""

from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto.fitting import decision_of, fit_panel
from factorcount.criteria.options import check_whole
from factorcount.dynamic.shocks.automatic import fit_shocks
from factorcount.dynamic.tools import FEWEST_PERIODS, checked, directions
from factorcount.registry import TREND_CRITERIA
from factorcount.spectrum import Floats, Panel, column_squares
from factorcount.standardizing import standardized, without_units

BOUND = 24.0  # of T (1 - rho) for the first trend, and 1 more for each after; at most T / 2
PLAUSIBLE = 1.5  # the factor by which the bound may be off: 24 / 1.5 is near the 5% point


@dataclass(frozen=True)
class TrendFit:
    n_trends: int
    plausible: tuple[int, int]
    factors: Floats  # T x r, the most persistent first; their changes are orthogonal
    persistent: int = 0  # how many of them do not return to their mean
    n_shocks: int = 0  # of the changes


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
    with T otherwise. Unrelated random walks have no factor in their changes, and so no trend. Each
    trend needs a shock of its own, so the count is at most that of the shocks in the changes.

    Returns
    -------
    int

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> walks = rng.normal(size=(200, 2)).cumsum(axis=0)
    >>> auto_trends(walks @ rng.normal(size=(2, 40)) + rng.normal(size=(200, 40)))
    2
    """
    if max_factors is not None:
        check_whole("max_factors", max_factors, least=0)
    count = fit_trends(panel).n_trends
    return count if max_factors is None else min(count, max_factors)


def fit_trends(panel: Panel) -> TrendFit:
    changes = np.diff(checked(panel), axis=0)
    changes = changes[:, without_units(changes).any(axis=0)]
    if not changes.shape[1]:
        return TrendFit(0, (0, 0), np.zeros((len(panel), 0)))
    static = fit_panel(changes, ordered=True)
    decision = decision_of(static)
    levels = {r: _levels_of_factors(changes, r) for r in {decision.count, *decision.plausible}}
    factors = levels[decision.count]
    persistent = _persistent(factors, leeway=1)
    # The number of factors is in doubt as well as their persistence.
    fewest, most = (levels[r] for r in decision.plausible)
    low = min(_persistent(F, 1 / PLAUSIBLE) for F in (fewest, factors))
    high = max(_persistent(F, PLAUSIBLE) for F in (most, factors))
    if len(changes) < FEWEST_PERIODS:
        return TrendFit(persistent, (low, high), factors, persistent, decision.count)
    shocks = fit_shocks(changes, static)
    count = min(persistent, shocks.n_shocks)
    if shocks.n_shocks > decision.count:  # shocks that no static factor shows may be permanent too
        high = max(high, count + shocks.n_shocks - decision.count)
    plausible = (
        min(low, count, shocks.plausible[0]),
        max(min(high, shocks.plausible[1]), persistent),
    )
    return TrendFit(count, plausible, factors, persistent, shocks.n_shocks)


def _levels_of_factors(changes: Floats, r: int) -> Floats:
    """r factors of the changes, cumulated. They are orthogonal both in changes and in levels."""
    if r == 0:
        return np.zeros((len(changes) + 1, 0))
    Z, scales = standardized(changes)
    for _ in range(2):  # weigh each series by its noise, not by its whole variance
        V = directions(Z, r)
        noise = np.maximum((Z - Z @ V @ V.T).std(axis=0), 1e-4 * Z.std(axis=0))
        Z = Z / noise
        scales = scales * noise
    steps = np.linalg.qr(changes / scales @ directions(Z, r))[0]
    F = np.vstack([np.zeros(r), steps.cumsum(axis=0)])
    U, s, _ = np.linalg.svd(F - F.mean(axis=0), full_matrices=False)
    return U * s * len(changes) ** 0.5


def _persistent(F: Floats, leeway: float) -> int:
    """How many columns have T (1 - rho) under its bound. Their changes have a mean square of 1."""
    T, r = F.shape
    reversion = T * (T - 1) / (2 * column_squares(F))
    bounds = np.minimum(BOUND + np.arange(r), T / 2)
    return int((reversion < bounds * leeway).sum())
