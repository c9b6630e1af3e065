"""Tests of one eigenvalue after another against white noise."""

from functools import lru_cache

import numpy as np

from factorcount import tracy_widom
from factorcount.criteria.counting import gaps, rank_or
from factorcount.criteria.options import check_number, check_whole
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.noise.white import kritchman_nadler
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Spectrum


@CRITERIA.register(
    source="Kritchman & Nadler 2008",
    assumes="white noise of one variance, with light tails; weak factors allowed",
)
def kn(
    spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS, *, level: float = 0.005
) -> Counts:
    """Accept factor m while l_m > v(m) b(N - m, T) (Kritchman and Nadler 2008).

    v(m) is their noise variance for m spikes, and b the Tracy-Widom bound that the largest
    eigenvalue of unit white noise of that size exceeds with probability `level`.
    """
    check_number("level", level, below=1)
    require_eigenvalues(spectrum, max_factors)
    N = spectrum.N
    T = spectrum.dof
    l = spectrum.eigenvalues
    counts = np.zeros(l.shape[:-1], dtype=np.intp)
    for m in range(1, max_factors + 1):
        b = tracy_widom.bound(N - m, T, level, is_complex=spectrum.is_complex)
        accepted = (counts == m - 1) & (l[..., m - 1] > kritchman_nadler(spectrum, m) * b)
        if not accepted.any():
            break
        counts += accepted
    return rank_or(counts, spectrum, max_factors)


@CRITERIA.register(
    source="Passemier & Yao 2012; Passemier & Yao 2014",
    assumes="white noise of one variance; factors whose strengths differ",
)
def py(
    spectrum: Spectrum,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    level: float = 0.02,
    draws: int = 1000,
) -> Counts:
    """The first m after which two consecutive gaps are at most v(m) d (Passemier and Yao 2012).

    The gaps are l_{m+1} - l_{m+2} and l_{m+2} - l_{m+3}, and v(m) is Kritchman and Nadler's noise
    variance for m spikes. The top gap of unit white noise of this size exceeds d with probability
    `level`, as in their calibration of 2014. d comes from `draws` simulated spectra, which are the
    same in every call.
    """
    check_number("level", level, below=1)
    check_whole("draws", draws, least=int(np.ceil(1 / level)))
    require_eigenvalues(spectrum, max_factors, spare=2)
    d = null_gap(spectrum.N, spectrum.dof, spectrum.is_complex, level, draws)
    gap = gaps(spectrum, max_factors + 1)
    counts = np.zeros(gap.shape[:-1], dtype=np.intp)
    for m in range(max_factors):
        wide = gap[..., m : m + 2].max(axis=-1) > kritchman_nadler(spectrum, m) * d
        accepted = (counts == m) & wide
        if not accepted.any():
            break
        counts += accepted
    return rank_or(counts, spectrum, max_factors)


@lru_cache(maxsize=1024)
def null_gap(N: int, dof: int, is_complex: bool, level: float, draws: int) -> float:
    """The upper `level` point of l_1 - l_2 in Gaussian white noise of variance 1.

    A Wishart matrix has the eigenvalues of B B', with B bidiagonal and its entries chi-distributed
    (Dumitriu and Edelman 2002). The top eigenvectors vanish past row 10 n^(1/3), so B stops there.
    """
    from scipy.linalg.lapack import dsterf  # slow to import, and few calls need it

    n = min(N, dof)
    beta = 2 if is_complex else 1
    i = np.arange(min(n, int(10 * n ** (1 / 3))))
    rng = np.random.default_rng(0)
    a2 = rng.chisquare(beta * (max(N, dof) - i), (draws, len(i)))
    b2 = rng.chisquare(beta * (n - i[1:]), (draws, len(i) - 1))
    diagonals = a2 + np.pad(b2, ((0, 0), (1, 0)))
    sides = np.sqrt(a2[:, :-1] * b2)
    top = np.array([dsterf(d, e)[0][-2:] for d, e in zip(diagonals, sides, strict=True)])
    return float(np.quantile(top[:, 1] - top[:, 0], 1 - level)) / (beta * dof)
