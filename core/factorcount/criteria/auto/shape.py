"""How components are spread over the series and the rows, which tells factors from groups.

A factor moves a share of the series, however many there are. A group has a bounded number of them.
"""

from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto.degenerate import Reduced, all_components, paths_of_components
from factorcount.criteria.auto.evidence import weigh
from factorcount.criteria.auto.links import MEDIAN_ABS_NORMAL
from factorcount.criteria.auto.over_time import SAMPLE, TINY, autoregression, filtered
from factorcount.criteria.auto.whitening import Whitened
from factorcount.spectrum import Floats, Panel, column_squares

GAUSSIAN_REACH = 1 / 3  # that of normal loadings, whose kurtosis is 3
FEW_ROWS = 3
_WATCHED = 128  # series, by which ties and reaches are judged


@dataclass(frozen=True)
class Shapes:
    """
    Attributes
    ----------
    reach_so_far, reach_from_here : for each component, the `reach` of it with all those before it,
        and with all the significant ones after it.
    rows : the number of rows over which each is spread, as a participation ratio.
    ties : the median size of the correlations that 0, 1, 2, ... components leave, over that of
        independent series. Taking out a factor loosens this tie. Taking out a mixture of groups
        tightens it, since that joins each group to the others.
    paths : T x k, of the components that were looked at.
    """

    reach_so_far: Floats
    reach_from_here: Floats
    rows: Floats
    ties: Floats
    paths: Panel


def shapes_of(whitened: Whitened, dof: int, looked_at: int, count: int) -> Shapes:
    """Those of `count` components. After the first `looked_at`, they have the shape of noise."""
    W = whitened.panel
    paths = paths_of_components(W, whitened.matrix, whitened.eigenvalues, looked_at)
    lengths = np.sqrt(column_squares(W))
    loadings = paths.conj().T @ W / lengths
    directions = np.linalg.qr(loadings.conj().T)[0] if looked_at else loadings.T
    watched = W[:, :_WATCHED] / lengths[:_WATCHED]
    of_noise = 0, count - looked_at
    return Shapes(
        reach_so_far=np.pad(reaches(directions), of_noise, constant_values=GAUSSIAN_REACH),
        reach_from_here=np.pad(
            reaches(directions[:, ::-1])[::-1], of_noise, constant_values=GAUSSIAN_REACH
        ),
        rows=np.pad(1 / (abs(paths) ** 4).sum(axis=0), of_noise, constant_values=len(W) / 3),
        ties=np.pad(_ties(watched, loadings[:, :_WATCHED], dof), of_noise, mode="edge"),
        paths=paths,
    )


def reaches(directions: Panel) -> Floats:
    """The share of the series that one of the first 1, 2, ... orthonormal loadings moves.

    It is the participation ratio, (sum p^2)^2 / sum p^4, of the rows p of their projection, over N,
    and so does not depend on how they are mixed. For blocks of m series it is m / N. A series' own
    entry would make any great number of loadings look narrow, so it is counted apart.
    """
    N, count = directions.shape
    rows = np.argsort(-column_squares(directions.T))[:_WATCHED]
    projection = np.zeros((len(rows), N), directions.dtype)
    others = np.empty(count)
    for j, direction in enumerate(directions.T):
        projection += np.outer(direction[rows], direction.conj())
        projection[np.arange(len(rows)), rows] = 0
        squares = abs(projection) ** 2
        others[j] = (squares.sum(axis=1) ** 2).sum() / (np.vdot(squares, squares) + TINY)
    return (others + 1) / N


def _ties(series: Panel, loadings: Panel, dof: int) -> Floats:
    left = series.conj().T @ series
    pairs = np.triu_indices(len(left), 1)
    ties = []
    for k, loading in enumerate([np.zeros(len(left)), *loadings]):
        left -= np.outer(loading.conj(), loading)
        scales = np.sqrt(abs(left.diagonal()) + np.finfo(float).eps)
        typical = np.median(abs(left / np.outer(scales, scales))[pairs])
        ties.append(typical * (dof - k) ** 0.5 / MEDIAN_ABS_NORMAL)
    return np.array(ties)


def few_rows_of(paths: Panel, share: float) -> dict[int, np.ndarray]:
    """The columns in which a few rows have this share of the sum of squares, and those rows."""
    if len(paths) < 10 * FEW_ROWS:  # or else they hold that much by chance
        return {}
    rows_by_column = {}
    for j, squares in enumerate(abs(paths.T) ** 2):
        largest = np.argsort(-squares)[:FEW_ROWS]
        needed = int(np.searchsorted(np.cumsum(squares[largest]), share * squares.sum())) + 1
        if needed <= FEW_ROWS:
            rows_by_column[j] = largest[:needed]
    return rows_by_column


def groups_beneath(reduced: Reduced, count: int, ceiling: int) -> tuple[int, int]:
    """The number of groups in what `count` factors leave, and the series in a typical one."""
    E = reduced.residuals(count)
    E = filtered(E, autoregression(E) if reduced.ordered else 0)
    E /= np.sqrt(column_squares(E) + np.finfo(float).tiny)
    N = E.shape[1] - count
    dof = reduced.dof - count
    l, paths = all_components(E, ceiling - count)
    number = weigh(l[: min(N, dof)], N, dof, ceiling - count, np.iscomplexobj(E)).significant
    if number == 0:
        return 0, 0
    directions = np.linalg.qr(E.conj().T @ paths[:, :number])[0]
    if reaches(directions)[-1] >= GAUSSIAN_REACH:
        return 0, 0
    # A series' group has those whose entry in the projection is at least half of its own.
    diagonal = column_squares(directions.T)
    rows = np.flatnonzero(diagonal >= diagonal.mean())[:SAMPLE]
    members = abs(directions[rows] @ directions.conj().T) > diagonal[rows, None] / 2
    return number, max(round(np.median(members.sum(axis=1))), 2)
