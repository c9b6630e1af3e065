"""The ratio criteria of Ahn and Horenstein (2013), Econometrica 81, 1203-1227."""

from functools import partial

import numpy as np

from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Floats, Spectrum

_register = partial(
    CRITERIA.register,
    source="Ahn & Horenstein 2013",
    assumes="strong factors of similar strength; the noise may be correlated",
)


def er_curve(spectrum: Spectrum, max_factors: int) -> Floats:
    """ER(m) for m = 0..max_factors; infinite at the rank of a panel without noise."""
    require_eigenvalues(spectrum, max_factors)
    l = _with_mock(spectrum, max_factors)
    return _ratio(l[..., :-1], l[..., 1:])


def gr_curve(spectrum: Spectrum, max_factors: int) -> Floats:
    """GR(m) for m = 0..max_factors; infinite at the rank of a panel without noise."""
    require_eigenvalues(spectrum, max_factors, spare=2)
    l = _with_mock(spectrum, max_factors)
    tails = spectrum.tails[..., : max_factors + 2]
    growth = np.log1p(_ratio(l, tails))  # ln(V(m-1) / V(m))
    return _ratio(growth[..., :-1], growth[..., 1:])


@_register(curve=er_curve)
def er(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Maximise l_m / l_{m+1} (Ahn and Horenstein 2013).

    The mock eigenvalue l_0 = (l_1 + ... + l_N) / ln min(N, T) lets it answer 0.
    """
    return er_curve(spectrum, max_factors).argmax(axis=-1)


@_register(curve=gr_curve)
def gr(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Maximise ln(V(m-1) / V(m)) / ln(V(m) / V(m+1)) (Ahn and Horenstein 2013).

    V(-1) adds the mock eigenvalue of `er` to V(0).
    """
    return gr_curve(spectrum, max_factors).argmax(axis=-1)


def _with_mock(spectrum: Spectrum, max_factors: int) -> Floats:
    """l_0, l_1, ..., l_{max_factors+1}."""
    n = max(min(spectrum.N, spectrum.T), 2)  # a lone series has one candidate, and ln 1 = 0
    mock = spectrum.tails[..., :1] / np.log(n)
    return np.concatenate([mock, spectrum.eigenvalues[..., : max_factors + 1]], axis=-1)


def _ratio(a: Floats, b: Floats) -> Floats:
    """a / b, where x / 0 is infinite and 0 / 0 is 0."""
    return np.divide(a, b, out=np.where(a > 0, np.inf, 0.0), where=b > 0)
