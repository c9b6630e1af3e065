"""Adjusted correlation thresholding: Fan, Guo and Zheng (2022), JASA 117, 852-861."""

import numpy as np

from factorcount.criteria.counting import last, rank_or
from factorcount.errors import NotApplicableError
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Floats, Panel, Spectrum, as_floating, gram


@CRITERIA.register(
    source="Fan, Guo & Zheng 2022",
    assumes="noise independent over time and across series; any units; no dominant factor",
    scale_free=True,
)
def act(spectrum: Spectrum, panel: Panel, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """The last j whose adjusted correlation eigenvalue exceeds 1 + sqrt c (Fan, Guo, Zheng 2022).

    The adjusted eigenvalue is -1 / (p u_j - (1 - p) / l_j), where p = (N - j) / (T - 1) and
    u_j = (sum_{i>j} 1 / (l_i - l_j) + 4 / (l_{j+1} - l_j)) / (N - j).
    """
    require_eigenvalues(spectrum, max_factors)
    correlation = _correlation(spectrum, as_floating(panel))
    passed = adjusted(correlation, max_factors) > 1 + correlation.ratio**0.5
    return rank_or(last(passed), correlation, max_factors)


def adjusted(correlation: Spectrum, count: int) -> Floats:
    """The first `count` adjusted eigenvalues. One that is tied with the next has the limit, 0."""
    N = correlation.N
    dof = correlation.dof
    l = np.pad(correlation.eigenvalues, (0, N - correlation.size))
    values = np.zeros(count)
    for j in range(1, count + 1):
        l_j = l[j - 1]
        below = l[j:]
        if l_j > below[0]:
            u = ((1 / (below - l_j)).sum() + 4 / (below[0] - l_j)) / (N - j)
            p = (N - j) / dof
            values[j - 1] = -1 / (p * u - (1 - p) / l_j)
    return values


def _correlation(spectrum: Spectrum, X: Panel) -> Spectrum:
    """The spectrum with each series scaled to variance 1."""
    sd = np.linalg.norm(X, axis=0) / spectrum.dof**0.5
    if not sd.all():
        raise NotApplicableError("act needs correlations, and a constant series has none.")
    if np.ptp(sd) <= 1e-12 * sd[0]:  # already standardised: spare the decomposition
        l = spectrum.eigenvalues / sd[0] ** 2
        return Spectrum(l, spectrum.N, spectrum.T, spectrum.demeaned, spectrum.is_complex)
    return Spectrum.from_gram(gram(X / sd), spectrum.N, spectrum.T, demeaned=spectrum.demeaned)
