"""The edge distribution criterion of Onatski (2010), Review of Economics and Statistics 92."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from factorcount.criteria.counting import gaps, last, rank_or
from factorcount.criteria.options import check_number, check_whole
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Spectrum


@CRITERIA.register(
    source="Onatski 2010",
    assumes="noise eigenvalues that cluster at an edge; weak factors and correlated noise allowed",
)
def ed(
    spectrum: Spectrum,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    window: int = 5,
    multiple: float = 2.0,
) -> Counts:
    """The last m with l_m - l_{m+1} >= delta, calibrated on the edge of the noise (Onatski 2010).

    From j = max_factors + 1: regress l_j, l_{j+1}, ... (`window` of them) on a constant and
    (j-1)^(2/3), j^(2/3), ...; delta is `multiple` times the absolute slope. Set j to the count
    plus 1, and repeat until stable. Should the counts cycle, the smallest of the cycle is taken.
    """
    check_whole("window", window, least=2)
    check_number("multiple", multiple)
    require_eigenvalues(spectrum, max_factors, spare=window)
    K = max_factors

    # One step of the iteration, from each of j = 1..K+1 at once.
    x = sliding_window_view(np.arange(K + window) ** (2 / 3), window)
    y = sliding_window_view(spectrum.eigenvalues[..., : K + window], window, axis=-1)
    x = x - x.mean(axis=-1, keepdims=True)
    delta = multiple * abs((x * y).sum(axis=-1) / (x * x).sum(axis=-1))
    gap = gaps(spectrum, K)[..., None, :]
    step = last((gap >= delta[..., None]) & (gap > 0))

    # K steps reach the fixed point or the cycle, and K more go round it.
    path = [np.full((*step.shape[:-1], 1), K)]
    for _ in range(2 * K):
        path.append(np.take_along_axis(step, path[-1], axis=-1))
    return rank_or(np.min(path[K:], axis=0)[..., 0], spectrum, K)
