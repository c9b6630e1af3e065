"""Wang and Jiang's (arXiv 2203.14236) criteria: Bai and Ng's, with a corrected noise variance."""

from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from factorcount.criteria.bai_ng import penalised
from factorcount.criteria.penalties import Penalty, g1, g2, g3
from factorcount.errors import unknown
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.noise.wang_jiang import corrected
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Floats, Spectrum

SpikeRule = Literal["strong", "estimated"]

_register = partial(
    CRITERIA.register,
    source="Wang & Jiang 2022",
    assumes="strong factors; noise uncorrelated over time, with a few distinct variances",
)


def pc_star_curve(
    spectrum: Spectrum,
    max_factors: int,
    g: Penalty,
    spikes: SpikeRule = "strong",
    bulk: ArrayLike | None = None,
    weights: ArrayLike | None = None,
) -> Floats:
    """PC*(m) = v(m) + m v(m0) g(N, T) for m = 0..m0, where m0 is `max_factors`.

    v(m) is the `corrected` noise variance for m spikes. With strong factors it is proportional to
    s(m) (1 + c m / (N - m)), so `bulk` and `weights` matter only for ``spikes="estimated"``.
    """
    require_eigenvalues(spectrum, max_factors)
    if not isinstance(spikes, str):
        raise unknown("spikes", spikes, ["strong", "estimated"])
    v = [
        corrected(spectrum, m, spikes=spikes, bulk=bulk, weights=weights)
        for m in range(max_factors + 1)
    ]
    return penalised(np.stack(v, axis=-1), g(spectrum.N, spectrum.T))


@_register(curve=partial(pc_star_curve, g=g1))
def pc_star_p1(
    spectrum: Spectrum,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    spikes: SpikeRule = "strong",
    bulk: ArrayLike | None = None,
    weights: ArrayLike | None = None,
) -> Counts:
    """Minimise v(m) + m v(m0) g1 (Wang and Jiang, Theorem 1); see `pc_star_curve`."""
    return pc_star_curve(spectrum, max_factors, g1, spikes, bulk, weights).argmin(axis=-1)


@_register(curve=partial(pc_star_curve, g=g2))
def pc_star_p2(
    spectrum: Spectrum,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    spikes: SpikeRule = "strong",
    bulk: ArrayLike | None = None,
    weights: ArrayLike | None = None,
) -> Counts:
    """Minimise v(m) + m v(m0) g2 (Wang and Jiang, Theorem 1); see `pc_star_curve`."""
    return pc_star_curve(spectrum, max_factors, g2, spikes, bulk, weights).argmin(axis=-1)


@_register(curve=partial(pc_star_curve, g=g3))
def pc_star_p3(
    spectrum: Spectrum,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    spikes: SpikeRule = "strong",
    bulk: ArrayLike | None = None,
    weights: ArrayLike | None = None,
) -> Counts:
    """Minimise v(m) + m v(m0) g3 (Wang and Jiang, Theorem 1); see `pc_star_curve`."""
    return pc_star_curve(spectrum, max_factors, g3, spikes, bulk, weights).argmin(axis=-1)
