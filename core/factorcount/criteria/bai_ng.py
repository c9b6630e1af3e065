"""The criteria of Bai and Ng (2002), Econometrica 70, 191-221."""

from functools import partial

import numpy as np

from factorcount.criteria.penalties import Penalty, g1, g2, g3
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Floats, Spectrum

_register = partial(
    CRITERIA.register,
    source="Bai & Ng 2002",
    assumes="strong factors; N and T both large; weakly dependent noise",
)


def residual_variances(spectrum: Spectrum, max_factors: int) -> Floats:
    """V(m) = (l_{m+1} + ... + l_N) / N for m = 0..max_factors."""
    require_eigenvalues(spectrum, max_factors)
    return spectrum.tails[..., : max_factors + 1] / spectrum.N


def penalised(variances: Floats, g: float) -> Floats:
    """v(m) + m v(m0) g for m = 0..m0, given v(0)..v(m0) on the last axis."""
    m = np.arange(variances.shape[-1])
    return variances + m * variances[..., -1:] * g


def pc_curve(spectrum: Spectrum, max_factors: int, g: Penalty) -> Floats:
    """PC(m) = V(m) + m V(m0) g(N, T) for m = 0..m0, where m0 is `max_factors`."""
    return penalised(residual_variances(spectrum, max_factors), g(spectrum.N, spectrum.T))


@_register(curve=partial(pc_curve, g=g1))
def pc_p1(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Minimise V(m) + m V(m0) g1 (Bai and Ng 2002)."""
    return pc_curve(spectrum, max_factors, g1).argmin(axis=-1)


@_register(curve=partial(pc_curve, g=g2))
def pc_p2(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Minimise V(m) + m V(m0) g2 (Bai and Ng 2002)."""
    return pc_curve(spectrum, max_factors, g2).argmin(axis=-1)


@_register(curve=partial(pc_curve, g=g3))
def pc_p3(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Minimise V(m) + m V(m0) g3 (Bai and Ng 2002)."""
    return pc_curve(spectrum, max_factors, g3).argmin(axis=-1)


def ic_curve(spectrum: Spectrum, max_factors: int, g: Penalty) -> Floats:
    """IC(m) = ln V(m) + m g(N, T) for m = 0..max_factors; minus infinity from an exact fit on."""
    V = residual_variances(spectrum, max_factors)
    with np.errstate(divide="ignore"):
        return np.log(V) + np.arange(max_factors + 1) * g(spectrum.N, spectrum.T)


@_register(curve=partial(ic_curve, g=g1))
def ic_p1(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Minimise ln V(m) + m g1 (Bai and Ng 2002)."""
    return ic_curve(spectrum, max_factors, g1).argmin(axis=-1)


@_register(curve=partial(ic_curve, g=g2))
def ic_p2(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Minimise ln V(m) + m g2 (Bai and Ng 2002)."""
    return ic_curve(spectrum, max_factors, g2).argmin(axis=-1)


@_register(curve=partial(ic_curve, g=g3))
def ic_p3(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Minimise ln V(m) + m g3 (Bai and Ng 2002)."""
    return ic_curve(spectrum, max_factors, g3).argmin(axis=-1)


def bic3_curve(spectrum: Spectrum, max_factors: int) -> Floats:
    """BIC3(m) for m = 0..m0, where m0 is `max_factors`."""
    V = residual_variances(spectrum, max_factors)
    N = spectrum.N
    T = spectrum.T
    m = np.arange(max_factors + 1)
    return V + m * V[..., -1:] * (N + T - m) * np.log(N * T) / (N * T)


@_register(curve=bic3_curve, assumes="strong factors; its heavy penalty suits correlated noise")
def bic3(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Minimise V(m) + m V(m0) (N + T - m) ln(NT) / (NT) (Bai and Ng 2002)."""
    return bic3_curve(spectrum, max_factors).argmin(axis=-1)
