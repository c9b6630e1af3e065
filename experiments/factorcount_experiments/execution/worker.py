"""What runs inside a worker."""

import os
import pickle
import signal
import threading
import time
from functools import cache, lru_cache

import psutil
from threadpoolctl import ThreadpoolController

from factorcount.errors import InputError
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.fingerprint import own_code
from factorcount_experiments.simulation.chunk import Batch, simulate
from factorcount_experiments.simulation.method import Method


def project_code() -> str:
    """A digest of the built-in estimators and generators, which all machines must share."""
    return own_code("factorcount_experiments.config.plan")


def work(
    index: int,
    cell: Cell,
    replications: range,
    names: frozenset[str],
    methods: bytes | list[Method],
    demean: bool,
    code: str | None,
) -> tuple[int, Batch]:
    """Compute one task. `methods` come pickled if they crossed from another process."""
    if code is not None and code != project_code():
        raise InputError("A worker has another version of factorcount. Install the same on all.")
    chosen = _unpacked(methods) if isinstance(methods, bytes) else methods
    # Eigenvalues change in their last bits with the number of BLAS threads. The limit is not
    # lifted afterwards, as another task may be running in this process.
    _blas().limit(limits=1)
    return index, simulate(cell, [m for m in chosen if m.name in names], replications, demean)


def serve_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent process, and do not outlive it."""

    def watch() -> None:
        process = psutil.Process(parent)
        while process.is_running() and os.getppid() == started_under:
            time.sleep(0.5)
        os._exit(1)

    started_under = os.getppid()
    if not psutil.pid_exists(parent):
        os._exit(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()


@lru_cache(maxsize=1)
def _unpacked(methods: bytes) -> list[Method]:
    return pickle.loads(methods)
