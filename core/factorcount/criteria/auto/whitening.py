"""Undo the noise's dependence by multiplying the panel from the left and from the right.

Such products keep the factors' rank. A filter for each series would not: it turns one factor into
several.
"""

from dataclasses import dataclass, field

import numpy as np

from factorcount.criteria.auto import over_time
from factorcount.criteria.auto.links import find_links
from factorcount.spectrum import Floats, Panel, column_squares, gram, leading_vectors

MOST_ROUNDS = 6
SETTLED = 0.02  # of the sampling variance: a smaller correction ends the rounds
MARGIN = 1.2  # widens the Marchenko-Pastur bulk, so that a doubtful component stays in the noise
FIRST_GUESS = 0.85  # the least share of the variance that the first round takes to be noise
REACH = 3.0  # in detection edges: the largest component that unmodelled noise could be behind


@dataclass
class Whitened:
    """The whitened panel, its eigenvalues, and what was undone to get it."""

    panel: Panel
    eigenvalues: Floats
    period_scales: Floats
    links: set[int] = field(default_factory=set)  # the series that have any
    shared: float = 0.0  # a series' squared correlations with those linked to it, summed
    clipped: bool = False


def ceiling_for(N: int, dof: int) -> int:
    """Half of the eigenvalues, or fewer if N series cannot identify so many (Ledermann's bound)."""
    return min(min(N, dof) // 2, int((2 * N + 1 - (8 * N + 1) ** 0.5) / 2))


def whiten(X: Panel, matrix: Panel, l: Floats, dof: int, demeaned: bool) -> Whitened:
    """Fit the noise to what the components above the bulk leave, undo it, and repeat.

    `matrix` is the `gram` of X (T x N), and `l` its eigenvalues. Corrections across series are kept
    in X, which is overwritten. Those over time are fitted afresh, and give the whitened panel W.
    """
    T, N = X.shape
    fit, c = Whitened(X, l, np.ones(T)), N / dof
    end = 1 + c + 2 * MARGIN * c**0.5
    ones = mean = np.ones((T, int(demeaned)))  # the mean's path, before and after whitening
    for turn in range(MOST_ROUNDS):
        l, as_it_was = fit.eigenvalues, fit.panel is X
        k, level, doubt = _above_the_bulk(l, N, dof, end, 0 if turn else FIRST_GUESS)
        vectors = leading_vectors(matrix, l, k)
        del matrix
        directions = _basis(fit.panel.conj().T @ vectors if N > T else vectors).conj().T
        W = fit.panel = X
        paths = np.hstack([X @ directions.conj().T, ones])
        rest = paths[:, :k] @ -directions
        rest += X

        # The components and the mean took noise with them, which these columns put back.
        shares = level * np.append(c + (end - c) * doubt, [c] * demeaned)
        taken = paths * np.sqrt(shares / np.append(l[:k], column_squares(mean)))
        rest, paths, fit.period_scales, filtered = over_time.whiten(rest, taken, paths, k)
        mean, basis = paths[:, k:], _basis(paths)
        clipped = over_time.clip(rest, column_squares(basis.T))
        fit.clipped, rest = clipped is not None, rest if clipped is None else clipped
        del clipped
        if filtered or fit.clipped:
            W = paths[:, :k] @ directions
            W += rest
            if demeaned:
                X -= (means := np.linalg.pinv(mean) @ W)
                W -= mean @ means
            rest -= basis @ (basis.conj().T @ rest)

        # Likewise across series, as rows.
        returned = np.sqrt(column_squares(rest).sum() / (N - k) * (1 + (end - 1) * doubt))[:, None]
        if (links := find_links(rest, returned * directions, dof - k)) is not None:
            returned /= np.linalg.norm(rest)
            W = links.undo(W)
            X[:] = links.undo(X)
            rest, directions = links.undo(rest), links.undo(directions)
            returned, directions = (
                returned * np.linalg.norm(rest),
                _basis(directions.conj().T).conj().T,
            )
            fit.links |= links.series
            fit.shared += links.shared
        variances = column_squares(rest) + column_squares(returned * directions)
        settled = turn > 0 and links is None and np.log(variances).var() < SETTLED / dof
        if settled and as_it_was and W is X:
            break
        del rest
        for part in (X,) if W is X else (X, W):
            part /= np.sqrt(variances)
        matrix, fit.panel = gram(W), W
        del W, part
        fit.eigenvalues = eigenvalues(matrix, len(l))
        if settled and np.log(fit.eigenvalues / l).var() < SETTLED / dof:
            break
    return fit


def eigenvalues(matrix: Panel, size: int) -> Floats:
    """The largest `size` of them, kept above rounding error."""
    values = np.linalg.eigvalsh(matrix)[::-1]
    return np.maximum(values[:size], values[0] * np.finfo(float).eps)


def _above_the_bulk(
    l: Floats, N: int, dof: int, end: float, least: float
) -> tuple[int, float, Floats]:
    """How many eigenvalues pass the bulk's end, the noise's level, and the doubt about each.

    A component just past the end may be noise that is not yet modelled, so the noise keeps as much
    of it as the bulk can hold. Far beyond `REACH` it is a factor, and the noise keeps its usual
    share.
    """
    c, j = N / dof, np.arange(ceiling_for(N, dof) + 1)
    levels = np.cumsum(l[::-1])[::-1][j] / ((N - j) * (1 - j / dof))
    levels = np.maximum(levels, least * levels[0])
    k = int(np.append(l[j[:-1]] > end * levels[:-1], False).argmin())
    strength = (l[:k] / levels[k] - 1 - c) / (2 * c**0.5)
    return k, float(levels[k]), np.minimum(1, REACH / strength)


def _basis(columns: Panel) -> Panel:
    return np.linalg.qr(columns)[0] if columns.shape[1] else columns
