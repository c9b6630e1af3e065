"""The batch script of a SLURM job, from the settings of backend=slurm as a person means them."""

import re
import shlex
import signal
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from math import ceil
from pathlib import Path
from typing import Any

import dask
from dask.utils import parse_timedelta

from factorcount.errors import InputError
from factorcount_experiments.config.checks import listed, whole

# Dask's names for a worker's credentials, and the files that hold them.
CREDENTIALS = {"CA_FILE": "ca.pem", "WORKER__CERT": "worker.pem", "WORKER__KEY": "worker.key"}

_SLURM_TIME = re.compile(r"(\d+-)?\d+(:\d\d?){0,2}|(?i:infinite|unlimited)")
_SIZE = re.compile(r"(\d+\.?\d*) *(?:([KMGT])(?:I?B)?|(B))?")
_UNITS = {"K": 2**10, "M": 2**20, "G": 2**30, "T": 2**40}  # as sbatch reads them
_LEAST_MEMORY = 200e6  # bytes for each core: Python, NumPy and Dask take that much

_USUAL = {"--mem": "16G", "--time": "01:00:00"}  # if neither the user nor the site says
# Options of sbatch that take one another's place.
_SAME_AS = {
    "-p": "--partition",
    "-A": "--account",
    "-t": "--time",
    "-c": "--cpus-per-task",
    "-J": "--job-name",
    "-o": "--output",
    "-e": "--error",
    "-M": "--clusters",
    "-q": "--qos",
    "--mem-per-cpu": "--mem",
    "--mem-per-gpu": "--mem",
}
_OPTION = re.compile(r"(--[\w-]+|-\w)[= ]*(.*)")


def job_script(backend: Mapping[str, Any], name: str, scheduler: str, secrets: Path) -> str:
    """The script of each job. What the site's own jobqueue.yaml adds to a job is kept."""
    job_class = _slurm_job()
    cores = whole("backend.cores", backend["cores"], 1)
    options = _options(backend, name, cores)
    # Paths go in as variables, since dask-jobqueue does not quote a worker's arguments.
    exports = {f"COMM__TLS__{key}": str(secrets / file) for key, file in CREDENTIALS.items()}
    exports["WORKER__HTTP__ROUTES"] = "[]"  # Dask's web pages have no password
    prologue = _of_the_site("job-script-prologue", "env-extra")
    prologue += listed(backend.get("prologue") or [])
    prologue += [f"export DASK_DISTRIBUTED__{key}={shlex.quote(v)}" for key, v in exports.items()]
    no_logs = {"jobqueue.slurm.log-directory": None}
    with warnings.catch_warnings(), dask.config.set(no_logs):
        warnings.simplefilter("ignore", FutureWarning)  # of the older names in a site's file
        job = job_class(
            scheduler=scheduler,
            name=f"{name}-$SLURM_JOB_ID",
            cores=cores,
            processes=cores,
            memory=_job_memory(options.get("--mem", []), cores) or _bytes(_USUAL["--mem"]),
            interface=backend["interface"],
            protocol="tls",
            python=shlex.quote(sys.executable),
            job_script_prologue=prologue,
            worker_extra_args=[*_of_the_site("worker-extra-args", "extra"), "--no-dashboard"],
        )
    job.job_header = "\n".join(f"#SBATCH {line}" for lines in options.values() for line in lines)
    return job.job_script()


def _options(backend: Mapping[str, Any], name: str, cores: int) -> dict[str, list[str]]:
    """The lines for each option of sbatch: the user's, or else the site's, or else ours."""
    log = str(logs_folder(backend)).replace("%", "%%") + f"/{name}-%j"
    usual = [f"-J {name}", "-n 1", f"--mem={_USUAL['--mem']}", f"-t {_USUAL['--time']}"]
    site = {key: dask.config.get(f"jobqueue.slurm.{key}", None) for key in ("queue", "account")}
    site["account"] = site["account"] or dask.config.get("jobqueue.slurm.project", None)
    site["memory"] = dask.config.get("jobqueue.slurm.job-mem", None)
    ours = [
        f"--cpus-per-task={dask.config.get('jobqueue.slurm.job-cpu', None) or cores}",
        f"--output={shlex.quote(log + '.out')}",
        f"--error={shlex.quote(log + '.err')}",
        "--no-requeue",
    ]
    skipped = _of_the_site("job-directives-skip", "header-skip")

    def allowed(lines: Iterable[str]) -> list[str]:
        return [line for line in lines if not any(skip in f"#SBATCH {line}" for skip in skipped)]

    layers = [
        allowed([*usual, *_lines_of_keys(site)]),
        _of_the_site("job-extra-directives", "job-extra"),
        allowed([*ours, *_lines_of_keys(backend)]),
        listed(backend["directives"]),
    ]
    options: dict[str, list[str]] = {}
    for lines in layers:
        options |= _by_option(lines)
    return options


def _lines_of_keys(keys: Mapping[str, Any]) -> list[str]:
    if keys.get("memory") and keys.get("memory_per_cpu"):
        raise InputError("Give backend.memory or backend.memory_per_cpu, not both.")
    spellings: dict[str, Callable[[Any], str]] = {
        "queue": lambda value: f"-p {value}",
        "account": lambda value: f"-A {value}",
        "memory": lambda value: f"--mem={memory(value)}",
        "memory_per_cpu": lambda value: f"--mem-per-cpu={memory(value)}",
        "walltime": lambda value: f"-t {walltime(value)}",
    }
    return [spell(keys[key]) for key, spell in spellings.items() if keys.get(key) is not None]


def _by_option(lines: Iterable[object]) -> dict[str, list[str]]:
    options: dict[str, list[str]] = {}
    for line in map(str, lines):
        option, _ = _parts(line)
        options.setdefault(_SAME_AS.get(option, option), []).append(line)
    return options


def _parts(line: str) -> tuple[str, str]:
    """An option of sbatch, and its value."""
    match = _OPTION.fullmatch(line.strip())
    return (match[1], match[2]) if match else (line, "")


def _job_memory(lines: list[str], cores: int) -> int:
    """The bytes that a job's workers share. sbatch takes 0 for all of a node's."""
    option, value = _parts(lines[-1]) if lines else ("--mem", _USUAL["--mem"])
    size = _bytes(value) * (cores if option == "--mem-per-cpu" else 1)
    if 0 < size < _LEAST_MEMORY * cores:
        raise InputError(
            f"{option}={value} is {size / 1e6:,.0f} MB, too little for a job of {cores} workers. "
            "Give backend.memory, that of a whole job, with its unit, such as 16G."
        )
    return size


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


def memory(value: object) -> str:
    """A size as sbatch writes it: a whole number, with the largest unit that keeps it exact."""
    size = _bytes(value)
    unit = next((unit for unit in "TGM" if size % _UNITS[unit] == 0), "M")
    return f"{ceil(size / _UNITS[unit])}{unit}" if size else "0"


def _bytes(value: object) -> int:
    """As to sbatch, a bare number is megabytes, and 1G or 1GB is 1024 of them."""
    match = _SIZE.fullmatch(str(value).strip().upper())
    if not match:
        raise InputError(f"backend.memory must be a size such as 16G; got {value!r}.")
    number = float(match[1])
    # No job has 100 terabytes, so such a number is of bytes.
    is_bytes = match[3] or (number >= 1e8 and not match[2])
    return round(number * (1 if is_bytes else _UNITS[match[2] or "M"]))


def _of_the_site(*keys: str) -> list[str]:
    """A list in the site's jobqueue.yaml, under its present name and its older one."""
    lists = (dask.config.get(f"jobqueue.slurm.{key}", None) for key in keys)
    return [line for lines in lists for line in lines or []]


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
