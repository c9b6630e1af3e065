"""Series that add nothing: copies, and exact combinations of others.

A copy repeats its original's noise, which would pass for a factor. But in a panel without noise
every series is a combination of a few, and the right count is the rank. These functions take a
standardised panel, so that they do not depend on units.
"""

import numpy as np

from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.spectrum import Floats, gram


def _tolerance(Z: Floats) -> float:
    """How close a copy is, in standard deviations.

    A copy in other units is rounded differently. But distinct series come as close if the noise is
    faint, or by chance if the panel is very short or very wide.
    """
    T, N = Z.shape
    corner = Z[:: T // 200 + 1, :: N // 40 + 1]
    s = np.linalg.svd(corner, compute_uv=False)
    noise = s[len(s) // 3] / np.sqrt(max(corner.shape)) if T >= 12 else 0.0
    return max(min(3e-3, 0.03 * noise, 30 / N), 1e-6)


def originals(Z: Floats) -> np.ndarray:
    """For each series, the position of the first that equals it up to sign and rounding."""
    T, N = Z.shape
    tolerance = _tolerance(Z)
    # Copies project alike on any direction, so the series are sorted by one projection, and each
    # looks back for a twin only as far as that projection stays near its own.
    directions = np.random.default_rng(0).standard_normal((4, T)) / np.sqrt(T)
    projections = abs(directions @ Z)
    order = np.argsort(projections[0])
    projections = projections[:, order]

    twin = np.arange(N)  # by place in `order`, as is `looking`
    looking = np.arange(1, N)
    distance = 1
    while len(looking):
        earlier = looking - distance
        is_near = abs(projections[:, looking] - projections[:, earlier]) <= 5 * tolerance
        is_twin = is_near.all(axis=0)
        twins = Z[:, order[looking[is_twin]]]
        other = Z[:, order[earlier[is_twin]]]
        is_twin[is_twin] = _are_copies(twins, other, tolerance)
        twin[looking[is_twin]] = earlier[is_twin]
        distance += 1
        looking = looking[is_near[0] & ~is_twin & (looking >= distance)]

    while (twin[twin] != twin).any():  # follow each chain of twins to its end
        twin = twin[twin]
    first = np.full(N, N)
    np.minimum.at(first, twin, order)
    return first[twin][np.argsort(order)]


def _are_copies(A: Floats, B: Floats, tolerance: float) -> np.ndarray:
    """Whether each column of A is that of B, up to its sign."""
    signs = np.sign((A * B).sum(axis=0))
    return np.mean((A * signs - B) ** 2, axis=0) <= tolerance**2


def numerical_rank(l: Floats, precision: float) -> int:
    """The number of eigenvalues before a cliff that falls to the level of rounding.

    That is the decomposition's rounding, or the data's if a large offset leaves only `precision`.
    """
    level = np.full(len(l) - 1, max(1e-9, precision**2))
    level[-1:] = 1e-12  # the last eigenvalue of a square panel can be tiny by chance
    cliff = (l[1:] < level * l[0]) & (l[1:] < 1e-4 * l[:-1])
    return int(cliff.argmax()) + 1 if cliff.any() else len(l)


def independent_series(Z: Floats, rank: int, size: int) -> np.ndarray | None:
    """Which series to keep of a panel that has `rank` of its `size` eigenvalues positive.

    None if there are no totals or spreads to leave out: much rank is lost, and either little is
    left or each series draws on all of the rest.
    """
    T, N = Z.shape
    lost = size - rank
    if rank == 1 or (rank <= DEFAULT_MAX_FACTORS and lost >= max(2, size / 3)):
        return None
    from scipy.linalg import qr, solve_triangular  # slow to import, and seldom needed

    vectors = np.linalg.eigh(gram(Z))[1][:, -rank:]
    vectors = vectors if N <= T else np.linalg.qr(Z.T @ vectors)[0]
    # Pivoting leaves to the last what weighs most in the relations: the total, not its parts.
    R, order = qr(vectors.T, mode="r", pivoting=True)
    weights = solve_triangular(R[:, :rank], R[:, rank:])
    dense = np.mean(abs(weights) > 1e-5) > 0.5
    if dense and lost >= min(max(2, size / 3), max(6, size / 10)):
        return None
    if dense and size < N:  # it is periods that repeat
        return np.ones(N, dtype=bool)
    return np.isin(np.arange(N), order[:rank])
