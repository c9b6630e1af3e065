"""Ratios on the spatial Kendall matrix: Yu, He and Zhang (2019), J. Multivariate Analysis 174."""

from functools import partial

import numpy as np

from factorcount.criteria.ahn_horenstein import er
from factorcount.criteria.counting import rank_or
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Panel, Spectrum, as_floating, column_squares

_CHUNK = 512  # periods handled at a time, so that no T x T matrix is formed

_register = partial(
    CRITERIA.register,
    source="Yu, He & Zhang 2019",
    assumes="strong factors of similar strength; elliptical tails, however heavy",
    slow=True,
)


@_register()
def mker(spectrum: Spectrum, panel: Panel, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Maximise k_m / k_{m+1}, the eigenvalues of `kendall` (Yu, He and Zhang 2019).

    The mock eigenvalue of `er` lets it answer 0.
    """
    require_eigenvalues(spectrum, max_factors)
    return rank_or(er(kendall(spectrum, panel), max_factors), spectrum, max_factors)


@_register()
def mktcr(spectrum: Spectrum, panel: Panel, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Maximise ln(1 + k_m / V(m-1)) / ln(1 + k_{m+1} / V(m)) (Yu, He and Zhang 2019).

    k are the eigenvalues of `kendall` and V(m) = k_{m+1} + k_{m+2} + ... The mock eigenvalue of
    `er` lets it answer 0.
    """
    require_eigenvalues(spectrum, max_factors)
    k = kendall(spectrum, panel)
    mock = k.tails[0] / np.log(max(min(k.N, k.T), 2))
    values = np.append(mock, k.eigenvalues[: max_factors + 1]).clip(1e-150)
    V = np.append(mock + k.tails[0], k.tails[: max_factors + 1]).clip(1e-150)
    growth = np.log1p(values / V)
    return rank_or((growth[:-1] / growth[1:]).argmax(), spectrum, max_factors)


def kendall(spectrum: Spectrum, panel: Panel) -> Spectrum:
    """The spectrum of the mean of d d' / d'd over pairs of periods, where d is their difference.

    That is X' (diag(W 1) - W) X over the number of pairs, with W_st = 1 / |x_s - x_t|^2.
    """
    X = as_floating(panel)
    X = X - X.mean(axis=0)
    T, N = X.shape
    if N > T:  # a rotation of the series leaves T of them
        X = np.transpose(np.linalg.qr(X.T, mode="r"))
    norms = column_squares(X.T)
    matrix = np.zeros((X.shape[1],) * 2, X.dtype)
    for start in range(0, T, _CHUNK):
        rows = slice(start, start + _CHUNK)
        both = norms[rows, None] + norms
        squares = both - 2 * (X[rows] @ X.conj().T).real
        W = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 1e-10 * both)
        matrix += X[rows].conj().T @ (W.sum(axis=1)[:, None] * X[rows] - W @ X)
    return Spectrum.from_gram(matrix * 2 / T, N, T, demeaned=True)
