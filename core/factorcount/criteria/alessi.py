"""The criterion of Alessi, Barigozzi and Capasso (2010), Statistics & Probability Letters 80."""

from collections.abc import Iterator

import numpy as np

from factorcount.criteria.bai_ng import residual_variances
from factorcount.criteria.counting import rank_or
from factorcount.criteria.options import Seed, check_number, check_whole, generator
from factorcount.criteria.penalties import g1
from factorcount.errors import NotApplicableError
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Floats, Panel, Spectrum, as_floating, gram


@CRITERIA.register(
    source="Alessi, Barigozzi & Capasso 2010",
    assumes="factors that show in every sub-panel; max_factors above their number",
    slow=True,
)
def abc(
    spectrum: Spectrum,
    panel: Panel,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    subpanels: int = 10,
    smallest: float = 0.75,
    max_constant: float = 3.0,
    min_width: float = 0.05,
    rng: Seed = 0,
) -> Counts:
    """Minimise ln V(m) + c m g1, with c tuned for stability (Alessi, Barigozzi and Capasso 2010).

    The series are shuffled, and `subpanels` nested sub-panels hold from the share `smallest` of
    them to all. For c near 0 every sub-panel answers `max_factors`. The count is that of the next
    range of c, below `max_constant` and wider than `min_width`, over which they all agree; it is
    `max_factors` if there is none. The ranges are found exactly, not on a grid.
    """
    check_whole("subpanels", subpanels, least=2)
    check_number("smallest", smallest, below=1)
    check_number("max_constant", max_constant)
    check_number("min_width", min_width, below=max_constant, zero=True)
    require_eigenvalues(spectrum, max_factors)
    N = spectrum.N
    K = max_factors
    sizes = np.unique(np.linspace(int(smallest * N), N, subpanels).round().astype(int)).tolist()
    if sizes[0] <= K:
        raise NotApplicableError(
            f"max_factors={K} needs {K + 1} series in the smallest sub-panel of abc, "
            f"but with N={N} it has {sizes[0]}."
        )
    shuffled = as_floating(panel)[:, generator(rng).permutation(N)]

    spectra = [*_nested(shuffled, sizes[:-1], spectrum.demeaned), spectrum]
    low, high = _agreeing_constants(spectra, K, max_constant)
    stable = np.flatnonzero(high[:K] > low[:K] + min_width)
    return rank_or(stable[-1] if stable.size else K, spectrum, K)


def _agreeing_constants(
    spectra: list[Spectrum], K: int, max_constant: float
) -> tuple[Floats, Floats]:
    """For each count from 0 to K, the least and the greatest c at which all sub-panels give it.

    A count m beats a larger one, k, once c exceeds (ln V(m) - ln V(k)) / ((k - m) g1).
    """
    m, k = np.triu_indices(K + 1, 1)
    low = np.zeros(K + 1)
    high = np.full(K + 1, float(max_constant))
    for part in spectra:
        log_V = np.log(np.maximum(residual_variances(part, K), np.finfo(float).tiny))
        # g1 is not positive on the very smallest panels, where no c makes m win.
        g = g1(part.N, part.T)
        switch = (log_V[m] - log_V[k]) / ((k - m) * g) if g > 0 else np.inf
        np.maximum.at(low, m, switch)
        np.minimum.at(high, k, switch)
    return low, high


def _nested(X: Panel, sizes: list[int], demeaned: bool) -> Iterator[Spectrum]:
    """The spectrum of the first n series for each n in `sizes`, for one matrix product in all."""
    T, N = X.shape
    if N <= T:
        matrix = gram(X)
        for n in sizes:
            yield Spectrum.from_gram(matrix[:n, :n], n, T, demeaned=demeaned)
    else:
        matrix = np.zeros((T, T), dtype=X.dtype)
        for start, n in zip([0, *sizes], sizes, strict=False):
            matrix += X[:, start:n] @ X[:, start:n].conj().T
            yield Spectrum.from_gram(matrix, n, T, demeaned=demeaned)
