"""ScreeNOT: Donoho, Gavish and Romanov (2023), Annals of Statistics 51, 122-148."""

import numpy as np

from factorcount.criteria.counting import leading, rank_or
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Floats, Spectrum

_BISECTIONS = 50


@CRITERIA.register(
    source="Donoho, Gavish & Romanov 2023",
    assumes="noise correlated over time or across series; aims at reconstruction, not at the count",
)
def screenot(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Count the singular values above the y at which y D'(y) / D(y) = -4 (Donoho et al. 2023).

    D is the D-transform of the noise's singular values, of which the top `max_factors` are imputed
    from those beneath. This threshold minimises the error of the reconstructed panel.
    """
    require_eigenvalues(spectrum, max_factors, spare=max_factors + 2)
    s = np.sqrt(spectrum.eigenvalues)
    passed = s[..., :max_factors] > threshold(
        s, max_factors, min(spectrum.ratio, 1 / spectrum.ratio)
    )
    return rank_or(leading(passed), spectrum, max_factors)


def threshold(s: Floats, K: int, gamma: float) -> Floats:
    """For singular values `s` in descending order, and the aspect ratio `gamma` <= 1."""
    rise = (1 - (np.arange(K) / max(K, 1)) ** (2 / 3)) / (2 ** (2 / 3) - 1)
    imputed = s[..., [K]] + rise * (s[..., [K]] - s[..., [2 * K]])
    noise = np.concatenate([imputed, s[..., K:]], axis=-1)
    top = noise[..., :1]
    squares = np.divide(noise, top, out=np.ones_like(noise), where=top > 0) ** 2
    # In units of the largest, the root lies between 1 and the sqrt(3) of equal singular values.
    y = np.full_like(top, 1.5)
    for step in 0.5 ** np.arange(2, _BISECTIONS):
        phi = np.mean(y / (y**2 - squares), axis=-1, keepdims=True)
        slope = -np.mean((y**2 + squares) / (y**2 - squares) ** 2, axis=-1, keepdims=True)
        other = gamma * phi + (1 - gamma) / y
        other_slope = gamma * slope - (1 - gamma) / y**2
        y += np.where(y * (slope / phi + other_slope / other) < -4, step, -step)
    return y * top
