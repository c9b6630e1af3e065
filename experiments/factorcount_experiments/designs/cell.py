"""A cell of an experiment, and the random streams of its replications."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from factorcount_experiments.designs.base import Draw, Model, stated
from factorcount_experiments.designs.common import ESTIMATOR, PANEL, Common, generator
from factorcount_experiments.designs.function import FunctionModel
from factorcount_experiments.designs.innovations import Innovation
from factorcount_experiments.fingerprint import digest
from factorcount_experiments.user.session import UserFunction

_LARGEST_CHUNK = 100
_CHUNK_SECONDS = 1.0


@dataclass(frozen=True)
class Cell:
    """One design at one size. Its draws depend on the seed and the design, never on its names."""

    model_name: str
    innovation_name: str
    N: int
    T: int
    model: Model
    innovation: Innovation
    seed: int
    family: str = ""
    answer: float | None = None  # to the run's question; by default the number of factors
    shares_draws: bool = False  # with the other cells of its size and innovation

    @cached_property
    def true_count(self) -> Any:
        """The answer to the question. A generator gives that of its first draw, or none."""
        if not self.model.has_fixed_truths:
            truths = next(self.draws([0])).truths
            count = truths["count"]() if "count" in truths else None
            return None if np.ndim(count) else count  # type: ignore[arg-type]
        return self.model.n_factors if self.answer is None else self.answer

    @property
    def generator(self) -> UserFunction | None:
        """The user's function that draws its panels, if one does."""
        return self.model.function if isinstance(self.model, FunctionModel) else None

    @property
    def key(self) -> tuple[str, str, int, int]:
        return self.model_name, self.innovation_name, self.N, self.T

    def __str__(self) -> str:
        return describe(*self.key)

    @cached_property
    def design(self) -> str:
        """A digest of everything, apart from the seed, that decides the draws."""
        return digest([self.model.identity(), stated(self.innovation), self.N, self.T])

    @cached_property
    def stream(self) -> str:
        """A digest that, with the seed, names its random numbers."""
        if self.shares_draws:
            return digest(["shared", stated(self.innovation), self.N, self.T])
        return self.design

    @property
    def cost(self) -> float:
        """Rough seconds per replication: to draw the panel, multiply it and decompose."""
        n = min(self.N, self.T)
        return self.model.slowness * (1e-4 + self.N * self.T * (1e-8 + 4e-11 * n) + 1e-10 * n**3)

    @property
    def memory(self) -> int:
        """An upper bound on the bytes that one replication holds at a time."""
        return 8 * (8 * self.N * self.T + 12 * min(self.N, self.T) ** 2)

    @property
    def chunk_size(self) -> int:
        """Replications per stored file. It depends on the size alone, so that reruns line up."""
        return int(np.clip(_CHUNK_SECONDS / self.cost, 1, _LARGEST_CHUNK))

    def draws(self, replications: Iterable[int]) -> Iterator[Draw]:
        if self.shares_draws:
            for replication in replications:
                common = Common(self.seed, self.stream, replication)
                yield self.draw_from(common)
                common.clear()
            return
        # Seeding is several times quicker in one go than between large products.
        for rng in [generator(self.seed, self.stream, number, PANEL) for number in replications]:
            yield self.model.draw(rng, self.N, self.T, self.innovation)

    def draw_from(self, common: Common) -> Draw:
        return self.model.draw_shared(common, self.N, self.T, self.innovation)

    def estimator_rng(self, replication: int) -> Generator:
        """A stream for a random estimator, independent of the panel's."""
        return generator(self.seed, self.stream, replication, ESTIMATOR)


def describe(model: str, innovation: str, N: int, T: int) -> str:
    """A cell's key in words."""
    return f"{model}, {innovation}, N={N}, T={T}"
