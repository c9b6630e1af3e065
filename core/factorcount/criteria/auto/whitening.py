"""Step 3: undo the noise's dependence: in X = F L' + B E A, fit B and A and divide them out.

Products from the left and from the right keep the rank of F L'. A filter for each series would
not: it turns one factor into several.
"""

from dataclasses import dataclass, replace

import numpy as np

from factorcount.criteria.auto import over_time
from factorcount.criteria.auto.bulk import Bulk, find_bulk
from factorcount.criteria.auto.degenerate import Reduced
from factorcount.criteria.auto.links import Links, find_links
from factorcount.spectrum import Floats, Panel, column_squares, gram, leading_vectors

MOST_ROUNDS = 6
SETTLED = 0.02  # of the sampling variance: a smaller correction ends the rounds
FIRST_GUESS = 0.85  # the least share of the variance that the first round takes to be noise


@dataclass(frozen=True)
class Whitened:
    """The whitened panel, its `gram` and eigenvalues, and what was undone to get it."""

    panel: Panel
    matrix: Panel
    eigenvalues: Floats
    period_scales: Floats
    clipped: bool = False
    links: frozenset[int] = frozenset()  # the series that have any
    shared: float = 0.0  # a series' squared correlations with those linked to it, summed


@dataclass(frozen=True)
class _Round:
    """The panel part of the way through one round.

    A is found a little at a time, so its corrections are kept from round to round, in `X`. B is
    fitted afresh in each round, and `W` is `X` with B undone. `W` is `X` itself if there is no B.
    """

    X: Panel
    W: Panel
    directions: Panel  # k x N, orthonormal: the loadings of the components that are set aside
    rest: Panel  # W less those components
    mean_path: Panel  # a column of ones with B undone, or no column if the means are zero
    period_scales: Floats
    clipped: bool


@dataclass(frozen=True)
class _Progress:
    """What one round hands to the next. `X` and `mean_path` are as in `_Round`."""

    fit: Whitened
    X: Panel
    mean_path: Panel
    is_settled: bool = False


def whiten(reduced: Reduced, *, with_links: bool) -> Whitened:
    """Fit the noise to what the components above the bulk leave, undo it, and repeat."""
    T = len(reduced.panel)
    fit = Whitened(reduced.panel, reduced.matrix, reduced.l, period_scales=np.ones(T))
    progress = _Progress(fit, reduced.panel, mean_path=np.ones((T, int(reduced.demeaned))))
    for number in range(MOST_ROUNDS):
        progress = _one_round(progress, reduced, is_first=number == 0, with_links=with_links)
        if progress.is_settled:
            break
    return progress.fit


def _one_round(last: _Progress, reduced: Reduced, *, is_first: bool, with_links: bool) -> _Progress:
    dof = reduced.dof
    N = last.X.shape[1]
    bulk = find_bulk(last.fit.eigenvalues, N, dof, FIRST_GUESS if is_first else 0)
    now = _undo_rows(last.X, last.fit, bulk, last.mean_path, reduced.ordered)
    fit = replace(last.fit, period_scales=now.period_scales, clipped=now.clipped)

    links = _fit_links(now, bulk, dof) if with_links else None
    if links is not None:
        now = _undo_links(now, links)
        fit = replace(fit, links=fit.links | links.series, shared=fit.shared + links.shared)

    variances = _series_variances(now, bulk)
    found_nothing = not is_first and links is None and _is_even(variances, dof)
    if found_nothing and last.fit.panel is last.X and now.W is now.X:
        return replace(last, fit=fit, is_settled=True)  # so the eigenvalues stand
    now = _undo_series_scales(now, variances)
    fit = _decomposed(fit, now.W)
    is_settled = found_nothing and _is_even(fit.eigenvalues / last.fit.eigenvalues, dof)
    return _Progress(fit, now.X, now.mean_path, is_settled)


def _undo_rows(X: Panel, fit: Whitened, bulk: Bulk, mean_path: Panel, ordered: bool) -> _Round:
    """Undo B, and clip the tails of E. The components to set aside are those of the last `fit`."""
    k = bulk.k
    directions = _leading_directions(fit, k)
    paths = np.hstack([X @ directions.conj().T, np.ones(mean_path.shape)])
    rest = X - paths[:, :k] @ directions

    # The components and the mean took noise with them, which these columns put back.
    noise = np.append(bulk.noise_in_components(bulk.ratio), [bulk.ratio] * mean_path.shape[1])
    squares = np.append(fit.eigenvalues[:k], column_squares(mean_path))
    taken = paths * np.sqrt(bulk.level * noise / squares)
    rest, paths, scales, is_filtered = over_time.whiten(rest, taken, paths, k, ordered=ordered)

    mean_path = paths[:, k:]
    basis = _orthonormal(paths)
    clipped = over_time.clip(rest, leverage=column_squares(basis.T))
    if clipped is not None:
        rest = clipped
    elif not is_filtered:
        return _Round(X, X, directions, rest, mean_path, scales, clipped=False)

    W = paths[:, :k] @ directions + rest
    if mean_path.size:  # the best estimate of the means changes with B
        means = np.linalg.pinv(mean_path) @ W
        X = X - means
        W -= mean_path @ means
    rest -= basis @ (basis.conj().T @ rest)
    return _Round(X, W, directions, rest, mean_path, scales, clipped is not None)


def _fit_links(now: _Round, bulk: Bulk, dof: int) -> Links | None:
    return find_links(now.rest, _taken_rows(now, bulk), dof - bulk.k)


def _undo_links(now: _Round, links: Links) -> _Round:
    """Undo the part of A that ties a few series together."""
    X = links.undo(now.X)
    W = X if now.W is now.X else links.undo(now.W)
    directions = _orthonormal(links.undo(now.directions).conj().T).conj().T
    return replace(now, X=X, W=W, directions=directions, rest=links.undo(now.rest))


def _series_variances(now: _Round, bulk: Bulk) -> Floats:
    return column_squares(now.rest) + column_squares(_taken_rows(now, bulk))


def _undo_series_scales(now: _Round, variances: Floats) -> _Round:
    """Undo the diagonal of A, in X and in W."""
    X = now.X / np.sqrt(variances)
    W = X if now.W is now.X else now.W / np.sqrt(variances)
    return replace(now, X=X, W=W)


def _taken_rows(now: _Round, bulk: Bulk) -> Panel:
    """Rows that stand for the noise which the components took out of the series."""
    N = now.rest.shape[1]
    level = column_squares(now.rest).sum() / (N - bulk.k)
    return np.sqrt(level * bulk.noise_in_components(1))[:, None] * now.directions


def _leading_directions(fit: Whitened, k: int) -> Panel:
    T, N = fit.panel.shape
    vectors = leading_vectors(fit.matrix, fit.eigenvalues, k)
    if N > T:
        vectors = fit.panel.conj().T @ vectors
    return _orthonormal(vectors).conj().T


def _decomposed(fit: Whitened, W: Panel) -> Whitened:
    """`fit` with W as its panel. The eigenvalues are kept above rounding error."""
    matrix = gram(W)
    values = np.linalg.eigvalsh(matrix)[::-1][: len(fit.eigenvalues)]
    values = np.maximum(values, values[0] * np.finfo(float).eps)
    return replace(fit, panel=W, matrix=matrix, eigenvalues=values)


def _is_even(values: Floats, dof: int) -> bool:
    """Whether the values differ by far less than sampling error."""
    return bool(np.log(values).var() < SETTLED / dof)


def _orthonormal(columns: Panel) -> Panel:
    return np.linalg.qr(columns)[0] if columns.shape[1] else columns
