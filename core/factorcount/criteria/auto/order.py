"""Step 2: whether the rows are periods in time order, or people or samples in no order."""

from dataclasses import replace

import numpy as np

from factorcount.criteria.auto.constants import (
    MATERIAL,
    MATERIAL_IN_ONE,
    ORDER_COMPONENTS,
    ORDER_LAGS,
    ORDER_LEVEL,
)
from factorcount.criteria.auto.degenerate import (
    Noiseless,
    Reduced,
    all_components,
    paths_of_components,
    reduce_panel,
)
from factorcount.criteria.auto.over_time import SAMPLE, TINY
from factorcount.spectrum import Floats, Panel, column_squares
from factorcount.standardizing import standardized


def in_order(
    X: Panel, demeaned: bool, ordered: bool | None, known: tuple[Panel, Floats] | None = None
) -> Reduced | Noiseless:
    """Step 1's panel, which says whether its rows have an order: as given, or as they show."""
    if ordered is None and are_sorted_by_score(X):
        ordered = False
    reduced = reduce_panel(X, demeaned, ordered, known)
    if isinstance(reduced, Noiseless):
        return reduced
    if ordered is None:
        has_stale_periods = len(reduced.rows) < len(X)
        ordered = has_stale_periods or _shows_order(reduced)
    return replace(reduced, ordered=ordered)


def are_sorted_by_score(X: Panel) -> bool:
    """Whether neighbouring rows are alike only because they are sorted by a bell-shaped score.

    The series then follow that score's quantiles more closely than a line. And once the score and
    a smooth function of the quantiles are taken out, nothing that is left persists.
    """
    from scipy.special import chdtri, ndtri  # slow to import

    T = len(X)
    X = X[:, :: X.shape[1] // SAMPLE + 1]
    X = X[:, (X[0] != X).any(axis=0)]
    if X.shape[1] < 2 or T <= 2 * ORDER_COMPONENTS:
        return False
    Z = standardized(X)[0]
    Z /= np.sqrt(column_squares(Z))
    line = (np.arange(T) + 0.5) / T - 0.5
    quantiles = ndtri(line + 0.5)
    on_line, on_quantiles = (np.mean(abs(x @ Z) ** 2) / (x @ x) for x in (line, quantiles))
    if on_quantiles <= max(on_line, chdtri(1, ORDER_LEVEL) / T):
        return False
    score = Z @ (Z.conj().T @ quantiles)
    sorting = np.linalg.qr(np.column_stack([np.vander(quantiles, 6), score]))[0]
    rest = Z - sorting @ (sorting.conj().T @ Z)
    rest /= np.sqrt(column_squares(rest) + TINY)
    return not _paths_persist(all_components(rest, min(ORDER_COMPONENTS, X.shape[1] - 1))[1])


def _shows_order(reduced: Reduced) -> bool:
    """Whether neighbouring rows are alike, in their values or in their turbulence.

    The likeness must be both significant and material.
    """
    count = min(ORDER_COMPONENTS, len(reduced.l))
    if len(reduced.l) > SAMPLE:  # some of the series are enough, and spare a large decomposition
        paths = all_components(reduced.panel[:, :SAMPLE], count)[1]
    else:
        paths = paths_of_components(reduced.panel, reduced.matrix, reduced.l, count)
    return _paths_persist(paths) or _turbulence_persists(reduced.panel)


def _paths_persist(paths: Panel) -> bool:
    """Whether the leading components follow their own last values, or one follows another's.

    The first is Box and Pierce's test, and the second Bonferroni's.
    """
    from scipy.special import chdtri  # slow to import

    T, count = paths.shape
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
