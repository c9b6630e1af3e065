"""Handing tasks to joblib."""

from __future__ import annotations

import os
import pickle
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from functools import cache
from typing import Any

from joblib import Parallel, delayed, parallel_config
from joblib.externals.loky import get_reusable_executor
from threadpoolctl import threadpool_limits

from factorcount.errors import InputError
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.errors import RunStoppedError
from factorcount_experiments.execution import resources, worker
from factorcount_experiments.simulation.chunk import Batch, simulate
from factorcount_experiments.simulation.method import Method
from factorcount_experiments.store.schedule import Task
from factorcount_experiments.user import packing, python

Job = tuple[Plan, Task]
Compute = Callable[[Sequence[Job]], Iterator[tuple[Plan, Task, Batch]]]

_MOST_TOGETHER = 16  # cells in one call: more save little, and would leave workers idle


@contextmanager
def workers(plans: Sequence[Plan], *, on_demand: bool = False) -> Iterator[Compute]:
    """A function that computes tasks and yields each as it finishes. Workers never touch files.

    The backend is that of the first plan. With `on_demand` it starts only once there is a task.
    """
    remote = plans[0].settings.backend["kind"] != "local"
    jobs = 1 if not remote and resources.is_brief(plans) else min(map(resources.workers, plans))
    methods = {plan: _methods(plan, travels=remote or jobs > 1) for plan in plans}
    code = worker.project_code() if remote else None

    @cache
    def start() -> None:
        stack.enter_context(_cluster(plans, jobs) if remote else _processes(jobs))
        if not remote and jobs > 1 and any(plan.sources for plan in plans):
            # joblib keeps idle workers for the next run, and each would keep the user's processes.
            stack.callback(lambda: get_reusable_executor(reuse=True).shutdown())

    def call(index: int, group: list[Job]) -> Any:
        orders = [
            worker.Order(task.cell, task.names, methods[plan], plan.settings.demean)
            for plan, task in group
        ]
        return delayed(worker.work)(index, orders, group[0][1].replications, code)

    def compute(tasks: Sequence[Job]) -> Iterator[tuple[Plan, Task, Batch]]:
        start()
        groups = _by_common_draws(tasks)
        ahead = "all" if remote else "4 * n_jobs"
        parallel = Parallel(return_as="generator_unordered", batch_size=1, pre_dispatch=ahead)
        finished = parallel(call(index, group) for index, group in enumerate(groups))
        for index, batches in stack.enter_context(closing(finished)):
            for (plan, task), batch in zip(groups[index], batches, strict=True):
                yield plan, task, batch

    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1))  # and gives this process its threads back
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", ".*input task iterator", module="joblib")
        if not on_demand:
            start()
        yield compute


def compute_here(tasks: Sequence[Job]) -> Iterator[tuple[Plan, Task, Batch]]:
    """A `Compute` for a few replications, which are not worth a worker."""
    for plan, task in tasks:
        methods = [method for method in plan.methods if method.name in task.names]
        with threadpool_limits(1):
            batch = simulate(task.cell, methods, task.replications, plan.settings.demean)
        yield plan, task, batch


def _by_common_draws(tasks: Sequence[Job]) -> list[list[Job]]:
    """The tasks in groups that start from the same random numbers, the costliest first."""
    streams: dict[object, list[Job]] = {}
    for place, (plan, task) in enumerate(tasks):
        cell = task.cell
        key = (cell.seed, cell.stream, task.replications) if cell.shares_draws else place
        streams.setdefault(key, []).append((plan, task))
    groups = [
        own[start : start + _MOST_TOGETHER]
        for own in streams.values()
        for start in range(0, len(own), _MOST_TOGETHER)
    ]
    return sorted(groups, key=lambda group: -sum(task.cost for _, task in group))


def _methods(plan: Plan, travels: bool) -> bytes | list[Method]:
    """A plan's estimators, pickled if they must cross to another process."""
    if not travels:
        return plan.methods
    if not plan.sources:
        return pickle.dumps(plan.methods)
    packing.pack([cell.model for cell in plan.cells])  # raises, with the reason
    return packing.pack(plan.methods)


@contextmanager
def _processes(jobs: int) -> Iterator[None]:
    try:
        with parallel_config(
            "loky",
            n_jobs=jobs,
            inner_max_num_threads=1,
            initializer=python.serve_parent,
            initargs=(os.getpid(),),
        ):
            yield
    except BrokenExecutor as error:
        raise RunStoppedError(f"A worker died. {' '.join(str(error).split())}") from None


def _cluster(plans: Sequence[Plan], jobs: int) -> AbstractContextManager[None]:
    try:
        from factorcount_experiments.execution.cluster import connected
    except ImportError:
        raise InputError(
            "This backend needs dask.distributed: install factorcount with its `cluster` extra."
        ) from None
    return connected(plans, jobs)
