"""The dates that minimise the quasi-likelihood of Duan, Bai and Han (2023).

A date k ends a regime with its k-th period, counted from 1.
"""

from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np

from factorcount.spectrum import Floats

MOST_POINTS = 1000  # candidate dates: the search's time and memory grow with their square

_RIDGE = 1e-10  # keeps the logarithm finite in a panel without noise


class Costs:
    """A stretch of n periods costs n ln det(sum of f_t f_t' / n), where F'F / T = I."""

    def __init__(self, F: Floats) -> None:
        self.T, self.r = F.shape
        self._sums = np.zeros((self.T + 1, self.r, self.r))
        np.cumsum(F[:, :, None] * F[:, None, :], axis=0, out=self._sums[1:])

    def between(self, start: Any, stop: Any) -> Floats:
        n = np.subtract(stop, start)
        covariance = (self._sums[stop] - self._sums[start]) / n[..., None, None]
        return n * np.linalg.slogdet(covariance + _RIDGE * np.eye(self.r))[1]

    def total(self, dates: list[int]) -> float:
        """U, the sum over the regimes."""
        return float(self.between([0, *dates], [*dates, self.T]).sum())


def penalty(F: Floats, N: int) -> float:
    """(1 + rho) r^2 ln min(N, T) for each date. rho is the largest root of a VAR(1) of F."""
    T, r = F.shape
    rho = abs(np.linalg.eigvals(np.linalg.lstsq(F[:-1], F[1:])[0])).max()
    return float((1 + rho) * r**2 * np.log(min(N, T)))


def grid_step(T: int, points: int = MOST_POINTS) -> int:
    return ceil(T / points)


def find_dates(F: Floats, N: int, shortest: int, most: int, points: int = MOST_POINTS) -> list[int]:
    """The m dates that minimise U(m) + m times the penalty, with m up to `most`.

    Among more periods than `points`, dates are first found on a grid, and then moved to the best
    period between their neighbours.
    """
    if F.shape[1] == 0 or len(F) < 2 * shortest:
        return []
    costs = Costs(F)
    price = penalty(F, N)
    step = grid_step(len(F), points)
    candidates = best_dates(costs, shortest, most, step)
    if step > 1:
        # A grid misses part of each date's gain, so half the price is enough for a closer look.
        gains = [costs.total(dates) + len(dates) * price / 2 for dates in candidates]
        worth_a_look = candidates[: int(np.argmin(gains)) + 1]
        candidates = [_refined(costs, dates, shortest) for dates in worth_a_look]
    return min(candidates, key=lambda dates: costs.total(dates) + len(dates) * price)


def best_dates(costs: Costs, shortest: int, most: int, step: int = 1) -> list[list[int]]:
    """For m = 0, 1, ..., the m dates on the grid with the least cost, by dynamic programming."""
    grid = np.append(np.arange(0, costs.T, step), costs.T)
    stretch = np.full((len(grid), len(grid)), np.inf)  # from one point to another
    starts, stops = np.nonzero(grid[None, :] - grid[:, None] >= shortest)
    batch = 2**18 // costs.r**2 + 1
    for first in range(0, len(starts), batch):
        i = starts[first : first + batch]
        j = stops[first : first + batch]
        stretch[i, j] = costs.between(grid[i], grid[j])

    least = stretch[0]  # up to each point, with the dates so far
    last_dates = []
    found: list[list[int]] = [[]]
    for _ in range(most):
        totals = least[:, None] + stretch
        last_dates.append(totals.argmin(axis=0))
        least = totals.min(axis=0)
        if np.isinf(least[-1]):
            break
        points = [len(grid) - 1]
        for last_date in reversed(last_dates):
            points.insert(0, last_date[points[0]])
        found.append(grid[points[:-1]].tolist())
    return found


def _refined(costs: Costs, dates: list[int], shortest: int) -> list[int]:
    edges = [0, *dates, costs.T]
    for j in [*range(1, len(edges) - 1)] * 2:
        before, after = edges[j - 1], edges[j + 1]
        k = np.arange(before + shortest, after - shortest + 1)
        edges[j] = int(k[np.argmin(costs.between(before, k) + costs.between(k, after))])
    return edges[1:-1]


def regimes_of(dates: list[int], T: int) -> list[slice]:
    return [slice(start, stop) for start, stop in pairwise([0, *dates, T])]
