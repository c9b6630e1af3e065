"""Criteria that are told the true number of factors. They exist only in simulations."""

from functools import partial

import numpy as np

from factorcount.criteria.bai_ng import penalised
from factorcount.criteria.penalties import Penalty, g1, g2, g3
from factorcount.errors import NotApplicableError
from factorcount.limits import require_eigenvalues
from factorcount.registry import Registry
from factorcount.spectrum import Counts, Spectrum

ORACLES = Registry()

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
