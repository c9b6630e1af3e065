"""Ratios of dynamic eigenvalues: Avarucci, Cavicchioli, Forni and Zaffaroni (CEPR DP17281).

mu_k is the k-th eigenvalue of the smoothed periodogram, averaged over the frequencies in `band`
(radians; by default all). None of the three can answer 0.
"""

from functools import partial

import numpy as np

from factorcount.criteria.options import check_whole
from factorcount.dynamic.density import Band, Density
from factorcount.errors import NotApplicableError
from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.registry import SHOCK_CRITERIA
from factorcount.spectrum import Floats

_register = partial(
    SHOCK_CRITERIA.register,
    source="Avarucci, Cavicchioli, Forni & Zaffaroni 2022",
    assumes="at least one shock; shocks of similar strength",
    scale_free=True,
)


@_register()
def der(density: Density, max_factors: int = DEFAULT_MAX_FACTORS, *, band: Band = None) -> int:
    """Maximise mu_k / mu_{k+1} (Avarucci, Cavicchioli, Forni and Zaffaroni 2022)."""
    mu = _means(density, max_factors, band)
    return _best(mu[:-1] / mu[1:], max_factors)


@_register()
def dgr(density: Density, max_factors: int = DEFAULT_MAX_FACTORS, *, band: Band = None) -> int:
    """Maximise ln(V_{k-1} / V_k) / ln(V_k / V_{k+1}), with V_k = mu_{k+1} + mu_{k+2} + ...

    Avarucci, Cavicchioli, Forni and Zaffaroni (2022).
    """
    mu = _means(density, max_factors, band)
    V = np.cumsum(mu[::-1])[::-1]
    growth = -np.diff(np.log(V))
    return _best(growth[:-1] / growth[1:], max_factors)


@_register()
def ddr(density: Density, max_factors: int = DEFAULT_MAX_FACTORS, *, band: Band = None) -> int:
    """Maximise (mu_k - mu_{k+1}) / max(mu_{k+1} - mu_{k+2}, the last mu).

    Avarucci, Cavicchioli, Forni and Zaffaroni (2022).
    """
    return _best(difference_ratios(_means(density, max_factors, band)), max_factors)


def difference_ratios(mu: Floats) -> Floats:
    gaps = -np.diff(mu)
    return gaps[:-1] / np.maximum(gaps[1:], mu[-1])


def _means(density: Density, max_factors: int, band: Band) -> Floats:
    check_whole("max_factors", max_factors, least=0)
    mu = density.mean_eigenvalues(band)
    if not 1 <= max_factors <= len(mu) - 2:
        raise NotApplicableError(
            f"With {len(mu)} dynamic eigenvalues, max_factors must be 1 to {len(mu) - 2}."
        )
    return np.maximum(mu, 1e-14 * mu[0])


def _best(ratios: Floats, max_factors: int) -> int:
    return int(ratios[:max_factors].argmax()) + 1
