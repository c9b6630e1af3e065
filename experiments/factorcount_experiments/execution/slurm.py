"""Dask workers as SLURM jobs."""

import logging
import re
import shutil
import signal
import subprocess
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

import dask
from distributed import Scheduler, Security, SpecCluster

from factorcount.errors import InputError
from factorcount.words import plural
from factorcount_experiments.config.checks import whole
from factorcount_experiments.execution.job_script import CREDENTIALS, job_script, logs_folder

# A cluster's controller serves everyone, so the wait between two looks doubles up to a minute.
_FIRST_POLL = 5  # seconds
_LONGEST_POLL = 60
_JOB_ID = re.compile(r"^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$", re.M)

Jobs = dict[str | None, list[str]]  # their ids, by the cluster that took them if sbatch names one

_log = logging.getLogger(__name__)


def preview(backend: Mapping[str, Any]) -> str:
    """The job script, with stand-ins for what is known only once the run has started."""
    secrets = logs_folder(backend) / "TEMPORARY"
    return job_script(backend, "factorcount-RUN", "tls://SCHEDULER:PORT", secrets)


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
    jobs = whole("backend.jobs", backend["jobs"], 1)
    preview(backend)  # refuses bad settings before anything is started
    name = f"factorcount-{uuid4().hex[:8]}"
    logs = logs_folder(backend)
    logs.mkdir(parents=True, exist_ok=True)
    security = Security.temporary()
    with ExitStack() as stack:
        stack.enter_context(_exiting_on_hangup())
        cluster = stack.enter_context(_scheduler(backend, security))
        secrets = Path(stack.enter_context(TemporaryDirectory(dir=logs)))
        _write_credentials(security, secrets)
        taken: Jobs = {}
        stack.callback(_cancel, taken, name)
        script = job_script(backend, name, cluster.scheduler_address, secrets)
        _submit(script, jobs, taken)
        ids = " ".join(job for of_cluster in taken.values() for job in of_cluster)
        _log.info("Its jobs are %s, and their logs go to %s.", ids or f"named {name}", logs)
        # Only now does an empty queue mean that the jobs have ended.
        done = threading.Event()
        stack.callback(done.set)
        threading.Thread(target=_watch, args=(taken, name, done, on_all_ended), daemon=True).start()
        yield cluster


@contextmanager
def _scheduler(backend: Mapping[str, Any], security: Security) -> Iterator[SpecCluster]:
    options = dict(dask.config.get("jobqueue.slurm.scheduler-options", None) or {})
    given = {"host": backend.get("host"), "interface": backend.get("scheduler_interface")}
    if all(given.values()):
        raise InputError("Give backend.host or backend.scheduler_interface, not both.")
    if any(given.values()):
        options |= given
    elif not options.keys() & given:
        options["interface"] = backend["interface"] or dask.config.get("jobqueue.slurm.interface")
    options |= {"protocol": "tls://", "security": security}
    # Dask's web pages have no password, so none is served.
    options |= {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with dask.config.set({"distributed.scheduler.http.routes": []}):
        try:
            cluster = SpecCluster(
                scheduler={"cls": Scheduler, "options": options},
                security=security,
                silence_logs=logging.CRITICAL,
            )
        except (ValueError, RuntimeError, OSError) as error:
            raise InputError(
                f"The scheduler cannot start on this machine: {error.__cause__ or error} Check "
                "backend.host, backend.scheduler_interface and backend.interface."
            ) from None
        with cluster:
            yield cluster


def _write_credentials(security: Security, folder: Path) -> None:
    credentials = security.get_tls_config_for_role("worker")
    for file, part in zip(CREDENTIALS.values(), ("ca_file", "cert", "key"), strict=True):
        (folder / file).touch(mode=0o600)
        (folder / file).write_text(credentials[part])


def _submit(script: str, jobs: int, taken: Jobs) -> None:
    """One job at a time, so that a refusal is seen. The run goes on with those that were taken."""
    for so_far in range(jobs):
        result = subprocess.run(
            ["sbatch", "--parsable"], input=script, capture_output=True, text=True, check=False
        )
        if result.returncode:
            reason = " ".join(result.stderr.split())
            if so_far:
                _log.warning("sbatch took only %d of %d jobs: %s", so_far, jobs, reason)
                return
            raise InputError(
                f"sbatch refuses the job: {reason} Check backend.queue, backend.account, "
                "backend.cores, backend.memory and backend.walltime; --dry-run shows the script."
            )
        if job := _JOB_ID.search(result.stdout):
            taken.setdefault(job[2], []).append(job[1])
    _log.info("Submitted %s.", plural(jobs, "job"))


def _watch(taken: Jobs, name: str, done: threading.Event, on_all_ended: Callable[[], None]) -> None:
    """Dask moves a lost job's work to the others, but with no job left it would wait for ever."""
    queries = [[*_at(cluster), f"--jobs={','.join(ids)}"] for cluster, ids in taken.items()]
    seconds = _FIRST_POLL
    was_empty = False
    while not done.wait(seconds):
        is_empty = all(map(_finds_none, queries or [[f"--name={name}"]]))
        if is_empty and was_empty:  # a busy controller may be slow to list a new job
            on_all_ended()
        was_empty = is_empty
        seconds = _FIRST_POLL if is_empty else min(2 * seconds, _LONGEST_POLL)


def _finds_none(query: list[str]) -> bool:
    words = ["squeue", "--noheader", "--format=%i", *query]
    queue = subprocess.run(words, capture_output=True, text=True, check=False)
    if queue.returncode:
        return "Invalid job id" in queue.stderr  # it ended long ago, and is forgotten
    return not re.search(r"^\s*\d", queue.stdout, re.M)  # a line may also name the cluster


def _cancel(taken: Jobs, name: str) -> None:
    """By name too, for a job that sbatch had taken but not yet reported when the run ended."""
    for words in ([f"--name={name}"], *([*_at(cluster), *ids] for cluster, ids in taken.items())):
        # In a session of its own, so that a second Ctrl-C or a closing terminal does not stop it.
        subprocess.run(
            ["scancel", *words], capture_output=True, check=False, start_new_session=True
        )


def _at(cluster: str | None) -> list[str]:
    return [f"--clusters={cluster}"] if cluster else []


@contextmanager
def _exiting_on_hangup() -> Iterator[None]:
    """Turn SIGHUP and SIGTERM into an exit that cleans up, unless they are ignored, as by nohup."""

    def leave(number: int, _: object) -> None:
        for ending in caught:
            signal.signal(ending, signal.SIG_IGN)  # a dropped connection sends several
        raise SystemExit(128 + number)

    caught = []
    if threading.current_thread() is threading.main_thread():
        endings = signal.SIGHUP, signal.SIGTERM
        caught = [ending for ending in endings if signal.getsignal(ending) == signal.SIG_DFL]
    for ending in caught:
        signal.signal(ending, leave)
    try:
        yield
    finally:
        for ending in caught:
            signal.signal(ending, signal.SIG_DFL)
