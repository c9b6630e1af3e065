"""Series that add nothing: copies, and exact combinations of others.

A copy repeats its original's noise, which would pass for a factor. But in a panel without noise
every series is a combination of a few, and the right count is the rank. These functions take a
standardised panel, so that they do not depend on units.
"""

import numpy as np

from factorcount.spectrum import Floats

_SAME = 1e-6  # in standard deviations; above the rounding of single precision


def copies(Z: Floats) -> dict[int, int]:
    """For each series that equals an earlier one up to sign, the position of that one."""
    T = len(Z)
    # Copies project alike on any direction, so only neighbours in one projection are compared.
    directions = np.random.default_rng(0).standard_normal((2, T)) / np.sqrt(T)
    marks, checks = np.abs(directions @ Z)
    order = np.argsort(marks)
    near = np.diff(marks[order]) <= 6 * _SAME
    found: dict[int, int] = {}
    if not near.any():
        return found
    for group in np.split(order, np.flatnonzero(~near) + 1):
        group = np.sort(group)
        while len(group) > 1:
            first, rest = group[0], group[1:]
            same = abs(checks[rest] - checks[first]) <= 6 * _SAME
            z, others = Z[:, first, None], Z[:, rest[same]]
            distance = np.mean((others * np.sign(z.T @ others) - z) ** 2, axis=0)
            same[same] = distance <= _SAME**2
            found.update(dict.fromkeys(rest[same].tolist(), int(first)))
            group = rest[~same]
    return found


def numerical_rank(l: Floats) -> int:
    """The number of eigenvalues before a cliff that falls to the level of rounding."""
    cliff = (l[1:] < 1e-11 * l[0]) & (l[1:] < 1e-4 * l[:-1])
    return int(cliff.argmax()) + 1 if cliff.any() else len(l)


def is_noiseless(rank: int, size: int) -> bool:
    """Whether so much rank is lost that the panel has no noise, rather than a few aggregates."""
    return size - rank >= max(2, size / 3) or (rank == 1 and size > 1)


def combinations(Z: Floats, rank: int) -> np.ndarray:
    """The positions of series whose removal leaves `rank` independent ones.

    Those that weigh most in the exact relations go first. That is the total, not its parts.
    """
    from scipy.linalg import qr  # slow to import, and seldom needed

    relations = np.linalg.eigh(Z.T @ Z)[1][:, : Z.shape[1] - rank]
    return np.sort(qr(relations.T, mode="r", pivoting=True)[1][: relations.shape[1]])
