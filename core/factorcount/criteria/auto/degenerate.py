"""Series that carry no noise of their own: constants, copies, sums of others, exact low rank."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from factorcount.spectrum import Counts, Floats, Panel, column_squares, gram

ZERO = 1e-11  # eigenvalues of the correlation matrix below this are rounding error
NEGLIGIBLE = 1e-7  # and noise below this is too faint to model
EXACT_RANK_SHARE = 2 / 3  # a rank above this share of the full one is read as a few redundancies


@dataclass(frozen=True)
class Reduced:
    """A panel of unit-length series, none of them a combination of the others.

    `dof` is the number of free periods, `l` the eigenvalues of the panel's `gram`, and `matrix` a
    multiple of that. Whitening overwrites `panel`, so as to hold one copy fewer; `original` makes
    it again.
    """

    panel: Panel
    original: Callable[[], Panel]
    dof: int
    matrix: Panel
    l: Floats


def reduce_panel(X: Panel, demeaned: bool, known: tuple[Panel, Floats] | None) -> Reduced | int:
    """Standardise the series and leave out those that add nothing; without noise, give the rank.

    `known` holds `matrix` and `l`, if they are at hand.
    """
    shape, fresh = X.shape, np.append(True, (X[1:] != X[:-1]).any(axis=1))
    source = X if fresh.all() else X[fresh]  # a stale period adds nothing either
    dof = len(source) - demeaned
    varying = np.flatnonzero((source != source[0] * demeaned).any(axis=0))
    if not varying.size:
        return 0
    X = _unit_series(source, varying, demeaned)
    X = X.take(order := _distinct(X), axis=1)
    N = X.shape[1]
    if N == 1 or dof == 1:
        return 1
    if known is not None and X.shape == shape:
        matrix, l = known[0] if len(X) < N else known[0][np.ix_(order, order)], known[1].clip(ZERO)
    else:
        l = np.linalg.eigvalsh(matrix := gram(X))[::-1][: min(N, dof)].clip(ZERO)
    cliff = int((l[:-1] / l[1:]).argmax()) + 1
    if l[cliff] < NEGLIGIBLE and cliff <= EXACT_RANK_SHARE * len(l):
        return cliff
    rank = int(np.count_nonzero(l > ZERO))
    if rank < len(l) and dof >= N:
        X, order = X[:, (kept := _independent(X, rank))], order[kept]
        l = np.linalg.eigvalsh(matrix := gram(X))[::-1].clip(ZERO)
    original = cache(lambda: _unit_series(source, varying[order], demeaned))
    return Reduced(X, original, dof if rank == len(l) else rank, matrix, l[:rank])


def _unit_series(X: Panel, columns: Counts, demeaned: bool) -> Panel:
    X = X.take(columns, axis=1)
    if demeaned:
        X -= X[0].copy()  # exact, for a series that varies only in its last digits
        X -= X.mean(axis=0)
    # Squares of extreme units would overflow.
    X /= abs(X).max(axis=0) if np.iscomplexobj(X) else np.maximum(X.max(axis=0), -X.min(axis=0))
    X /= np.sqrt(column_squares(X))
    return X


def _distinct(X: Panel) -> Counts:
    """One of each set of proportional series, sorted in a way that ignores order, sign and unit."""
    probes = np.sin(np.outer([1, 2**0.5], np.arange(1, len(X) + 1) ** 2))
    key = abs(probes @ X).sum(axis=0)
    order = np.argsort(key)
    tied = np.flatnonzero(np.diff(key[order]) < ZERO**0.5)
    overlap = abs(np.einsum("ti,ti->i", X[:, order[tied]].conj(), X[:, order[tied + 1]]))
    return np.delete(order, tied[overlap > 1 - ZERO])


def _independent(X: Panel, rank: int) -> Counts:
    """Drop, one at a time, the series that weighs most in an identity: a total before its parts."""
    null = np.linalg.eigh(gram(X))[1][:, : X.shape[1] - rank]
    dropped = []
    for _ in range(null.shape[1]):
        weight = column_squares(null.T)
        chosen = int(np.round(weight, 6).argmax())
        dropped.append(chosen)
        null = null - np.outer(null @ null[chosen].conj(), null[chosen]) / weight[chosen]
    return np.delete(np.arange(X.shape[1]), dropped)
