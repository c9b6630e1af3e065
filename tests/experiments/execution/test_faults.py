"""Real processes, really killed. Each run must end with the bytes of an unbroken one."""

import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")

# While the file `gate` exists, each process stalls after one chunk, and names its worker.
ESTIMATOR = """
import os, time
from aid import ANSWER

def gated(panel):
    gate = os.environ.get("GATE", "")
    calls = os.environ["CALLS"] = os.environ.get("CALLS", "") + "."
    if len(calls) > 100 and os.path.exists(gate):
        open(f"{gate}-{os.getppid()}", "w").close()
        while os.path.exists(gate):
            time.sleep(0.02)
    return ANSWER + int(panel[0, 0] > 0)
"""
WORDS = ["run", "cells=[[12,20]]", "estimators=[own.py:gated,adaptive]", "replications=600"]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return found


def stalled_worker():
    wait_for(lambda: list(Path("out").rglob("0*.parquet")))
    return int(wait_for(lambda: list(Path().glob("gate-*")))[0].name[5:])


def running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.fixture
def unbroken(command, contents, monkeypatch):
    Path("own.py").write_text(ESTIMATOR)
    Path("aid.py").write_text("ANSWER = 3")
    monkeypatch.setenv("CALLS", "")
    assert command(*WORDS, "jobs=1", "--out", "whole", "--no-report")[0] == 0
    Path("gate").touch()
    return contents("whole")


@pytest.fixture
def start():
    """Start a Python module as a process group of its own, which ends with the test."""
    with ExitStack() as stack:

        def started(*words, cwd=None):
            environment = os.environ | {"GATE": str(Path("gate").resolve()), "CALLS": ""}
            process = psutil.Popen(
                [sys.executable, "-m", *words],
                cwd=cwd,
                env=environment,
                stdout=subprocess.DEVNULL,
                stderr=stack.enter_context(Path(f"{words[0]}.log").open("w")),
                start_new_session=True,
                # In a script's background SIGINT is ignored, and children inherit that.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )
            stack.callback(lambda: process.poll() is None and os.killpg(process.pid, 9))
            return process

        yield started


def start_run(start, *words):
    return start("factorcount_experiments", *WORDS, "--out", "out", "--no-report", *words)


@pytest.mark.parametrize(("fault", "status"), [("ctrl-c", 130), ("kill -9", -9), ("worker", 3)])
def test_the_same_command_resumes(unbroken, start, command, contents, caplog, fault, status):
    process = start_run(start, "jobs=2")
    worker, children = stalled_worker(), process.children(recursive=True)
    assert command(*WORDS, "jobs=1", "--out", "out")[0] == 2, "the folder is locked"
    if fault == "ctrl-c":
        os.killpg(process.pid, signal.SIGINT)
    else:
        os.kill(worker if fault == "worker" else process.pid, signal.SIGKILL)
    assert process.wait(60) == status
    wait_for(lambda: not any(map(running, children)))
    assert "Traceback" not in Path("factorcount_experiments.log").read_text()

    left = 600 - 100 * len(list(Path("out").rglob("0*.parquet")))
    assert command(*WORDS, "jobs=1", "--out", "out", "--no-report")[0] == 0
    assert 0 < left < 600
    assert f"{left} of 600 replications to compute" in caplog.text
    assert contents("out") == unbroken


@pytest.fixture
def cluster(start):
    """A scheduler and its workers on loopback, in a folder that lacks the user's code."""
    distributed = pytest.importorskip("distributed")
    Path("elsewhere").mkdir()
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    with distributed.LocalCluster(n_workers=0, **local) as scheduler:
        for _ in range(2):
            options = "--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1"
            start(
                "distributed.cli.dask_worker",
                scheduler.scheduler_address,
                *options,
                cwd="elsewhere",
            )
        yield scheduler


def test_a_cluster_survives_a_killed_worker(unbroken, start, cluster, contents):
    process = start_run(start, "backend=dask", f"backend.address={cluster.scheduler_address}")
    os.kill(stalled_worker(), signal.SIGKILL)
    Path("gate").unlink()
    assert process.wait(120) == 0
    assert contents("out") == unbroken


def test_a_lost_scheduler_stops_the_run_cleanly(unbroken, start, cluster):
    address = f"backend.address={cluster.scheduler_address}"
    process = start_run(start, "backend=dask", address, "backend.timeout=10")
    stalled_worker()
    cluster.close()
    assert process.wait(120) == 3
    assert "run the same command again" in Path("factorcount_experiments.log").read_text()


@pytest.mark.parametrize("call", ["Client.nthreads", "Client.submit", "Future.result"])
def test_a_connection_may_close_during_any_call(cluster, command, monkeypatch, call):
    from distributed.comm import CommClosedError

    def closed(*args, **kwargs):
        raise CommClosedError("Stream is closed")

    monkeypatch.setattr(f"distributed.{call}", closed)
    backend = "backend=dask", f"backend.address={cluster.scheduler_address}"
    assert command("run", "cells=[[12,20]]", "replications=5", *backend, "--out", "out")[0] == 3


def test_the_default_cluster_is_local(unbroken, start, contents):
    pytest.importorskip("distributed")
    Path("gate").unlink()
    assert start_run(start, "backend=dask", "jobs=1").wait(120) == 0
    assert contents("out") == unbroken
