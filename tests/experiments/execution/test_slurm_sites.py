"""SLURM as sites run it, against stand-ins for its commands that start real workers."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import dask
import pytest

RUN = ["run", "model=model4", "cells=[[20,30]]", "replications=200", "--no-report", "--out", "out"]
SLURM = ["backend=slurm", "backend.cores=1", "backend.memory=2GB", "backend.jobs=1"]
LOOPBACK = "backend.interface=lo"
TOOLS = {
    "sbatch": """
        cat >"$STATE/script"
        [ -e "$STATE/full" ] && { echo "job violates QOS policy" >&2; exit 1; }
        sleep "${DELAY:-0}"
        echo submitted >>"$STATE/calls"
        if [ -n "$PENDING" ]; then set -- sleep 100; else set -- bash "$STATE/script"; fi
        SLURM_JOB_ID=$$ setsid "$@" >"$STATE/log" 2>&1 </dev/null &
        echo $! >>"$STATE/queue"
        touch "$STATE/full"
    """,
    "squeue": 'cat "$STATE/queue"',
    "scancel": 'for job in $(cat "$STATE/queue"); do kill -9 -- -$job; done; : >"$STATE/queue"',
}


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A site that takes one job of ours. The working folder has a space and a quote in its name."""
    state = tmp_path / "site"
    state.mkdir()
    (state / "queue").touch()
    for name, body in TOOLS.items():
        (state / name).write_text(f"#!/bin/bash\n{body}\n")
        (state / name).chmod(0o755)
    monkeypatch.setenv("STATE", str(state))
    monkeypatch.setenv("PATH", f"{state}{os.pathsep}{os.environ['PATH']}")
    (tmp_path / "Ann's study").mkdir()
    monkeypatch.chdir(tmp_path / "Ann's study")
    yield state
    subprocess.run(["scancel"], capture_output=True, check=False)


def start(*more, **environment):
    def with_usual_signals():
        for number in (signal.SIGHUP, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)

    return subprocess.Popen(
        [sys.executable, "-m", "factorcount_experiments", *RUN, *SLURM, LOOPBACK, *more],
        env=os.environ | environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=with_usual_signals,
    )


def test_a_slow_sbatch_a_limit_on_jobs_and_then_a_run_that_is_complete(site):
    said = (first := start("backend.jobs=2", DELAY="11")).communicate(timeout=120)[1]
    assert first.returncode == 0, said
    assert "took only 1 of 2 jobs: job violates QOS policy" in said
    assert not (site / "queue").read_text()
    assert start().wait(60) == 0
    assert (site / "calls").read_text() == "submitted\n"


def test_a_refusal_is_one_line(site):
    (site / "full").touch()
    said = (process := start()).communicate(timeout=60)[1]
    assert (process.returncode, said.count("\n")) == (2, 1)
    assert said.startswith("factorcount: sbatch refuses the job: job violates QOS policy")


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGTERM])
def test_a_signal_leaves_no_job_and_no_key(site, number):
    process = start(PENDING="yes")
    while not (site / "queue").read_text():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.1)
    assert list(Path().rglob("*.key"))
    process.send_signal(number)
    said = process.communicate(timeout=60)[1]
    assert (process.returncode, "Traceback" in said) == (128 + number, False)
    assert not (site / "queue").read_text()
    assert not list(Path().rglob("*.key"))


@pytest.mark.parametrize(
    ("setting", "line"),
    [
        ("walltime: 12:00:00", "-t 12:00:00"),
        ("walltime: 30:00  # half an hour", "-t 30:00"),
        ("walltime: 120", "-t 120"),
        ("walltime: 90min", "-t 01:30:00"),
        ("memory: 16000", "--mem=16G"),
        ("memory: 4GiB", "--mem=4G"),
    ],
)
def test_times_and_sizes_are_read_as_a_person_means_them(command, setting, line):
    Path("conf/backend").mkdir(parents=True)
    Path("conf/backend/ours.yaml").write_text(f"defaults: [slurm, _self_]\n{setting}\n")
    status, output, _ = command(*RUN, "backend=ours", "--config-dir", "conf", "--dry-run")
    assert (status, f"#SBATCH {line}\n" in output) == (0, True)


@pytest.mark.parametrize("setting", ["memory=16", "memory=lots", "walltime=1.5", "walltime=soon"])
def test_what_could_mean_anything_is_refused(command, setting):
    status, _, error = command(*RUN, "backend=slurm", f"backend.{setting}", "--dry-run")
    assert (status, f"backend.{setting.partition('=')[0]}" in error) == (2, True)


def test_the_sites_prologue_and_directives_are_kept(command):
    own = {"job-script-prologue": ["module load gcc"], "job-extra-directives": ["--qos=long"]}
    with dask.config.set({f"jobqueue.slurm.{key}": lines for key, lines in own.items()}):
        output = command(*RUN, *SLURM, "backend.prologue=['module load R']", "--dry-run")[1]
    assert "#SBATCH --qos=long" in output
    assert "module load gcc\nmodule load R\nexport" in output


@pytest.mark.parametrize("login", ["backend.host=127.0.0.1", "backend.scheduler_interface=lo"])
def test_the_login_node_need_not_have_the_compute_nodes_interface(site, login):
    (site / "full").touch()
    assert start("backend.interface=ib0", login).wait(60) == 2
    script = (site / "script").read_text()
    assert "tls://127.0.0.1:" in script
    assert "--interface ib0" in script
