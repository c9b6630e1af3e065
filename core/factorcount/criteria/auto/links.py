"""Noise shared by a few series at a time: find the linked pairs and regress the links out."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from factorcount.criteria.auto.shrinkage import EVIDENCE, FLOOR, orthonormal, squares
from factorcount.spectrum import Counts, Floats, Panel

FALSE_LINKS = 0.3  # the false discovery rate: a missed link does more harm than a false one
MAX_SHARE = 0.25  # what ties a series to more of the panel than this is a factor
TWIN = 0.8  # a correlation that links a pair even if the other series have no links
FEW_SERIES = 20  # with about this many or fewer, the typical pair is itself poorly known
WIDESPREAD = 0.5  # the share of series that must have links, unless they are twins
FACTOR_BOUND = 0.3  # if a typical pair correlates more than this, links wait for a later pass
MAX_PARENTS = 10
_MIN_DOF = 8
_CHUNK = 256  # series handled at a time, so that no N x N matrix is formed
_MEDIAN_ABS_NORMAL = 0.6745


@dataclass(frozen=True)
class Links:
    """A regression of each series' noise on that of a few others.

    `slopes` is a sparse N x N matrix with one row for each regression, `degree` the mean number of
    links of a series, and `linked` the number of series that have any.
    """

    slopes: Any
    degree: float
    linked: int

    def remove(self, panel: Panel) -> Panel:
        """What is left of each series after its regression."""
        return panel - (self.slopes @ panel.T).T


def find_links(noise: Panel, loadings: Panel, dof: int) -> Links | None:
    """The links in `noise` (T x N), which factors with these `loadings` (k x N) have left."""
    N = noise.shape[1]
    if dof < _MIN_DOF:
        return None
    # Fitting factors makes residuals correlate, by minus the projection on the loadings. With it
    # added back, the inner products of these rows are the correlations of the noise.
    scale = np.sqrt(squares(noise)) + FLOOR
    taken = orthonormal((loadings / scale).conj().T).conj().T
    kept = np.sqrt(np.maximum(1 - squares(taken), 0))
    series = np.concatenate([noise * (kept / scale), taken]).T.copy()

    # The series come in an arbitrary order, so the first few are a fair sample.
    sample = _correlations(series, 0, max(dof, _CHUNK**2 // N))
    threshold = _threshold(sample, dof)
    if sample.max() <= threshold:
        return None
    if len(sample) == N:
        first, second, size = _pairs(sample, 0, threshold)
    else:
        starts = range(0, N, _CHUNK)
        chunks = [_pairs(_correlations(series, i, _CHUNK), i, threshold) for i in starts]
        first, second, size = map(np.concatenate, zip(*chunks, strict=True))

    # Links are a trait of the noise if they are few for each series and alike across series.
    degree = np.bincount(first, minlength=N)
    local = degree <= min(2 * np.median(degree) + 3, MAX_SHARE * N)
    keep = local[first] & local[second]
    if np.count_nonzero(np.bincount(first[keep])) < WIDESPREAD * N:
        keep &= size > TWIN
    if not keep.any():
        return None
    return _regress(series, scale, first[keep], second[keep], size[keep], dof)


def _correlations(series: Panel, start: int, count: int) -> Floats:
    """The absolute correlations of `count` series with all the others."""
    size: Floats = abs(series[start : start + count].conj() @ series.T)
    np.fill_diagonal(size[:, start:], 0)
    return size


def _pairs(size: Floats, start: int, threshold: float) -> tuple[Counts, Counts, Floats]:
    first, second = np.divmod(np.flatnonzero(size > threshold), size.shape[1])
    return first + start, second, size[first, second]


def _threshold(size: Floats, dof: int) -> float:
    """Benjamini and Hochberg's threshold for a correlation, or infinity if none stands out.

    A factor still in the residuals correlates every pair, so a link must stand out from the
    typical pair as well as from sampling error.
    """
    from scipy.special import ndtr  # slow to import

    rows, N = size.shape
    middle = (size.size + rows) // 2
    median = np.partition(size, middle, axis=None)[middle]
    sampling = 1 / (dof - 1.5)
    excess = max(float(_normalised(median) / _MEDIAN_ABS_NORMAL) ** 2 - sampling, 0)
    if excess > FACTOR_BOUND**2:
        return np.inf
    sd = (sampling + (1 + FEW_SERIES / N) * excess) ** 0.5
    # Each pair is here twice.
    top = np.sort(size[size > np.tanh(1.5 * sd)])[::-2]
    found = np.arange(1, len(top) + 1)
    by_chance = rows * (N - 1) * ndtr(-_normalised(top) / sd)
    passed = top[by_chance < FALSE_LINKS * found]
    if not len(passed) or np.all(found < by_chance + EVIDENCE * np.sqrt(by_chance) + 0.8):
        return np.inf
    threshold = float(passed[-1]) - FLOOR
    widespread = np.mean(size.max(axis=1) > threshold) >= WIDESPREAD
    return threshold if widespread else max(threshold, TWIN)


def _normalised(r: Floats) -> Floats:
    """Under independence, the size of a normal variable of variance 1 / (dof - 3/2).

    Fisher's transform is too generous in the far tail of a short panel, where it matters here.
    """
    return np.sqrt(-np.log(np.maximum(1 - r**2, FLOOR)))


def _regress(
    series: Panel, scale: Floats, first: Counts, second: Counts, size: Floats, dof: int
) -> Links:
    """Regress each series on its strongest links among the series before it (Vecchia's method)."""
    from scipy.sparse import csr_array  # slow to import

    N, linked = len(series), len(np.unique(first))
    rank = _ranks(first, second, size, N)
    order = np.lexsort((-size, first))
    order = order[rank[second[order]] < rank[first[order]]]
    child, parent = first[order], second[order]
    slot = np.arange(len(child)) - np.searchsorted(child, child)
    fits = slot < min(MAX_PARENTS, dof // 4)
    child, parent, slot = child[fits], parent[fits], slot[fits]

    width = int(slot.max(initial=0)) + 1
    parents, used = np.zeros((N, width), dtype=np.intp), np.zeros((N, width, 1))
    parents[child, slot], used[child, slot] = parent, 1
    solved = []
    for start in range(0, N, _CHUNK):
        part = slice(start, start + _CHUNK)
        x, y = series[parents[part]] * used[part], series[part, :, None]
        normal = x.conj() @ x.mT + FLOOR**0.5 * np.eye(width)
        solved.append(np.linalg.solve(normal, x.conj() @ y))
    slopes = np.concatenate(solved)[child, slot, 0] * scale[child] / scale[parent]
    starts = np.searchsorted(child, np.arange(N + 1))
    return Links(csr_array((slopes, parent, starts), shape=(N, N)), 2 * len(child) / N, linked)


def _ranks(first: Counts, second: Counts, size: Floats, N: int) -> Counts:
    """An order in which the next series is the one most tied to those already placed.

    It walks along a chain of neighbours, or through a block, wherever they sit in the panel.
    """
    starts = np.searchsorted(first, np.arange(N + 1)).tolist()
    pull = 1e-6 * np.bincount(first, size, minlength=N)  # decides only where a new walk starts
    pull *= 1 + 1e-9 * np.arange(N)  # a lone pair must not be ordered by rounding error
    rank = np.zeros(N, dtype=np.intp)
    for position in range(np.count_nonzero(pull)):
        chosen = pull.argmax()
        own = slice(starts[chosen], starts[chosen + 1])
        rank[chosen] = position
        pull[second[own]] += size[own]
        pull[chosen] = -np.inf
    return rank
