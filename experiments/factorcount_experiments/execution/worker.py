"""What runs inside a worker."""

import pickle
from functools import cache, lru_cache
from typing import NamedTuple

from threadpoolctl import ThreadpoolController

from factorcount.errors import InputError
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.fingerprint import project_code
from factorcount_experiments.simulation.chunk import Batch, ChunkWork, simulate, simulate_together
from factorcount_experiments.simulation.method import Method
from factorcount_experiments.simulation.views import Demean


class Order(NamedTuple):
    """One cell's part of a call. `methods` come pickled if they crossed from another process."""

    cell: Cell
    names: frozenset[str]
    methods: bytes | list[Method]
    demean: Demean

    def chosen(self) -> list[Method]:
        methods = _unpacked(self.methods) if isinstance(self.methods, bytes) else self.methods
        return [method for method in methods if method.name in self.names]


def work(
    index: int, orders: list[Order], replications: range, code: str | None
) -> tuple[int, list[Batch]]:
    """Compute some replications of one cell, or of several that share their draws."""
    if code is not None and code != project_code():
        raise InputError("A worker has another version of factorcount. Install the same on all.")
    chosen = [order.chosen() for order in orders]
    # Eigenvalues change in their last bits with the number of BLAS threads. The limit is not
    # lifted afterwards, as another task may be running in this process.
    _blas().limit(limits=1)
    if len(orders) == 1:
        return index, [simulate(orders[0].cell, chosen[0], replications, orders[0].demean)]
    works = [
        ChunkWork(order.cell, methods, replications, order.demean)
        for order, methods in zip(orders, chosen, strict=True)
    ]
    return index, simulate_together(works)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()


@lru_cache(maxsize=16)
def _unpacked(methods: bytes) -> list[Method]:
    return pickle.loads(methods)
