"""`make test-slurm` runs the marked tests on a real two-node SLURM. Without it they are skipped."""

import os
import re
import signal
import socket
import ssl
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

on_slurm = pytest.mark.skipif("FACTORCOUNT_TEST_SLURM" not in os.environ, reason="make test-slurm")
RUN = ["run", "model=model4", "cells=[[20,30]]", "replications=1200", "--no-report"]
SLURM = [
    "backend=slurm",
    "backend.cores=1",
    "backend.memory=2GB",
    "backend.jobs=2",
    "backend.interface=lo",
]
SLOW = "import time\n\ndef slow(spectrum):\n    time.sleep({})\n    return 4\n"


def queue():
    words = ["squeue", "--noheader", "--states=PD,R", "--format=%i"]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout.split()


def start(*more, pause=0.02):
    """A run in the background, once it has stored something."""
    Path("mine.py").write_text(SLOW.format(pause))
    words = [
        sys.executable,
        "-m",
        "factorcount_experiments",
        *RUN,
        "extra_estimators=[mine.py:slow]",
        *SLURM,
        *more,
    ]
    process = subprocess.Popen(
        [*words, "--out", "there"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not list(Path().glob("there/raw/*/*.parquet")):
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.2)
    return process


def finishes_as_a_local_run(command, contents):
    words = [*RUN, "extra_estimators=[mine.py:slow]", "jobs=2"]
    assert command(*words, "--out", "there")[0] == 0
    return command(*words, "--out", "here")[0] == 0 and contents("here") == contents("there")


def test_without_sbatch(command, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    status, _, error = command(*RUN, "backend=slurm", "--out", "out")
    assert (status, "needs sbatch" in error) == (2, True)


def test_a_refusing_sbatch_is_quoted_and_ctrl_c_keeps_its_meaning(tmp_path):
    for tool in ("sbatch", "squeue", "scancel"):
        (tmp_path / tool).write_text("#!/bin/sh\necho no such account >&2\nexit 1\n")
        (tmp_path / tool).chmod(0o755)
    code = (
        "import signal, sys; from factorcount_experiments.cli import main; "
        "print(main(sys.argv[1:]), signal.getsignal(signal.SIGINT) is signal.default_int_handler)"
    )
    result = subprocess.run(
        [sys.executable, "-c", code, *RUN, *SLURM, "--out", "out"],
        env=os.environ | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        capture_output=True,
        text=True,
        check=True,
    )
    assert result.stdout == "2 True\n"
    assert result.stderr.startswith("factorcount: sbatch refuses the job: no such account")


@on_slurm
def test_a_refusal_is_quoted(command):
    status, _, error = command(*RUN, *SLURM, "backend.queue=nowhere", "--out", "out")
    assert (status, "invalid partition" in error.lower(), queue()) == (2, True, [])


@on_slurm
def test_the_same_bytes_as_a_local_run(command, contents):
    assert command(*RUN, *SLURM, "--out", "there")[0] == command(*RUN, "--out", "here")[0] == 0
    assert contents("there") == contents("here")
    assert not queue()


@on_slurm
def test_the_others_take_over_from_a_cancelled_job(command, contents):
    process = start()
    subprocess.run(["scancel", queue()[0]], check=True)
    assert process.wait(120) == 0
    assert finishes_as_a_local_run(command, contents)


@on_slurm
@pytest.mark.parametrize("end", ["cancelled", "timed out"])
def test_nothing_is_lost_when_every_job_ends(command, contents, end):
    process = start("replications=20000") if end == "timed out" else start()
    for job in queue():
        words = (
            ["scancel", job]
            if end == "cancelled"
            else ["scontrol", "update", f"job={job}", "TimeLimit=1"]
        )
        subprocess.run(words, check=True)
    stored = {path: path.read_bytes() for path in Path().glob("there/raw/*/*.parquet")}
    assert (process.wait(200), "Every job has ended" in process.stderr.read()) == (3, True)
    assert all(path.read_bytes() == data for path, data in stored.items())
    assert end == "timed out" or finishes_as_a_local_run(command, contents)


@on_slurm
def test_only_our_workers_may_connect_and_ctrl_c_empties_the_queue():
    process = start("backend.jobs=6", "replications=20000")  # two jobs wait in the queue
    words = ["scontrol", "write", "batch_script", queue()[0], "-"]
    script = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    port = int(re.search(r"tls://127.0.0.1:(\d+)", script)[1])
    assert Path(re.search(r"WORKER__KEY=(\S+)", script)[1]).parent.stat().st_mode & 0o077 == 0
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    try:
        with context.wrap_socket(socket.create_connection(("127.0.0.1", port), 10)) as stranger:
            greeting = stranger.recv(1)
    except (ssl.SSLError, ConnectionError):
        greeting = b""
    process.send_signal(signal.SIGINT)
    assert (greeting, process.wait(60), queue()) == (b"", 130, [])
    said = process.stderr.read()
    assert said.endswith("Interrupted. Run the same command again to resume.\n")
    assert "tls://" not in said


@on_slurm
def test_a_node_is_lost_in_mid_run(command, contents):
    process = start("backend.directives=[--exclusive]", pause=0.05)
    while len(nodes := running_on()) < 2:
        time.sleep(0.2)
    assert set(nodes) == {"node1", "node2"}
    # Its processes die without a word to anyone, as in a power cut.
    for other in psutil.process_iter():
        with suppress(psutil.Error):
            if other.environ().get("SLURM_JOB_ID") == nodes["node2"]:
                other.kill()
    subprocess.run(["scontrol", "update", "node=node2", "state=down", "reason=test"], check=True)
    try:
        assert process.wait(200) == 0
    finally:
        subprocess.run(["scontrol", "update", "node=node2", "state=resume"], check=True)
    assert finishes_as_a_local_run(command, contents)


def running_on():
    words = ["squeue", "--noheader", "--states=R", "--format=%N %i"]
    lines = subprocess.run(words, capture_output=True, text=True, check=True).stdout.splitlines()
    return dict(line.split() for line in lines)
