"""Common random numbers: what the cells of one stream share in one replication."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from numpy.random import SFC64, Generator, SeedSequence

T = TypeVar("T")

# Each purpose has random numbers of its own, so none depends on which others were asked for.
PANEL, ESTIMATOR, INNOVATIONS, ROTATION, SERIES_FRAME, MEAN_DIRECTION, PERIOD_FRAME = range(7)


def generator(seed: int, stream: str, replication: int, purpose: int) -> Generator:
    entropy = (seed, int(stream, 16))
    return Generator(SFC64(SeedSequence(entropy, spawn_key=(replication, purpose))))


def replication_of(rng: Generator) -> int:
    """The replication for which `generator` made it."""
    return next(iter(getattr(rng.bit_generator.seed_seq, "spawn_key", ())), 0)


class Common:
    """A store of pieces, each worked out on first use.

    A piece must depend on nothing but its key, and never be changed. A cell then has the same bytes
    alone as beside others.
    """

    def __init__(self, seed: int, stream: str, replication: int) -> None:
        self._origin = seed, stream, replication
        self._pieces: dict[Hashable, Any] = {}

    def rng(self, purpose: int) -> Generator:
        """A new generator, at the start of that purpose's numbers."""
        return generator(*self._origin, purpose)

    def piece(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self._pieces:
            self._pieces[key] = make()
        return self._pieces[key]

    def clear(self) -> None:
        """Free the pieces now. They refer back to this store, so Python would be slow to."""
        self._pieces.clear()
