"""The integrated panel criteria of Bai (2004), Journal of Econometrics 122, 137-183.

Each minimises V(k) + k V(K) a g. V(k) is the mean squared residual of the levels after k
components, K is `max_factors`, and a = T / (4 ln ln T).
"""

from functools import partial

import numpy as np

from factorcount.criteria.bai_ng import residual_variances
from factorcount.criteria.penalties import g1, g2
from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.registry import TREND_CRITERIA
from factorcount.spectrum import Counts, Floats, Spectrum

_register = partial(TREND_CRITERIA.register, source="Bai 2004", assumes="stationary noise")


@_register()
def ipc1(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Minimise V(k) + k V(K) a (N + T)/(NT) ln(NT/(N + T)) (Bai 2004)."""
    return _minimiser(spectrum, max_factors, g1(spectrum.N, spectrum.T))


@_register()
def ipc2(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Minimise V(k) + k V(K) a (N + T)/(NT) ln min(N, T) (Bai 2004)."""
    return _minimiser(spectrum, max_factors, g2(spectrum.N, spectrum.T))


@_register()
def ipc3(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Minimise V(k) + k V(K) a (N + T - k)/(NT) ln(NT) (Bai 2004)."""
    N = spectrum.N
    T = spectrum.T
    k = np.arange(max_factors + 1)
    return _minimiser(spectrum, max_factors, (N + T - k) / (N * T) * np.log(N * T))


def _minimiser(spectrum: Spectrum, K: int, g: Floats | float) -> Counts:
    V = residual_variances(spectrum, K)
    a = spectrum.T / (4 * np.log(np.log(max(spectrum.T, 3))))
    return (V + np.arange(K + 1) * V[..., -1:] * a * g).argmin(axis=-1)
