"""Handing tasks to joblib."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager

from joblib import Parallel, delayed, parallel_config
from joblib.externals.loky import get_reusable_executor
from threadpoolctl import threadpool_limits

from factorcount.errors import InputError
from factorcount_experiments.config import user_code
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.designs.function import FunctionModel
from factorcount_experiments.errors import RunStoppedError
from factorcount_experiments.execution import resources, worker
from factorcount_experiments.r import session
from factorcount_experiments.simulation.chunk import Batch
from factorcount_experiments.store.schedule import Task

Compute = Callable[[Sequence[tuple[Plan, Task]]], Iterator[tuple[Plan, Task, Batch]]]


@contextmanager
def workers(plans: Sequence[Plan]) -> Iterator[Compute]:
    """A function that computes tasks and yields each as it finishes. Workers never touch files.

    The backend is that of the first plan.
    """
    remote = plans[0].settings["backend"]["kind"] != "local"
    jobs = 1 if not remote and resources.is_brief(plans) else min(map(resources.workers, plans))
    shared = {plan: _shared(plan, remote or jobs > 1, remote) for plan in plans}

    def compute(tasks: Sequence[tuple[Plan, Task]]) -> Iterator[tuple[Plan, Task, Batch]]:
        calls = (
            delayed(worker.work)(index, task.cell, task.replications, task.names, *shared[plan])
            for index, (plan, task) in enumerate(tasks)
        )
        ahead = "all" if remote else "4 * n_jobs"
        parallel = Parallel(return_as="generator_unordered", batch_size=1, pre_dispatch=ahead)
        for index, batch in stack.enter_context(closing(parallel(calls))):
            yield *tasks[index], batch

    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1))  # and gives this process its threads back
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", ".*input task iterator", module="joblib")
        stack.callback(session.stop)
        if not remote and jobs > 1 and any(plan.uses_r for plan in plans):
            # joblib keeps idle workers for the next run, and each would keep its R.
            stack.callback(lambda: get_reusable_executor(reuse=True).shutdown())
        stack.enter_context(_cluster(plans, jobs) if remote else _processes(jobs))
        yield compute


def _shared(plan: Plan, travels: bool, remote: bool) -> tuple:
    """The arguments that all of a plan's tasks have in common."""
    for model in (cell.model for cell in plan.cells if travels):
        if isinstance(model, FunctionModel) and callable(model.call):
            user_code.pack(model.call, [model.call])  # raises, with the reason
    own = [method.estimator.function for method in plan.methods if not method.built_in]
    methods = user_code.pack(plan.methods, own) if travels else plan.methods
    return methods, plan.settings["demean"], worker.project_code() if remote else None


@contextmanager
def _processes(jobs: int) -> Iterator[None]:
    try:
        with parallel_config(
            "loky",
            n_jobs=jobs,
            inner_max_num_threads=1,
            initializer=worker.serve_parent,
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
