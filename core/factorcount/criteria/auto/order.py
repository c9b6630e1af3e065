"""Step 2: whether the rows are periods in time order, or people or samples in no order."""

import numpy as np

from factorcount.criteria.auto.constants import (
    MATERIAL,
    MATERIAL_IN_ONE,
    ORDER_COMPONENTS,
    ORDER_LAGS,
    ORDER_LEVEL,
)
from factorcount.criteria.auto.degenerate import Reduced, all_components, paths_of_components
from factorcount.criteria.auto.over_time import SAMPLE
from factorcount.spectrum import Panel, column_squares


def shows_order(reduced: Reduced) -> bool:
    """Whether neighbouring rows are alike, in their values or in their turbulence.

    The likeness must be both significant and material.
    """
    return _components_persist(reduced) or _turbulence_persists(reduced.panel)


def _components_persist(reduced: Reduced) -> bool:
    """Whether the leading components follow their own last values, or one follows another's.

    The first is Box and Pierce's test, and the second Bonferroni's.
    """
    from scipy.special import chdtri  # slow to import

    T = len(reduced.panel)
    count = min(ORDER_COMPONENTS, len(reduced.l))
    if len(reduced.l) > SAMPLE:  # some of the series are enough, and spare a large decomposition
        paths = all_components(reduced.panel[:, :SAMPLE], count)[1]
    else:
        paths = paths_of_components(reduced.panel, reduced.matrix, reduced.l, count)
    squares = abs(paths[1:].conj().T @ paths[:-1]) ** 2
    mean_square = squares.diagonal().mean()
    all_do = mean_square > max(chdtri(count, ORDER_LEVEL) / count / T, 1 / T + MATERIAL**2)
    one_does = squares.max() > max(chdtri(1, ORDER_LEVEL / count**2) / T, MATERIAL_IN_ONE**2)
    return bool(all_do or one_does)


def _turbulence_persists(X: Panel) -> bool:
    """The same for the ranks of the rows' lengths. Asset returns show their order only here."""
    from scipy.special import ndtri  # slow to import

    T = len(X)
    ranks = column_squares(X.T).argsort(stable=True).argsort() - (T - 1) / 2
    rho = np.mean([ranks[lag:] @ ranks[:-lag] for lag in range(1, ORDER_LAGS + 1)]) / (
        ranks @ ranks
    )
    return bool(rho > max(ndtri(1 - ORDER_LEVEL) / (ORDER_LAGS * T) ** 0.5, MATERIAL))
