"""joblib on dask.distributed."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from typing import Any

from distributed import Client, Future, KilledWorker, LocalCluster
from distributed.client import ClosedClientError
from joblib import ParallelBackendBase, parallel_config

from factorcount.errors import InputError
from factorcount_experiments.config.checks import whole
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.errors import RunStoppedError
from factorcount_experiments.execution import resources


@contextmanager
def connected(plan: Plan, jobs: int) -> Iterator[None]:
    """Make joblib use the scheduler in the plan, or a new cluster of `jobs` local workers."""
    backend = plan.settings["backend"]
    address, timeout = backend.get("address"), whole("backend.timeout", backend.get("timeout"), 1)
    with ExitStack() as stack:
        target = address or stack.enter_context(_local_cluster(jobs))
        try:
            client = stack.enter_context(Client(target, timeout=timeout, set_as_default=False))
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
        with _stopping_if_lost():
            try:
                client.wait_for_workers(1, timeout=timeout)
            except TimeoutError:
                raise InputError(
                    f"No worker joined {address} in backend.timeout={timeout} s."
                ) from None
            workers = client.scheduler_info(n_workers=-1)["workers"].values()
        if limits := [w["memory_limit"] // w["nthreads"] for w in workers if w["memory_limit"]]:
            resources.require_memory(plan, min(limits), "a Dask worker")
        with parallel_config(_Backend(client)):
            yield


@contextmanager
def _stopping_if_lost() -> Iterator[None]:
    """For calls to the cluster alone: there, an OSError comes from the network and not the disk."""
    try:
        yield
    except (KilledWorker, CancelledError, ClosedClientError, OSError) as error:
        raise RunStoppedError(f"The cluster dropped a task: {error}") from None


def _local_cluster(jobs: int) -> LocalCluster:
    return LocalCluster(
        n_workers=jobs,
        threads_per_worker=1,
        memory_limit=None,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        silence_logs=logging.ERROR,
    )


class _Backend(ParallelBackendBase):
    """Used in place of joblib's own Dask backend, which runs everything in the calling process when
    the cluster has one worker, and never reports a task that the scheduler has given up on.
    """

    supports_retrieve_callback = True

    def __init__(self, client: Client) -> None:
        super().__init__()
        self.client = client

    @_stopping_if_lost()
    def effective_n_jobs(self, n_jobs: int) -> int:
        return max(2, sum(self.client.nthreads().values()))

    @_stopping_if_lost()
    def submit(self, func: Callable[[], Any], callback: Callable[[Future], None]) -> Future:
        future = self.client.submit(func, pure=False)
        future.add_done_callback(callback)
        return future

    @_stopping_if_lost()
    def retrieve_result_callback(self, future: Future) -> Any:
        return future.result()
