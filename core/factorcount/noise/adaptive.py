"""A corrected noise variance that needs neither the spikes nor the bulk."""

import numpy as np

from factorcount.limits import require_eigenvalues
from factorcount.registry import NOISE_ESTIMATORS
from factorcount.spectrum import Floats, Spectrum


@NOISE_ESTIMATORS.register(
    source="factorcount",
    assumes="noise uncorrelated over time; estimates the mean noise variance, sigma^2 rbar",
)
def adaptive(spectrum: Spectrum, n_factors: int) -> Floats:
    """(l_1 + ... + l_N - sum_k A_k) / (N - M), where A_k estimates the k-th population spike.

    A_k = (T - M) / sum_{j>M} 1/(l_k - e_j), with e_1..e_T the eigenvalues of the T x T companion
    matrix. A tie l_k = e_{M+1} would send A_k to zero, so A_k is kept at or above the noise
    variance, as a population spike must be.
    """
    require_eigenvalues(spectrum, n_factors, name="n_factors")
    N = spectrum.N
    M = n_factors
    T = spectrum.dof
    l = spectrum.eigenvalues[..., :M]
    e = np.zeros((*l.shape[:-1], 1, T - M))
    e[..., 0, : spectrum.size - M] = spectrum.eigenvalues[..., M:]

    # l_k - A_k, rearranged so that a dominant factor's eigenvalue is never subtracted from itself.
    gaps = l[..., None] - e
    tied = gaps[..., 0] <= 0
    pull = np.divide(1, gaps, out=np.ones_like(gaps), where=~tied[..., None])
    excess = np.where(tied, l, (pull * e).sum(axis=-1) / pull.sum(axis=-1))

    # The floor binds on the smallest spikes first; each one at the floor joins the noise.
    v = np.full(l.shape[:-1], np.inf)
    for k in range(M + 1):
        v = np.minimum(v, (spectrum.tails[..., k] + excess[..., :k].sum(axis=-1)) / (N - k))
    return v
