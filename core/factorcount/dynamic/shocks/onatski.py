"""The test of Onatski (2009), Econometrica 77, 1447-1479."""

from functools import lru_cache

import numpy as np

from factorcount.criteria.options import check_number, check_whole
from factorcount.dynamic.density import Density
from factorcount.errors import NotApplicableError
from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.registry import SHOCK_CRITERIA
from factorcount.spectrum import Floats, gram

# Onatski's Table I at 5%. Other levels and larger caps are simulated, which takes seconds.
PUBLISHED = (4.52, 5.73, 6.46, 7.01, 7.50, 7.95, 8.29, 8.59)
_DRAWS = 10_000
_SIZE = 1000
_ROWS = 160  # the top eigenvectors vanish long before the last row


@SHOCK_CRITERIA.register(
    source="Onatski 2009",
    assumes="shocks that show at low frequencies; many more series than sqrt(T)",
    scale_free=True,
)
def onatski_test(
    density: Density, max_factors: int = DEFAULT_MAX_FACTORS, *, level: float = 0.05
) -> int:
    """The first k that is not rejected against k < q <= `max_factors` (Onatski 2009).

    It rejects for large R = max over k < i <= max_factors of (g_i - g_{i+1}) / (g_{i+1} - g_{i+2}).
    g are the eigenvalues of the Gram matrix of the Fourier transforms at 2 pi s / T, for s = 4 to
    3.3 sqrt T + 3. Under the null, R has its law among the top eigenvalues of a GUE matrix.
    """
    check_whole("max_factors", max_factors, least=0)
    check_number("level", level, below=1)
    T = len(density.transforms)
    K = max_factors
    highest = min(int(3.3 * T**0.5) + 3, (T - 1) // 2)  # the frequency must stay below pi
    rows = density.transforms[4 : highest + 1]
    if min(rows.shape) < K + 2:
        raise NotApplicableError(f"max_factors={K} needs {K + 2} series and as many frequencies.")
    ratios = gap_ratios(np.linalg.eigvalsh(gram(rows))[::-1][: K + 2])
    bounds = PUBLISHED if level == 0.05 and len(PUBLISHED) >= K else critical_values(K, level)
    for k in range(K):
        if ratios[k:].max() <= bounds[K - k - 1]:
            return k
    return K


def gap_ratios(g: Floats) -> Floats:
    gaps = np.maximum(-np.diff(g, axis=-1), 1e-13 * abs(g[..., :1]))
    return gaps[..., :-1] / gaps[..., 1:]


@lru_cache(maxsize=32)
def critical_values(K: int, level: float) -> Floats:
    """The upper `level` points of R over 1..K ratios, from the GUE's tridiagonal model."""
    from scipy.linalg.lapack import dsterf  # slow to import

    rng = np.random.default_rng(0)
    rows = min(max(_ROWS, 20 * K), _SIZE)
    diagonals = rng.standard_normal((_DRAWS, rows))
    sides = np.sqrt(rng.chisquare(2 * (_SIZE - np.arange(1, rows)), (_DRAWS, rows - 1)) / 2)
    top = np.array([dsterf(d, e)[0][::-1][: K + 2] for d, e in zip(diagonals, sides, strict=True)])
    return np.quantile(np.maximum.accumulate(gap_ratios(top), axis=1), 1 - level, axis=0)
