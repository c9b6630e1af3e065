"""Thresholds that read the noise level off the middle of the spectrum."""

from functools import lru_cache

import numpy as np

from factorcount import marchenko_pastur, tracy_widom
from factorcount.criteria.counting import leading, rank_or
from factorcount.criteria.options import check_number
from factorcount.errors import NotApplicableError
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Floats, Spectrum


@CRITERIA.register(
    source="Ke, Ma & Lin 2023",
    assumes="white noise of one variance; factors fewer than a fifth of min(N, T)",
)
def bema(
    spectrum: Spectrum,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    trim: float = 0.2,
    level: float = 0.1,
) -> Counts:
    """Count the l_m > v ((1 + sqrt c)^2 + s T^(-2/3) c^(-1/6) (1 + sqrt c)^(4/3)).

    Bulk eigenvalue matching (Ke, Ma and Lin 2023) in its equal-variance version. v is the slope,
    through the origin, of l_k on the upper k/N point of the Marchenko-Pastur law, once the share
    `trim` of the eigenvalues is left out at each end. s is the upper `level` Tracy-Widom point.
    """
    check_number("trim", trim, below=0.5, zero=True)
    check_number("level", level, below=1)
    require_eigenvalues(spectrum, max_factors)
    N = spectrum.N
    T = spectrum.dof
    n = spectrum.size
    c = spectrum.ratio
    l = spectrum.eigenvalues
    k = np.arange(1, n + 1)
    middle = np.minimum(k, n - k) / n >= trim
    if n < 2 or not middle.any():
        raise NotApplicableError(f"bema has none of {n} eigenvalues left to fit at trim={trim}.")
    q = _quantiles(N, T)[middle]
    v = (l.compress(middle, axis=-1) * q).sum(axis=-1, keepdims=True) / (q @ q)
    s = tracy_widom.quantile(1 - level, is_complex=spectrum.is_complex)
    bound = (1 + c**0.5) ** 2 + s * T ** (-2 / 3) * c ** (-1 / 6) * (1 + c**0.5) ** (4 / 3)
    return rank_or(leading(l[..., :max_factors] > v * bound), spectrum, max_factors)


@CRITERIA.register(
    source="Gavish & Donoho 2014",
    assumes="white noise; aims at reconstruction, not at the count, so it drops weak factors",
)
def gavish_donoho(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Count the singular values above omega(beta) times their median (Gavish and Donoho 2014).

    beta is min(c, 1/c). This hard threshold minimises the error of the reconstructed panel. It
    does not aim at the count: a factor too weak to be worth keeping is left out on purpose.
    """
    require_eigenvalues(spectrum, max_factors)
    y = np.sqrt(spectrum.eigenvalues)
    beta = min(spectrum.ratio, 1 / spectrum.ratio)
    threshold = omega(beta) * np.median(y, axis=-1, keepdims=True)
    return rank_or(leading(y[..., :max_factors] > threshold), spectrum, max_factors)


def omega(beta: float) -> float:
    """sqrt((2 (beta + 1) + 8 beta / (beta + 1 + sqrt(beta^2 + 14 beta + 1))) / mu).

    mu is the median of the Marchenko-Pastur law of ratio beta.
    """
    known_noise = 2 * (beta + 1) + 8 * beta / (beta + 1 + (beta**2 + 14 * beta + 1) ** 0.5)
    return (known_noise / marchenko_pastur.median(beta)) ** 0.5


@lru_cache(maxsize=64)
def _quantiles(N: int, dof: int) -> Floats:
    """The upper k/N points of the Marchenko-Pastur law, for k = 1..min(N, dof)."""
    return marchenko_pastur.quantile(1 - np.arange(1, min(N, dof) + 1) / N, N / dof)
