"""joblib on dask.distributed."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from distributed import Client, Future, KilledWorker, LocalCluster
from distributed.client import ClosedClientError
from joblib import ParallelBackendBase, parallel_config

from factorcount.errors import InputError
from factorcount_experiments.config.checks import whole
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.errors import RunStoppedError
from factorcount_experiments.execution import resources, slurm
from factorcount_experiments.user import session

_ALL_ENDED = "Every job has ended: it was cancelled, ran out of time, or failed (see its log)."


@contextmanager
def connected(plans: Sequence[Plan], jobs: int) -> Iterator[None]:
    """Make joblib use the first plan's scheduler, SLURM jobs, or `jobs` local workers."""
    backend = plans[0].settings.backend
    address = backend.get("address")
    timeout = whole("backend.timeout", backend.get("timeout"), 1)
    ended = threading.Event()
    running: list[_Backend] = []

    def give_up() -> None:
        ended.set()
        for started in running:
            started.cancel()

    with ExitStack() as stack:
        # Dask logs every connection, over the progress bar. What stops a run is raised.
        dask_log = logging.getLogger("distributed")
        stack.callback(dask_log.setLevel, dask_log.level)
        dask_log.setLevel(logging.CRITICAL)
        if backend["kind"] == "slurm":
            target = stack.enter_context(slurm.submitted(backend, give_up))
        else:
            target = address or stack.enter_context(_local_cluster(jobs))
        try:
            client = stack.enter_context(Client(target, timeout=timeout, set_as_default=False))
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
        with _stopping_if_lost():
            deadline = time.monotonic() + timeout
            while not (workers := client.scheduler_info(n_workers=-1)["workers"].values()):
                if ended.wait(0.1):
                    raise RunStoppedError(_ALL_ENDED)
                if time.monotonic() > deadline:
                    raise InputError(
                        f"No worker joined {address or 'the run'} in backend.timeout={timeout} s."
                    )
        if limits := [w["memory_limit"] // w["nthreads"] for w in workers if w["memory_limit"]]:
            for plan in plans:
                resources.require_memory(plan, min(limits), "a Dask worker")
        if keys := {source.key for plan in plans for source in plan.sources}:
            stack.callback(_stop_users_code, client, keys)
        running.append(_Backend(client))
        try:
            with parallel_config(running[0]):
                yield
        except RunStoppedError:
            if ended.is_set():
                raise RunStoppedError(_ALL_ENDED) from None
            raise


def _stop_users_code(client: Client, keys: set[str]) -> None:
    """The workers of a standing cluster outlive the run, and the processes of its code must not."""
    with suppress(Exception):
        client.run(session.stop_all, keys)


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
        self.waiting: set[Future] = set()

    def cancel(self) -> None:
        self.client.cancel(list(self.waiting.copy()))

    @_stopping_if_lost()
    def effective_n_jobs(self, n_jobs: int) -> int:
        return max(2, sum(self.client.nthreads().values()))

    @_stopping_if_lost()
    def submit(self, func: Callable[[], Any], callback: Callable[[Future], None]) -> Future:
        future = self.client.submit(func, pure=False)
        self.waiting.add(future)
        future.add_done_callback(self.waiting.discard)
        future.add_done_callback(callback)
        return future

    @_stopping_if_lost()
    def retrieve_result_callback(self, future: Future) -> Any:
        return future.result()
