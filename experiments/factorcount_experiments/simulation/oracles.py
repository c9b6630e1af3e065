"""Estimators that exist only in simulations: readings that were inferred from published tables."""

from functools import partial

import numpy as np

from factorcount.criteria.bai_ng import penalised, residual_variances
from factorcount.criteria.penalties import Penalty, g1, g2, g3
from factorcount.errors import NotApplicableError
from factorcount.limits import require_eigenvalues
from factorcount.registry import ORACLES
from factorcount.spectrum import Counts, Floats, Spectrum

# Any share from 0.0064 to 0.0079 fits the tables. exp(-5), written for 1e-5, would be one.
_EARLY_STOP = np.exp(-5)
_MOST_STEPS = 100

_register = partial(
    ORACLES.register,
    source="inferred from Wang & Jiang's tables",
    assumes="is told the true count; simulations only",
)


def _tabulated(spectrum: Spectrum, max_factors: int, M: int, g: Penalty) -> Counts:
    """PC* with v(m) = s(m) (1 + c B / (N - m)), where B sums over the *true* M spikes:

    B = sum_{k=1..M} a_k / (a_k - 1), a_k = l_k / s(M).
    """
    require_eigenvalues(spectrum, max_factors)
    require_eigenvalues(spectrum, M, name="n_factors")
    N = spectrum.N
    c = spectrum.ratio
    m = np.arange(max_factors + 1)
    l = spectrum.eigenvalues[..., :M]
    noise = spectrum.residual_mean(M)[..., None]
    if (l <= noise).any():
        raise NotApplicableError("A true spike's eigenvalue does not exceed the noise.")
    B = (l / (l - noise)).sum(axis=-1, keepdims=True)
    v = spectrum.tails[..., m] / (N - m) * (1 + c * B / (N - m))
    return penalised(v, g(N, spectrum.T)).argmin(axis=-1)


@_register()
def pc_star_p1_tabulated(spectrum: Spectrum, max_factors: int, n_factors: int) -> Counts:
    """What the paper's PC*_p1 columns match."""
    return _tabulated(spectrum, max_factors, n_factors, g1)


@_register()
def pc_star_p2_tabulated(spectrum: Spectrum, max_factors: int, n_factors: int) -> Counts:
    """What the paper's PC*_p2 columns match."""
    return _tabulated(spectrum, max_factors, n_factors, g2)


@_register()
def pc_star_p3_tabulated(spectrum: Spectrum, max_factors: int, n_factors: int) -> Counts:
    """What the paper's PC*_p3 columns match."""
    return _tabulated(spectrum, max_factors, n_factors, g3)


@_register(assumes="an iteration that is cut short; simulations only")
def kritchman_nadler_tabulated(spectrum: Spectrum, n_factors: int) -> Floats:
    """What the paper's Kritchman and Nadler column matches.

    From v = s(M) / (1 - M/T), a step gives s(M) + (l_M - rho_M) / (N - M), which has the last
    spike's term alone. The old v is kept once a step changes it by less than 0.7%.
    """
    require_eigenvalues(spectrum, n_factors, name="n_factors")
    N = spectrum.N
    M = n_factors
    T = spectrum.dof
    s = spectrum.residual_mean(M)
    if M == 0:
        return s
    l = spectrum.eigenvalues[..., M - 1]
    v = s / (1 - M / T)
    for _ in range(_MOST_STEPS):
        half = (l + v - v * (N - M) / T) / 2
        rho = half + np.sqrt(np.maximum(half**2 - l * v, 0))
        new = s + (l - rho) / (N - M)
        moves = abs(new - v) >= _EARLY_STOP * v
        if not moves.any():
            break
        v = np.where(moves, new, v)
    return v


@_register(source="inferred from Bai & Ng's tables", assumes="strong factors; simulations only")
def bic3_tabulated(spectrum: Spectrum, max_factors: int) -> Counts:
    """What Bai and Ng's BIC3 column matches: N + T in the penalty, for the text's N + T - m."""
    V = residual_variances(spectrum, max_factors)
    N, T = spectrum.N, spectrum.T
    m = np.arange(max_factors + 1)
    return (V + m * V[..., -1:] * (N + T) * np.log(N * T) / (N * T)).argmin(axis=-1)
