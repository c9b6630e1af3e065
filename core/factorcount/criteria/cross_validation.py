"""Twice K-fold cross-validation: Wei and Chen (2020), Economics Letters 191, 109149."""

from math import ceil

import numpy as np

from factorcount.criteria.counting import rank_or
from factorcount.criteria.options import check_whole
from factorcount.errors import NotApplicableError
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Floats, Panel, Spectrum, as_floating, gram


@CRITERIA.register(
    source="Wei & Chen 2020",
    assumes="noise that is independent between blocks of neighbouring series or periods",
    slow=True,
)
def wei_chen(
    spectrum: Spectrum, panel: Panel, max_factors: int = DEFAULT_MAX_FACTORS, *, folds: int = 5
) -> Counts:
    """Minimise the squared error on held-out blocks (Wei and Chen 2020).

    The series and the periods are each cut into `folds` runs. For each block, m factors come from
    the series outside it, and its series' loadings from the periods outside it. m may be 0.
    """
    check_whole("folds", folds, least=2)
    require_eigenvalues(spectrum, max_factors)
    X = as_floating(panel)
    outside_a_fold = min(n - ceil(n / folds) for n in X.shape)
    if min(X.shape) < folds or outside_a_fold <= max_factors:
        raise NotApplicableError(
            f"wei_chen needs {folds} series and periods, and more than max_factors={max_factors} "
            f"of each outside a fold; this panel has N={spectrum.N} and T={spectrum.T}."
        )
    if np.count_nonzero(spectrum.eigenvalues) <= max_factors:
        return rank_or(0, spectrum, max_factors)
    return held_out_errors(X, max_factors, folds).argmin(axis=-1)


def held_out_errors(X: Panel, K: int, folds: int) -> Floats:
    """The summed squared error with 0..K factors."""
    T, N = X.shape
    errors = np.zeros(K + 1)
    for series in np.array_split(np.arange(N), folds):
        others = np.delete(X, series, axis=1)
        F = np.linalg.eigh(gram(others))[1][:, ::-1][:, :K]
        F = F if others.shape[1] > T else np.linalg.qr(others @ F)[0]
        for periods in np.array_split(np.arange(T), folds):
            # With the other periods' factors made orthonormal in turn, the K fits are nested.
            Q, R = np.linalg.qr(np.delete(F, periods, axis=0))
            loadings = Q.conj().T @ np.delete(X[:, series], periods, axis=0)
            terms = (F[periods] @ np.linalg.pinv(R)).T[:, :, None] * loadings[:, None, :]
            block = X[np.ix_(periods, series)]
            errors[0] += np.sum(abs(block) ** 2)
            errors[1:] += np.sum(abs(block - terms.cumsum(axis=0)) ** 2, axis=(1, 2))
    return errors
