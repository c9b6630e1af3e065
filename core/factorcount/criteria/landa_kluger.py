"""The Dyson equalizer: Landa and Kluger (2025), Information and Inference 14."""

import numpy as np

from factorcount.criteria.counting import leading
from factorcount.errors import NotApplicableError
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Panel, Spectrum, as_floating, gram


@CRITERIA.register(
    source="Landa & Kluger 2025",
    assumes="independent noise, whose variance may differ by series and by period; no margin",
    slow=True,
)
def dyson(spectrum: Spectrum, panel: Panel, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Count the `equalised` panel's singular values above sqrt N + sqrt T (Landa and Kluger)."""
    require_eigenvalues(spectrum, max_factors)
    if (rank := np.count_nonzero(spectrum.eigenvalues)) <= max(max_factors, spectrum.size // 2):
        return np.minimum(rank, max_factors)  # the median singular value is no noise
    l = np.linalg.eigvalsh(gram(equalised(as_floating(panel))))[::-1]
    return leading(l[:max_factors] > (spectrum.N**0.5 + spectrum.T**0.5) ** 2)


def equalised(X: Panel) -> Panel:
    """X with rows and columns scaled so that its noise has variance 1 along each.

    The scales are (1/g - eta) / sqrt(size - eta sum g), where g is the diagonal of the resolvent at
    the median singular value eta: g_i = sum_k U_ik^2 eta / (s_k^2 + eta^2).
    """
    U, s, V = np.linalg.svd(X, full_matrices=False)
    if (eta := np.median(s)) <= 1e-8 * s[0]:
        raise NotApplicableError("dyson needs noise, and half of this panel's eigenvalues are 0.")
    scales = []
    for vectors in (U, V.T):
        # 1 - eta g, in a form that does not cancel.
        taken = (abs(vectors) ** 2 @ (s**2 / (s**2 + eta**2))).clip(np.finfo(float).tiny)
        scales.append(np.sqrt(eta * taken / (1 - taken).clip(1e-15) / np.sqrt(taken.sum())))
    return X / scales[0][:, None] / scales[1]
