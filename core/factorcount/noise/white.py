"""The paper's four rivals, all of which take the noise to have one variance."""

import numpy as np

from factorcount import marchenko_pastur
from factorcount.errors import NotApplicableError
from factorcount.limits import require_eigenvalues
from factorcount.noise.population import PopulationBulk, Spikes, resolve_spikes
from factorcount.registry import NOISE_ESTIMATORS
from factorcount.spectrum import Floats, Spectrum

_MAX_ITERATIONS = 500
_TOLERANCE = 1e-13


@NOISE_ESTIMATORS.register(
    source="Passemier, Li & Yao 2017",
    assumes="white noise; known spikes (simulations give it the true ones), or strong factors",
)
def passemier(spectrum: Spectrum, n_factors: int, *, spikes: Spikes = None) -> Floats:
    """s(M) (1 + c (M + sum_k 1/(alpha_k - 1)) / (N - M))."""
    require_eigenvalues(spectrum, n_factors, name="n_factors")
    N = spectrum.N
    M = n_factors
    c = spectrum.ratio
    alpha = resolve_spikes(spikes, spectrum, M, PopulationBulk.of(None, None))
    return spectrum.residual_mean(M) * (1 + c * (M + (1 / (alpha - 1)).sum(axis=-1)) / (N - M))


@NOISE_ESTIMATORS.register(source="Kritchman & Nadler 2008", assumes="white noise")
def kritchman_nadler(spectrum: Spectrum, n_factors: int) -> Floats:
    """Solve these M + 1 equations for v by fixed-point iteration, from s(M) / (1 - M/T):

        v = s(M) + sum_j (l_j - rho_j) / (N - M),
        rho_j^2 - rho_j (l_j + v - v (N - M)/T) + l_j v = 0, taking the larger root.

    The roots are complex when l_j lies inside the bulk. rho_j is then their real part, which
    continues the larger root without a jump, but never less than v: no spike is below the noise.
    """
    require_eigenvalues(spectrum, n_factors, name="n_factors")
    N = spectrum.N
    M = n_factors
    T = spectrum.dof
    c = (N - M) / T
    s = spectrum.residual_mean(M)[..., None]
    unit = np.where(s > 0, s, 1)  # so that no square below overflows
    l = spectrum.eigenvalues[..., :M] / unit
    s = s / unit
    v = s / (1 - M / T)
    moving = np.ones(v.shape, dtype=bool)
    for _ in range(_MAX_ITERATIONS):
        # l_j - rho_j is the smaller root of x^2 - 2 h x + c l_j v: no cancellation in this form.
        h = (l - v + c * v) / 2
        gap = h**2 - c * l * v
        real = (gap > 0) & (h > 0)
        excess = np.divide(c * l * v, h + np.sqrt(abs(gap)), out=h.copy(), where=real)
        new = s + np.minimum(excess, l - v).sum(axis=-1, keepdims=True) / (N - M)
        # Terms inside the bulk fall as v rises. If they are many, whole steps swing ever wider.
        inside = np.count_nonzero(~real | (excess > l - v), axis=-1, keepdims=True)
        new += (v - new) * inside / (N - M + inside)
        # Each replication stops on its own, so that its value does not depend on its batch.
        has_moved = abs(new - v) > _TOLERANCE * v
        v = np.where(moving, new, v)
        moving = moving & has_moved
        if not moving.any():
            break
    return (v * unit)[..., 0]


@NOISE_ESTIMATORS.register(source="Ulfarsson & Solo 2008", assumes="white noise; N below 2T")
def ulfarsson_solo(spectrum: Spectrum, n_factors: int) -> Floats:
    """median(l_{M+1}, ..., l_N) over the median of the Marchenko-Pastur law of ratio c.

    Both count the zeros that arise for c > 1, so the ratio is undefined from c = 2 on.
    """
    require_eigenvalues(spectrum, n_factors, name="n_factors")
    N = spectrum.N
    M = n_factors
    c = spectrum.ratio
    lower = M + (N - M) // 2
    upper = M + (N - M - 1) // 2
    if upper >= spectrum.size or c >= 2:
        raise NotApplicableError(
            f"With N={N}, T={spectrum.T} and {M} factors, the median of the remaining eigenvalues "
            "or of their law is zero; ulfarsson_solo needs N below 2T."
        )
    l = spectrum.eigenvalues
    middle = (l[..., upper] + (l[..., lower] if lower < spectrum.size else 0)) / 2
    return middle / marchenko_pastur.median(c)


@NOISE_ESTIMATORS.register(
    source="Johnstone & Lu 2009", assumes="white noise; factors that load on few series"
)
def median(variances: Floats) -> Floats:
    """The median over series of the sample variance.

    The variances divide by T - 1, as the paper's tables do; the paper's text divides by T.
    """
    return np.median(variances, axis=-1)
