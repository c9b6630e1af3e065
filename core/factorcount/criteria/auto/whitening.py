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
MARGIN = 1.2  # widens the Marchenko-Pastur bulk, so that a doubtful component stays in the noise
FIRST_GUESS = 0.7  # the least share of the variance that the first round takes to be noise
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


def whiten(W: Panel, matrix: Panel, l: Floats, dof: int, demeaned: bool) -> Whitened:
    """Fit the noise to what the components above the bulk leave, undo it, and repeat.

    `matrix` is the `gram` of W (T x N), and `l` its eigenvalues.
    """
    T, N = W.shape
    fit = Whitened(W, l, np.ones(T))
    end = 1 + N / dof + 2 * MARGIN * (N / dof) ** 0.5
    mean = np.full((T, int(demeaned)), T**-0.5)
    for turn in range(MOST_ROUNDS):
        k, level, doubt = _above_the_bulk(fit.eigenvalues, N, dof, end, 0 if turn else FIRST_GUESS)
        vectors = leading_vectors(matrix, fit.eigenvalues, k)
        directions = _basis(W.conj().T @ vectors if N > T else vectors).conj().T
        paths = W @ directions.conj().T
        rest = W - paths @ directions

        # The components and the mean took noise with them, which these columns put back.
        taken = np.hstack(
            [_basis(paths) * np.sqrt(N + dof * (end - N / dof) * doubt), _basis(mean) * N**0.5]
        )
        rest, moved, scales, changed = over_time.whiten(
            rest, taken * (level / dof) ** 0.5, np.hstack([paths, mean]), k
        )
        paths, mean = moved[:, :k], moved[:, k:]
        fit.period_scales *= scales
        if (clipped := over_time.clip(rest)) is not None:
            rest, fit.clipped, changed = clipped, True, True
        if changed:
            W = _without(mean, rest + paths @ directions)
            rest = _without(moved, rest)

        # Likewise across series, as rows.
        level = column_squares(rest).sum() / (N - k)
        returned = np.sqrt(level * (1 + (end - 1) * doubt))[:, None]
        if (links := find_links(rest, returned * directions, dof - k)) is not None:
            W, rest, directions = (links.undo(part) for part in (W, rest, directions))
            directions = _basis(directions.conj().T).conj().T
            returned *= np.sqrt(column_squares(rest).sum() / (N - k) / level)
            fit.links |= links.series
            fit.shared += links.shared
        variances = column_squares(rest) + column_squares(returned * directions)
        if turn and not changed and links is None and np.log(variances).var() < 0.02 / dof:
            break  # what is left to correct is a tenth of the sampling error
        del rest
        fit.panel = W = W / np.sqrt(variances)
        fit.eigenvalues = eigenvalues(matrix := gram(W), len(l))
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
    of it as the bulk can hold. Far beyond `REACH` it is a factor, and the noise keeps its usual share.
    """
    c, j = N / dof, np.arange(ceiling_for(N, dof) + 1)
    levels = np.cumsum(l[::-1])[::-1][j] / ((N - j) * (1 - j / dof))
    levels = np.maximum(levels, least * levels[0])
    k = int(np.append(l[j[:-1]] > end * levels[:-1], False).argmin())
    strength = (l[:k] / levels[k] - 1 - c) / (2 * c**0.5)
    return k, float(levels[k]), np.minimum(1, REACH / strength)


def _basis(columns: Panel) -> Panel:
    return np.linalg.qr(columns)[0] if columns.shape[1] else columns


def _without(columns: Panel, panel: Panel) -> Panel:
    """The panel's residuals on `columns`, written over it."""
    basis = _basis(columns)
    panel -= basis @ (basis.conj().T @ panel)
    return panel
