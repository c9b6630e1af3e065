"""Handing tasks to joblib."""

from __future__ import annotations

import os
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
from factorcount_experiments.fingerprint import project_code
from factorcount_experiments.simulation.task import Answers, Task, simulate
from factorcount_experiments.user import packing, python

Compute = Callable[[Sequence[Task]], Iterator[tuple[Task, Answers]]]

_MOST_TOGETHER = 16  # cells in one call: more save little, and would leave workers idle


@contextmanager
def workers(plans: Sequence[Plan], *, on_demand: bool = False) -> Iterator[Compute]:
    """A function that computes tasks and yields each as it finishes. Workers never touch files.

    The backend is that of the first plan. With `on_demand` it starts only once there is a task.
    """
    remote = plans[0].settings.backend["kind"] != "local"
    jobs = 1 if not remote and resources.is_brief(plans) else min(map(resources.workers, plans))
    travels = remote or jobs > 1
    has_users_code = any(plan.sources for plan in plans)
    if travels and has_users_code:
        packing.pack([(plan.cells, plan.methods) for plan in plans])  # raises, with the reason

    @cache
    def start() -> None:
        stack.enter_context(_cluster(plans, jobs) if remote else _processes(jobs))
        if not remote and jobs > 1 and has_users_code:
            # joblib keeps idle workers for the next run, and each would keep the user's processes.
            stack.callback(lambda: get_reusable_executor(reuse=True).shutdown())

    def call(index: int, group: list[Task]) -> Any:
        sent = packing.pack(group) if travels and has_users_code else group
        return delayed(worker.work)(index, sent, project_code())

    def compute(tasks: Sequence[Task]) -> Iterator[tuple[Task, Answers]]:
        start()
        groups = _by_common_draws(tasks)
        ahead = "all" if remote else "4 * n_jobs"
        parallel = Parallel(return_as="generator_unordered", batch_size=1, pre_dispatch=ahead)
        finished = parallel(call(index, group) for index, group in enumerate(groups))
        for index, answers in stack.enter_context(closing(finished)):
            yield from zip(groups[index], answers, strict=True)

    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1))  # and gives this process its threads back
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", ".*input task iterator", module="joblib")
        if not on_demand:
            start()
        yield compute


def compute_here(task: Task) -> Answers:
    """For a few replications, which are not worth a worker."""
    with threadpool_limits(1):
        return simulate(task)[0]


def _by_common_draws(tasks: Sequence[Task]) -> list[list[Task]]:
    """The tasks in groups that start from the same random numbers, the costliest first."""
    streams: dict[object, list[Task]] = {}
    for place, task in enumerate(tasks):
        cell = task.cell
        key = (cell.seed, cell.stream, task.replications) if cell.shares_draws else place
        streams.setdefault(key, []).append(task)
    groups = [
        jobs[start : start + _MOST_TOGETHER]
        for jobs in streams.values()
        for start in range(0, len(jobs), _MOST_TOGETHER)
    ]
    return sorted(groups, key=lambda group: -sum(task.cost for task in group))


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
