"""The batch script of a SLURM job, from the settings of backend=slurm as a person means them."""

import re
import shlex
import signal
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import dask
from dask.utils import parse_bytes, parse_timedelta

from factorcount.errors import InputError
from factorcount_experiments.config.checks import listed, whole

# Dask's names for a worker's credentials, and the files that hold them.
CREDENTIALS = {"CA_FILE": "ca.pem", "WORKER__CERT": "worker.pem", "WORKER__KEY": "worker.key"}

_SLURM_TIME = re.compile(r"(\d+-)?\d+(:\d\d?){0,2}|(?i:infinite|unlimited)")
_LEAST_MEMORY = 200e6  # bytes for each core: Python, NumPy and Dask take that much


def job_script(backend: Mapping[str, Any], name: str, scheduler: str, secrets: Path) -> str:
    """The script of each job. What the site's own jobqueue.yaml adds to a job is kept."""
    job_class = _slurm_job()
    cores = whole("backend.cores", backend["cores"], 1)
    log = str(logs_folder(backend)).replace("%", "%%") + f"/{name}-%j"
    directives = [
        *_of_the_site("job-extra-directives"),
        f"--output={shlex.quote(log + '.out')}",
        f"--error={shlex.quote(log + '.err')}",
        *listed(backend["directives"]),
        "--no-requeue",
    ]
    # Paths go in as variables, since dask-jobqueue does not quote a worker's arguments.
    exports = {f"COMM__TLS__{key}": str(secrets / file) for key, file in CREDENTIALS.items()}
    exports["WORKER__HTTP__ROUTES"] = "[]"  # Dask's web pages have no password
    prologue = [*_of_the_site("job-script-prologue"), *listed(backend.get("prologue") or [])]
    prologue += [f"export DASK_DISTRIBUTED__{key}={shlex.quote(v)}" for key, v in exports.items()]
    with dask.config.set({"jobqueue.slurm.log-directory": None}):
        job = job_class(
            scheduler=scheduler,
            name=f"{name}-$SLURM_JOB_ID",
            job_name=name,
            queue=backend["queue"],
            account=backend["account"] and str(backend["account"]),
            cores=cores,
            processes=cores,
            memory=memory(backend["memory"], cores),
            walltime=walltime(backend["walltime"]),
            interface=backend["interface"],
            protocol="tls",
            python=shlex.quote(sys.executable),
            job_extra_directives=directives,
            job_script_prologue=prologue,
            worker_extra_args=[*_of_the_site("worker-extra-args"), "--no-dashboard"],
        )
    return job.job_script()


def logs_folder(backend: Mapping[str, Any]) -> Path:
    return Path(backend["logs"]).expanduser().resolve()


def walltime(value: object) -> str:
    """As sbatch writes it, where a bare number is minutes; or with a unit, as in 12h or 90min."""
    text = str(value).strip()
    if _SLURM_TIME.fullmatch(text):
        return text
    try:
        seconds = parse_timedelta(re.sub("mins?$", "m", text)) if text[-1:].isalpha() else 0
    except (ValueError, KeyError, IndexError):
        seconds = 0
    if seconds < 60:
        raise InputError(
            f"backend.walltime must be a time such as 12:00:00, 2-00:00:00 or 90min; got {value!r}."
        )
    minutes = round(seconds / 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:00"


def memory(value: object, cores: int) -> str:
    """A size with its unit. A bare number is megabytes, as it is to sbatch."""
    text = str(value).strip()
    if text.replace(".", "", 1).isdecimal():
        # No job has 100 terabytes, so such a number is of bytes.
        text += "MiB" if float(text) < 1e8 else "B"
    try:
        size = parse_bytes(text)
    except (ValueError, IndexError):
        raise InputError(f"backend.memory must be a size such as 16GB; got {value!r}.") from None
    if size < _LEAST_MEMORY * cores:
        raise InputError(
            f"backend.memory={value} is {size / 1e6:,.0f} MB, too little for a job of {cores} "
            "workers. Give the memory of a whole job with its unit, such as 16GB."
        )
    return text


def _of_the_site(key: str) -> list[str]:
    return list(dask.config.get(f"jobqueue.slurm.{key}", None) or [])


def _slurm_job() -> Any:
    on_ctrl_c = signal.getsignal(signal.SIGINT)
    try:
        from dask_jobqueue.slurm import SLURMJob
    except ImportError:
        raise InputError(
            "backend=slurm needs dask-jobqueue: install factorcount with its `cluster` extra."
        ) from None
    finally:
        # Importing dask-jobqueue makes Ctrl-C exit with status 0, as if the run were complete.
        if signal.getsignal(signal.SIGINT) is not on_ctrl_c:
            signal.signal(signal.SIGINT, on_ctrl_c)
    return SLURMJob
