"""Noise shared by a few series at a time: find the linked pairs and regress the links out."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from factorcount.criteria.auto.shrinkage import FLOOR, orthonormal, squares
from factorcount.spectrum import Counts, Floats, Panel

FALSE_LINKS = 0.1
FIRST = 0.05
MAX_SHARE = 0.25
MAX_PARENTS = 10
_MEDIAN_ABS_NORMAL = 0.6745


@dataclass(frozen=True)
class Links:
    parents: Counts
    slopes: Panel
    degree: float
    share: float

    def matrix(self):
        from scipy.sparse import csr_array

        N, width = self.parents.shape
        return csr_array(
            (self.slopes.ravel(), self.parents.ravel(), np.arange(N + 1) * width), shape=(N, N)
        )


def find_links(noise: Panel, loadings: Panel, dof: int) -> Links | None:
    from scipy.special import ndtri

    T, N = noise.shape
    if dof < 8 or N < 6:
        return None
    scale = np.sqrt(squares(noise)) + FLOOR
    taken = orthonormal((loadings / scale).conj().T).conj().T
    rows = np.concatenate([noise / scale * np.sqrt(np.maximum(1 - squares(taken), 0)), taken])
    correlation = rows.conj().T @ rows
    size = abs(correlation)
    np.fill_diagonal(size, 0)
    pairs = N * (N - 1) / 2
    sample = size.ravel()
    spread = max(
        np.arctanh(min(np.partition(sample, len(sample) // 2)[len(sample) // 2], 0.99))
        / _MEDIAN_ABS_NORMAL,
        (dof - 2) ** -0.5,
    )
    threshold = np.tanh(-ndtri(FIRST / pairs / 2) * spread)
    found = np.count_nonzero(size > threshold) / 2
    if not found:
        return None
    for _ in range(3):
        threshold = np.tanh(-ndtri(FALSE_LINKS * found / pairs / 2) * spread)
        found = np.count_nonzero(size > threshold) / 2
    linked = size > threshold
    degree = linked.sum(axis=1)
    local = degree <= min(2 * np.median(degree) + 3, MAX_SHARE * N)
    linked &= local & local[:, None]
    if not linked.any():
        return None
    size *= linked
    rank = _ranks(size)
    size *= rank < rank[:, None]
    width = min(MAX_PARENTS, dof // 4, int(np.count_nonzero(size, axis=1).max()))
    parents = np.argpartition(-size, width - 1, axis=1)[:, :width]
    used = np.take_along_axis(size, parents, axis=1) > 0
    among = correlation[parents[:, :, None], parents[:, None, :]] * (
        used[:, :, None] & used[:, None, :]
    )
    target = correlation[parents, np.arange(N)[:, None]] * used
    slopes = np.linalg.solve(among + np.eye(width) * (~used[:, :, None] + 1e-8), target[..., None])[
        ..., 0
    ]
    return Links(
        parents,
        slopes * scale[:, None] / scale[parents],
        2 * used.sum() / N,
        linked.any(axis=1).mean(),
    )


def _ranks(strength: Floats) -> Counts:
    """Order the series so that each comes soon after those it is most tied to."""
    total = strength.sum(axis=1)
    pull = 1e-6 * (total + 1e-3 * strength @ total)
    rank = np.zeros(len(strength), dtype=np.intp)
    for position in range(np.count_nonzero(total)):
        chosen = pull.argmax()
        rank[chosen] = position
        pull += strength[chosen]
        pull[chosen] = -np.inf
    return rank
