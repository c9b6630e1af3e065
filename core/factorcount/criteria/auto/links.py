"""Noise shared by a few series at a time: find each one's neighbours, and whiten locally."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from factorcount.criteria.auto.constants import EVIDENCE, FALSE_LINKS, MOST_LINKS
from factorcount.criteria.auto.degenerate import ZERO
from factorcount.criteria.auto.over_time import SAMPLE
from factorcount.spectrum import Counts, Floats, Panel, column_squares

MEDIAN_ABS_NORMAL = 0.6745


@dataclass(frozen=True)
class Links:
    """A sparse inverse square root of the noise's covariance across series."""

    root: Any
    series: set[int]  # those that have a link
    shared: float  # a series' squared correlations with its neighbours, summed

    def undo(self, panel: Panel) -> Panel:
        return (self.root @ panel.T).T


def find_links(rest: Panel, taken: Panel, dof: int) -> Links | None:
    """The links in the noise, whose rows are those of `rest` (T x N) and of `taken`."""
    N = rest.shape[1]
    most = min(MOST_LINKS, N // MOST_LINKS, dof // 4)
    # A group's spike is at most `most`. Among so many series that cannot reach the detection edge.
    if most**2 * dof / 4 < N:
        return None
    scale = np.sqrt(column_squares(rest) + column_squares(taken))
    closest = partial(_neighbours, rest, taken, scale, most)
    first, size, typical = closest(0)
    if not _significant(size, typical, N, dof).any():  # the first chunk is a fair sample
        return None
    others = [closest(start)[:2] for start in range(SAMPLE, N, SAMPLE)]
    neighbours, size = map(np.vstack, zip((first, size), *others, strict=True))
    linked = _significant(size, typical, N, dof)
    if not linked.any():
        return None
    shared = float(np.maximum(size[linked] ** 2 - 1 / dof, 0).sum() / N)
    series = np.vstack([rest, taken]).T
    series /= scale[:, None]
    root = _local_roots(series, scale, neighbours, linked)
    return Links(root, set(np.flatnonzero(linked.any(axis=1)).tolist()), shared)


def _neighbours(
    rest: Panel, taken: Panel, scale: Floats, most: int, start: int
) -> tuple[Counts, Floats, float]:
    """For a chunk of series, the closest others and how close; and a typical correlation."""
    block = slice(start, start + SAMPLE)
    size: Floats = abs(rest[:, block].conj().T @ rest + taken[:, block].conj().T @ taken)
    size /= np.outer(scale[block], scale)
    typical = 0.0 if start else float(np.quantile(size, (1 - 1 / len(scale)) / 2))
    np.fill_diagonal(size[:, start:], 0)
    closest = np.argpartition(size, -most, axis=1)[:, -most:].copy()  # frees the other columns
    return closest, np.take_along_axis(size, closest, axis=1), typical


def _significant(size: Floats, typical: float, N: int, dof: int) -> np.ndarray:
    """Which correlations pass Benjamini and Hochberg's test, if more do than chance would give.

    A factor still in the noise correlates every pair, so a link must stand out from the typical
    pair as well as from sampling error.
    """
    from scipy.special import ndtr  # slow to import

    def normalised(r: Any) -> Any:
        """Under independence, the size of a normal variable of variance 1 / (dof - 3/2)."""
        return np.sqrt(-np.log(np.maximum(1 - r**2, ZERO)))

    sampling = 1 / (dof - 1.5)
    variance = sampling + 2 * max((normalised(typical) / MEDIAN_ABS_NORMAL) ** 2 - sampling, 0)
    top = np.sort(size, axis=None)[::-1]
    discoveries = np.arange(1, len(top) + 1) / 2  # most pairs are here twice
    by_chance = len(size) * (N - 1) * ndtr(-normalised(top) / variance**0.5)
    passed = top[by_chance < FALSE_LINKS * discoveries]
    if not len(passed) or np.all(discoveries < by_chance + EVIDENCE * np.sqrt(by_chance) + 0.8):
        return np.zeros(size.shape, dtype=bool)
    return size >= passed[-1] - ZERO


def _local_roots(series: Panel, scale: Floats, neighbours: Counts, linked: np.ndarray) -> Any:
    """Row i is that of C^(-1/2), where C is the correlation of series i and its neighbours.

    This is exact for blocks, and needs no order among the series.
    """
    from scipy.sparse import csr_array  # slow to import

    N = len(series)
    members = np.column_stack([np.arange(N), neighbours])
    used = np.column_stack([np.ones(N, dtype=bool), linked])
    rows = used.astype(series.dtype)
    chosen = np.flatnonzero(linked.any(axis=1))
    for part in np.array_split(chosen, len(chosen) * MOST_LINKS // SAMPLE + 1):
        local = series[members[part]] * used[part, :, None]
        padding = np.eye(used.shape[1]) * ~used[part, :, None]
        values, vectors = np.linalg.eigh(local @ local.conj().mT + padding)
        first = vectors[:, 0] / np.sqrt(np.maximum(values, ZERO))
        rows[part] = np.einsum("nj,nij->ni", first, vectors.conj())
    places = np.nonzero(used)[0], members[used]
    return csr_array(((rows / scale[members])[used], places), shape=(N, N))
