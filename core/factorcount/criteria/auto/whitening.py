"""Step 3: undo the noise's dependence: in X = F L' + B E A, fit B and A and divide them out.

Products from the left and from the right keep the rank of F L'. A filter for each series would
not: it turns one factor into several.
"""

from dataclasses import dataclass, replace

import numpy as np

from factorcount.criteria.auto import over_time
from factorcount.criteria.auto.bulk import Bulk, find_bulk
from factorcount.criteria.auto.constants import FIRST_GUESS
from factorcount.criteria.auto.degenerate import Reduced
from factorcount.criteria.auto.links import Links, find_links
from factorcount.criteria.auto.over_time import SAMPLE
from factorcount.spectrum import Floats, Panel, column_squares, gram, leading_vectors

MOST_ROUNDS = 6
SETTLED = 0.02  # of the sampling variance: a smaller correction ends the rounds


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


@dataclass
class _Round:
    """The panel part of the way through one round. Its arrays are changed in place.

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

    @property
    def panels(self) -> list[Panel]:
        return [self.X] if self.W is self.X else [self.X, self.W]


def whiten(reduced: Reduced, *, with_links: bool = True) -> Whitened:
    """Fit the noise to what the components above the bulk leave, undo it, and repeat."""
    X = reduced.panel.copy()
    T, N = X.shape
    dof = reduced.dof
    fit = Whitened(X, reduced.matrix, reduced.l, period_scales=np.ones(T))
    mean_path: Panel = np.ones((T, int(reduced.demeaned)))
    for number in range(MOST_ROUNDS):
        last = fit.eigenvalues
        bulk = find_bulk(last, N, dof, FIRST_GUESS if number == 0 else 0)
        directions = _leading_directions(fit, bulk.k)
        had_no_b = fit.panel is X
        fit = replace(fit, panel=X)  # frees the last round's panel

        now = _undo_rows(X, directions, last, bulk, mean_path, reduced.ordered)
        mean_path = now.mean_path
        fit = replace(fit, period_scales=now.period_scales, clipped=now.clipped)
        links = _undo_links(now, bulk, dof) if with_links else None
        if links is not None:
            fit = replace(fit, links=fit.links | links.series, shared=fit.shared + links.shared)

        variances = column_squares(now.rest) + column_squares(_taken_rows(now, bulk))
        found_nothing = number > 0 and links is None and _is_even(variances, dof)
        if found_nothing and had_no_b and now.W is X:
            break  # so the eigenvalues stand
        for panel in now.panels:
            panel /= np.sqrt(variances)
        fit = _decomposed(fit, now.W)
        del now, panel
        if found_nothing and _is_even(fit.eigenvalues / last, dof):
            break
    return fit


def _undo_rows(
    X: Panel, directions: Panel, l: Floats, bulk: Bulk, mean_path: Panel, ordered: bool
) -> _Round:
    """Undo B, and clip the tails of E. `directions` and `l` are those of the last round."""
    k = bulk.k
    paths = np.hstack([X @ directions.conj().T, np.ones(mean_path.shape)])
    rest = X - paths[:, :k] @ directions

    # The components and the mean took noise with them, which these columns put back.
    noise = np.append(bulk.noise_in_components(bulk.ratio), [bulk.ratio] * mean_path.shape[1])
    squares = np.append(l[:k], column_squares(mean_path))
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
        X -= means
        W -= mean_path @ means
    rest -= basis @ (basis.conj().T @ rest)
    return _Round(X, W, directions, rest, mean_path, scales, clipped is not None)


def _undo_links(now: _Round, bulk: Bulk, dof: int) -> Links | None:
    """Find and undo the part of A that ties a few series together."""
    links = find_links(now.rest, _taken_rows(now, bulk), dof - bulk.k)
    if links is not None:
        for panel in (*now.panels, now.rest):
            for start in range(0, len(panel), SAMPLE):  # a few rows at a time, to spare a copy
                panel[start : start + SAMPLE] = links.undo(panel[start : start + SAMPLE])
        now.directions = _orthonormal(links.undo(now.directions).conj().T).conj().T
    return links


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
