"""Dask workers as SLURM jobs."""

import logging
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

import dask
from distributed import Security

from factorcount.errors import InputError
from factorcount_experiments.config.checks import listed, whole

_POLL_SECONDS = 5

_log = logging.getLogger(__name__)


@contextmanager
def submitted(backend: Mapping[str, Any], on_all_ended: Callable[[], None]) -> Iterator[Any]:
    """A scheduler with its jobs submitted. None is left in the queue afterwards.

    Only holders of this run's temporary TLS credentials can connect, and they are kept in a folder
    that only the user can read.
    """
    if absent := [tool for tool in ("sbatch", "squeue", "scancel") if not shutil.which(tool)]:
        raise InputError(
            f"backend=slurm needs {absent[0]}, which is not on the PATH. Run on the cluster's "
            "login node."
        )
    on_ctrl_c = signal.getsignal(signal.SIGINT)
    try:
        from dask_jobqueue import SLURMCluster

        security = Security.temporary()
    except ImportError:
        raise InputError(
            "backend=slurm needs dask-jobqueue: install factorcount with its `cluster` extra."
        ) from None
    finally:
        # Importing dask-jobqueue makes Ctrl-C exit with status 0, as if the run were complete.
        if signal.getsignal(signal.SIGINT) is not on_ctrl_c:
            signal.signal(signal.SIGINT, on_ctrl_c)
    cores, jobs = (whole(f"backend.{key}", backend[key], 1) for key in ("cores", "jobs"))
    name, logs = f"factorcount-{uuid4().hex[:8]}", Path(backend["logs"]).expanduser().resolve()
    logs.mkdir(parents=True, exist_ok=True)
    # Dask's web pages have no password, so none is served.
    quiet: dict[str, list] = {
        f"distributed.{part}.http.routes": [] for part in ("scheduler", "worker")
    }
    with TemporaryDirectory(dir=logs) as secrets, dask.config.set(quiet):
        try:
            cluster = SLURMCluster(
                queue=backend["queue"],
                account=backend["account"] and str(backend["account"]),
                cores=cores,
                processes=cores,
                memory=str(backend["memory"]),
                walltime=str(backend["walltime"]),
                interface=backend["interface"],
                job_name=name,
                job_extra_directives=[*listed(backend["directives"]), "--no-requeue"],
                job_script_prologue=["export DASK_DISTRIBUTED__WORKER__HTTP__ROUTES='[]'"],
                worker_extra_args=["--no-dashboard"],
                python=sys.executable,
                log_directory=str(logs),
                security=security,
                shared_temp_directory=secrets,
                scheduler_options={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                silence_logs="critical",
            )
        except (ValueError, RuntimeError) as error:
            raise InputError(
                f"The settings of backend=slurm cannot be used: {error.__cause__ or error}"
            ) from None
        done = threading.Event()
        try:
            # dask-jobqueue submits in the background, where a refusal would go unseen.
            _slurm("sbatch", "--test-only", script=cluster.job_script())
            cluster.scale(jobs=jobs)
            _log.info("Submitted %d jobs named %s; their logs go to %s.", jobs, name, logs)
            threading.Thread(target=_watch, args=(name, done, on_all_ended), daemon=True).start()
            yield cluster
        finally:
            done.set()
            try:
                cluster.close()
            finally:
                subprocess.run(["scancel", f"--name={name}"], capture_output=True, check=False)


def _watch(name: str, done: threading.Event, on_all_ended: Callable[[], None]) -> None:
    """Dask moves a lost job's work to the others, but with no job left it would wait for ever."""
    while not done.wait(_POLL_SECONDS):
        queue = subprocess.run(
            ["squeue", "--noheader", f"--name={name}"], capture_output=True, check=False
        )
        if not queue.returncode and not queue.stdout.strip():
            on_all_ended()


def _slurm(*words: str, script: str) -> None:
    result = subprocess.run(words, input=script, capture_output=True, text=True, check=False)
    if result.returncode:
        raise InputError(
            f"{words[0]} refuses the job: {' '.join(result.stderr.split())} Check backend.queue, "
            "backend.account, backend.cores, backend.memory and backend.walltime."
        )
