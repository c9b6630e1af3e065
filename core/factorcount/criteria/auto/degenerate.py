"""Step 1: leave out what carries no noise of its own: constants, copies, totals, stale periods."""

from dataclasses import dataclass, replace

import numpy as np

from factorcount.criteria.auto.constants import EXACT_RANK_SHARE, FAINTEST
from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.spectrum import Counts, Floats, Panel, column_squares, gram, leading_vectors
from factorcount.standardizing import standardized

ZERO = 1e-11  # eigenvalues of the correlation matrix below this are rounding error
NEGLIGIBLE = 1e-7  # and noise below this is too faint to model


@dataclass(frozen=True)
class Reduced:
    """A panel of unit-length series, none of them a combination of the others.

    Attributes
    ----------
    rows : the positions of its rows in the caller's panel.
    dof : the number of free rows.
    matrix, l : a multiple of the panel's `gram`, and the eigenvalues of the `gram` itself.
    ordered : whether the rows are in time order.
    """

    panel: Panel
    rows: Counts
    dof: int
    matrix: Panel
    l: Floats
    demeaned: bool
    ordered: bool = True

    def residuals(self, k: int) -> Panel:
        """What the first k principal components leave of the panel."""
        paths = paths_of_components(self.panel, self.matrix, self.l, k)
        return self.panel - paths @ (paths.conj().T @ self.panel)


@dataclass(frozen=True)
class Noiseless:
    """A panel whose series are exact combinations of a few factors."""

    l: Floats  # the positive eigenvalues


def reduce_panel(
    X: Panel, demeaned: bool, ordered: bool | None, known: tuple[Panel, Floats] | None
) -> Reduced | Noiseless:
    """Standardise the series and leave out those that add nothing.

    `known` holds `matrix` and `l` for the whole panel, if they are at hand.
    """
    shape = X.shape
    rows = _fresh_rows(X, ordered)
    dof = len(rows) - demeaned
    X = _unit_series(X if len(rows) == len(X) else X[rows], demeaned)
    if not X.shape[1]:
        return Noiseless(np.zeros(0))
    order = _distinct(X)
    are_mostly_copies = len(order) <= min(DEFAULT_MAX_FACTORS, X.shape[1] / 3)
    X = X.take(order, axis=1)
    N = X.shape[1]
    if N == 1 or dof == 1:
        return Noiseless(np.ones(1))

    if known is not None and X.shape == shape:
        matrix = known[0] if len(X) < N else known[0][np.ix_(order, order)]
        l = known[1].clip(ZERO)
    else:
        matrix, l = _decomposed(X, dof)
    if are_mostly_copies and len(l) < dof:
        return Noiseless(l[l > NEGLIGIBLE])
    cliff = int((l[:-1] / l[1:]).argmax()) + 1
    if l[cliff] < NEGLIGIBLE and has_no_noise(X, l[:cliff], demeaned):
        return Noiseless(l[:cliff])

    return _of_full_rank(Reduced(X, rows, dof, matrix, l, demeaned))


def _of_full_rank(reduced: Reduced) -> Reduced:
    """Leave out the series that combine others. If it is rows that do, lower `dof` instead."""
    X = reduced.panel
    rank = int(np.count_nonzero(reduced.l > ZERO))
    if rank == len(reduced.l):
        return reduced
    if rank >= count_distinct_rows(X) - reduced.demeaned:
        return replace(reduced, dof=rank, l=reduced.l[:rank])
    X = X[:, _independent(X, rank)]
    matrix, l = _decomposed(X, reduced.dof)
    return replace(reduced, panel=X, matrix=matrix, l=l)


def has_no_noise(X: Panel, l: Floats, demeaned: bool) -> bool:
    """Whether a panel with only these positive eigenvalues has that many factors and nothing else.

    Rank is also lost where periods repeat, or where a curve is interpolated from noisy knots.
    Then the rank is high, and the last components are faint.
    """
    rank = len(l)
    full_rank = min(X.shape[1], count_distinct_rows(X) - demeaned)
    if rank > max(EXACT_RANK_SHARE * full_rank, 1):
        return False
    return rank <= DEFAULT_MAX_FACTORS or bool(l[-1] > FAINTEST * l.mean())


def paths_of_components(X: Panel, matrix: Panel, l: Floats, k: int) -> Panel:
    """The first k principal components of X (T x k), each of length 1. `matrix` is its `gram`."""
    vectors = leading_vectors(matrix, l, k)
    paths = vectors if X.shape[1] > len(X) else X @ vectors
    return paths / np.sqrt(column_squares(paths))


def all_components(X: Panel, k: int) -> tuple[Floats, Panel]:
    """All the eigenvalues of X's `gram`, and its first k principal components, of length 1."""
    l, vectors = np.linalg.eigh(gram(X))
    vectors = vectors[:, : -k - 1 : -1]
    paths = vectors if X.shape[1] > len(X) else X @ vectors
    return l[::-1].clip(ZERO), paths / np.sqrt(column_squares(paths) + ZERO**2)


def count_distinct_rows(X: Panel) -> int:
    return len({row.tobytes() for row in X})


def _fresh_rows(X: Panel, ordered: bool | None) -> Counts:
    """The rows that do not just repeat the last, as a holiday does. People may answer alike."""
    is_stale = np.append(False, (X[1:] == X[:-1]).all(axis=1))
    if ordered is None and is_stale.any():
        repeats = np.unique(X, axis=0, return_counts=True)[1]
        by_chance = (repeats * (repeats - 1)).sum() / len(X)
        ordered = is_stale.sum() > by_chance + 3 * by_chance**0.5
    return np.flatnonzero(~is_stale) if ordered else np.arange(len(X))


def _unit_series(X: Panel, demeaned: bool) -> Panel:
    """The series that vary, each of length 1."""
    level = X[0] if demeaned else 0
    varies = np.any(level != X, axis=0)
    Z = standardized(X if varies.all() else X[:, varies], demean=demeaned)[0]
    Z /= np.sqrt(column_squares(Z))
    return Z


def _decomposed(X: Panel, dof: int) -> tuple[Panel, Floats]:
    matrix = gram(X)
    return matrix, np.linalg.eigvalsh(matrix)[::-1][: min(X.shape[1], dof)].clip(ZERO)


def _distinct(X: Panel) -> Counts:
    """One of each set of proportional series, sorted in a way that ignores order, sign and unit."""
    # Each row gets a fixed, irregular weight by the rank of its length, wherever it stands.
    ranks = column_squares(X.T).round(9).argsort(stable=True).argsort() + 1
    probes = np.sin(np.outer([1, 2**0.5], ranks**2))
    key = abs(probes @ X).sum(axis=0)
    order = np.argsort(key)
    tied = np.flatnonzero(np.diff(key[order]) < ZERO**0.5)
    overlap = abs(np.einsum("ti,ti->i", X[:, order[tied]].conj(), X[:, order[tied + 1]]))
    return np.delete(order, tied[overlap > 1 - ZERO])


def _independent(X: Panel, rank: int) -> Counts:
    """`rank` series that span the panel. Pivoting leaves out a total before its parts."""
    from scipy.linalg import qr  # slow to import, and seldom needed

    directions = np.linalg.svd(X, full_matrices=False)[2][:rank]
    return np.sort(qr(directions, mode="r", pivoting=True)[1][:rank])
