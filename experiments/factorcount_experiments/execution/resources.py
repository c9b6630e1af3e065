"""The memory, workers and time that a run needs."""

from collections.abc import Collection, Mapping, Sequence
from math import log
from time import perf_counter

import joblib
from threadpoolctl import threadpool_limits

from factorcount.errors import InputError
from factorcount.preparation.memory import free_memory
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.function import FunctionModel
from factorcount_experiments.simulation.task import Task, simulate

_LONGEST_TRIAL = 0.25  # seconds
_WORKER_START = 0.5  # seconds


def workers(plan: Plan) -> int:
    """The number of local workers asked for, lowered to as many as fit in memory.

    Refuses a plan with a cell that does not fit at all.
    """
    jobs = joblib.cpu_count() if plan.settings.jobs == -1 else plan.settings.jobs
    if plan.settings.backend.get("address") or plan.settings.backend["kind"] == "slurm":
        return jobs  # the memory that matters is the cluster's
    free = free_memory()
    return min(jobs, free // require_memory(plan, free, "this machine"))


def is_brief(plans: Sequence[Plan]) -> bool:
    """Whether `jobs` is left to us, and the work is known to end before a worker has started."""
    known = all(
        plan.settings.jobs == -1
        and all(method.batched for method in plan.methods)
        and not any(isinstance(cell.model, FunctionModel) for cell in plan.cells)
        for plan in plans
    )
    seconds = sum(cell.cost * plan.replications for plan in plans for cell in plan.cells)
    return known and seconds < _WORKER_START


def require_memory(plan: Plan, available: int, where: str) -> int:
    """The bytes that the largest cell needs, if they are available."""
    cell = max(plan.cells, key=lambda cell: cell.memory)
    if cell.memory > available:
        raise InputError(
            f"The cell {cell} needs up to {cell.memory / 2**30:,.1f} GiB of memory, and {where} "
            f"has {available / 2**30:,.1f} GiB to spare. Choose a smaller N or T."
        )
    return cell.memory


def estimate_seconds(plan: Plan, tasks: Sequence[Task], patience: float) -> dict[Cell, float]:
    """One core's time for each cell's tasks.

    Cells of all sizes are tried for about `patience` seconds, and the others are judged by those.
    """
    left = dict.fromkeys(plan.cells, 0)
    for task in tasks:
        left[task.cell] += len(task.replications)
    small = [cell for cell in left if left[cell] and cell.cost <= _LONGEST_TRIAL]
    tried: dict[Cell, float] = {}
    deadline = perf_counter() + patience
    with threadpool_limits(1):
        while small and (not tried or perf_counter() < deadline):
            cell = _least_like(small, tried)
            small.remove(cell)
            tried[cell] = _per_replication(plan, cell)
    return {cell: n and n * tried.get(cell, _judged_by(tried, cell)) for cell, n in left.items()}


def _least_like(cells: Sequence[Cell], tried: Collection[Cell]) -> Cell:
    """In size. The first is of the middle size."""
    if not tried:
        return sorted(cells, key=lambda cell: cell.cost)[len(cells) // 2]
    return max(cells, key=lambda cell: min(_apart(cell, other) for other in tried))


def _judged_by(tried: Mapping[Cell, float], cell: Cell) -> float:
    if not tried or cell.cost > _LONGEST_TRIAL:
        return cell.cost
    nearest = min(tried, key=lambda other: _apart(cell, other))
    return tried[nearest] * cell.cost / nearest.cost


def _apart(cell: Cell, other: Cell) -> float:
    return abs(log(cell.cost / other.cost))


def _per_replication(plan: Plan, cell: Cell) -> float:
    def seconds(n: int) -> float:
        start = perf_counter()
        simulate(plan.task(cell, range(n)))
        return perf_counter() - start

    first = seconds(1)  # also fills the caches
    n = min(cell.chunk_size, int(0.05 / first))
    return seconds(n) / n if n > 1 else min(first, seconds(1))
