"""The memory, workers and time that a run needs."""

from collections.abc import Sequence
from time import perf_counter

import joblib
from threadpoolctl import threadpool_limits

from factorcount.errors import InputError
from factorcount.preparation.memory import free_memory
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.function import FunctionModel
from factorcount_experiments.simulation.chunk import simulate
from factorcount_experiments.store.schedule import Task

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


def estimate_seconds(plan: Plan, tasks: Sequence[Task]) -> dict[Cell, float]:
    """One core's time for each cell's tasks: from a short trial, or for a large cell its size."""
    left = dict.fromkeys(plan.cells, 0)
    for task in tasks:
        left[task.cell] += len(task.replications)
    with threadpool_limits(1):
        return {cell: n * _per_replication(plan, cell) if n else 0 for cell, n in left.items()}


def _per_replication(plan: Plan, cell: Cell) -> float:
    if cell.cost > _LONGEST_TRIAL:
        return cell.cost

    def seconds(n: int) -> float:
        start = perf_counter()
        simulate(cell, plan.methods, range(n), plan.settings.demean)
        return perf_counter() - start

    first = seconds(1)  # also fills the caches
    n = min(cell.chunk_size, int(0.05 / first))
    return seconds(n) / n if n > 1 else min(first, seconds(1))
