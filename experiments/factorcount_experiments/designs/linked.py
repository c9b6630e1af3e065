"""Factors in noise that each series shares with a bounded number of others."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.random import Generator

from factorcount.criteria.options import check_whole
from factorcount.errors import InputError, unknown
from factorcount.spectrum import Floats
from factorcount_experiments.designs.base import Draw, Model, factor_truths
from factorcount_experiments.designs.innovations import Innovation
from factorcount_experiments.designs.literature import require_room, stationary_ar

Layout = Literal["blocks", "uneven_groups", "map", "network"]


@dataclass(frozen=True, kw_only=True)
class LinkedModel(Model):
    """X = F L' + sqrt(theta) e, with N(0, 1) factors and loadings, and noise of variance 1.

    The part `share` of a series' noise is the sum of the shocks of its neighbours, itself among
    them, and the rest is its own. The `layout` says who the neighbours are:

    - ``blocks``: runs of `size` series;
    - ``uneven_groups``: runs whose lengths are drawn evenly from 1 to 2 `size` - 1;
    - ``map``: the `size` nearest, of points scattered over a square;
    - ``network``: random others, `size` - 1 on average, in a graph with a few hubs.

    The noise is AR(1) in time, with the root `rho`.
    """

    factors: int
    layout: Layout = "blocks"
    size: int = 10
    share: float = 0.5
    theta: float = 1.0
    rho: float = 0.0

    def __post_init__(self) -> None:
        check_whole("factors", self.factors, least=0)
        check_whole("size", self.size, least=1)
        if self.layout not in get_args(Layout):
            raise unknown("layout", self.layout, get_args(Layout))
        if not (0 <= self.share <= 1 and abs(self.rho) < 1 and 0 < self.theta < np.inf):
            raise InputError("share must be from 0 to 1, rho between -1 and 1, and theta positive.")

    @property
    def n_factors(self) -> int:
        return self.factors

    def check(self, N: int, T: int) -> None:
        require_room(self.factors, N, T)

    def draw(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Draw:
        F = rng.standard_normal((T, self.factors))
        loadings = rng.standard_normal((self.factors, N))
        neighbours = self._neighbours(rng, N)
        shared = innovation(rng, (T, N)) @ (neighbours / np.sqrt(neighbours.sum(axis=0)))
        shocks = self.share**0.5 * shared + (1 - self.share) ** 0.5 * innovation(rng, (T, N))
        noise = stationary_ar(shocks, self.rho) * (self.theta * (1 - self.rho**2)) ** 0.5
        return Draw(F @ loadings + noise, truths=factor_truths(F, loadings))

    def _neighbours(self, rng: Generator, N: int) -> Floats:
        """An N x N matrix whose column i marks the neighbours of series i."""
        if self.layout == "map":
            places = rng.random(N) + 1j * rng.random(N)
            ranks = abs(places[:, None] - places).argsort(axis=0).argsort(axis=0)
            return (ranks < self.size).astype(float)
        if self.layout == "network":
            pull = rng.exponential(size=N)
            ties = np.triu(rng.random((N, N)) < (self.size - 1) / N * np.outer(pull, pull), 1)
            return np.eye(N) + (ties | ties.T)
        is_even = self.layout == "blocks"
        lengths = np.full(N, self.size) if is_even else rng.integers(1, 2 * self.size, N)
        group = np.searchsorted(np.cumsum(lengths), np.arange(N), side="right")
        return (group[:, None] == group).astype(float)
