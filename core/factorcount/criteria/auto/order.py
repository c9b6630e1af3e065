"""Step 2: whether the rows are periods in time order, or people or samples in no order."""

import numpy as np

from factorcount.criteria.auto.degenerate import Reduced
from factorcount.spectrum import Floats, Panel, column_squares, leading_vectors

COMPONENTS = 20  # whose paths are looked at
LAGS = 4  # over which turbulence must persist
LEVEL = 0.001  # of each test
# Autocorrelations. People who are only sorted by school or by date show less.
MATERIAL = 0.1
MATERIAL_IN_ONE = 0.3


def shows_order(reduced: Reduced) -> bool:
    """Whether neighbouring rows are alike, in their values or in their turbulence.

    The likeness must be both significant and material.
    """
    return _components_persist(reduced) or _turbulence_persists(reduced.panel)


def paths_of_components(X: Panel, matrix: Panel, l: Floats, k: int) -> Panel:
    """The first k principal components of X (T x k), each of length 1. `matrix` is its `gram`."""
    vectors = leading_vectors(matrix, l, k)
    paths = vectors if X.shape[1] > len(X) else X @ vectors
    return paths / np.sqrt(column_squares(paths))


def _components_persist(reduced: Reduced) -> bool:
    """Whether the leading components follow their own last values, or one follows another's.

    The first is Box and Pierce's test, and the second Bonferroni's.
    """
    from scipy.special import chdtri  # slow to import

    T = len(reduced.panel)
    count = min(COMPONENTS, len(reduced.l))
    paths = paths_of_components(reduced.panel, reduced.matrix, reduced.l, count)
    squares = abs(paths[1:].conj().T @ paths[:-1]) ** 2
    own = squares.diagonal().mean()
    all_do = own > max(chdtri(count, LEVEL) / count / T, 1 / T + MATERIAL**2)
    one_does = squares.max() > max(chdtri(1, LEVEL / count**2) / T, MATERIAL_IN_ONE**2)
    return bool(all_do or one_does)


def _turbulence_persists(X: Panel) -> bool:
    """The same for the ranks of the rows' lengths. Asset returns show their order only here."""
    from scipy.special import ndtri  # slow to import

    T = len(X)
    ranks = column_squares(X.T).argsort(stable=True).argsort() - (T - 1) / 2
    rho = np.mean([ranks[lag:] @ ranks[:-lag] for lag in range(1, LAGS + 1)]) / (ranks @ ranks)
    return bool(rho > max(ndtri(1 - LEVEL) / (LAGS * T) ** 0.5, MATERIAL))
