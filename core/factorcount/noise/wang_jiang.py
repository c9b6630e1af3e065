"""The noise variance of Wang and Jiang (arXiv 2203.14236), before and after their correction."""

from numpy.typing import ArrayLike

from factorcount.limits import require_eigenvalues
from factorcount.noise.population import PopulationBulk, Spikes, resolve_spikes
from factorcount.registry import NOISE_ESTIMATORS
from factorcount.spectrum import Floats, Spectrum


@NOISE_ESTIMATORS.register(
    source="Wang & Jiang 2022",
    assumes="known spikes and bulk (simulations give it the true ones), or strong factors",
)
def corrected(
    spectrum: Spectrum,
    n_factors: int,
    *,
    spikes: Spikes = None,
    bulk: ArrayLike | None = None,
    weights: ArrayLike | None = None,
) -> Floats:
    """mle + (b - mu_x) / ((N - M) rbar), the paper's Proposition 1.

    b = c mle sum_k sum_i alpha_k r_i w_i / (alpha_k - r_i), and mu_x is zero: its integrands fall
    like 1/z^2 outside the spectrum, so both contour integrals vanish.
    """
    N = spectrum.N
    M = n_factors
    c = spectrum.ratio
    first = mle(spectrum, M, bulk=bulk, weights=weights)
    H = PopulationBulk.of(bulk, weights)
    alpha = resolve_spikes(spikes, spectrum, M, H)
    b = c * first * H.pull(alpha).sum(axis=-1)
    return first + b / ((N - M) * H.mean)


@NOISE_ESTIMATORS.register(
    source="Wang & Jiang 2022",
    assumes="T far above N; a known bulk (simulations give it the true one)",
)
def mle(
    spectrum: Spectrum,
    n_factors: int,
    *,
    bulk: ArrayLike | None = None,
    weights: ArrayLike | None = None,
) -> Floats:
    """s(M) / rbar: the mean of the eigenvalues after the first M, over the mean of the bulk."""
    require_eigenvalues(spectrum, n_factors, name="n_factors")
    return spectrum.residual_mean(n_factors) / PopulationBulk.of(bulk, weights).mean
