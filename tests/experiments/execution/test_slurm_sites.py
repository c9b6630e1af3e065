"""SLURM as sites run it, against stand-ins for its commands that start real workers."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import dask
import pytest

from factorcount_experiments.config.plan import make_plan
from factorcount_experiments.execution import slurm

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
        sleep "${REPORT_DELAY:-0}"
        echo "$!${CLUSTER:+;$CLUSTER}"
        touch "$STATE/full"
    """,
    # They know a job by its id alone, and only on its own cluster.
    "squeue": """
        echo "$*" >>"$STATE/polls"
        [[ "$*" == *--jobs=* && "$*" == *"${CLUSTER:+--clusters=$CLUSTER}"* ]] || exit 0
        [ -n "$CLUSTER" ] && echo "CLUSTER: $CLUSTER"
        cat "$STATE/queue"
    """,
    "scancel": """
        echo "$*" >>"$STATE/cancels"
        [[ "$*" != *--name=* && "$*" == *"${CLUSTER:+--clusters=$CLUSTER}"* ]] || exit 0
        for job in $(cat "$STATE/queue"); do kill -9 -- -$job; done; : >"$STATE/queue"
    """,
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
    assert any("Its jobs are" in line for line in process.stderr)
    assert (site / "queue").read_text()
    assert list(Path().rglob("*.key"))
    process.send_signal(number)
    said = process.communicate(timeout=60)[1]
    assert (process.returncode, "Traceback" in said) == (128 + number, False)
    assert not (site / "queue").read_text()
    assert not list(Path().rglob("*.key"))


def test_a_job_whose_id_is_not_yet_known_is_cancelled_by_name(site):
    process = start(PENDING="yes", REPORT_DELAY="30")
    while not (site / "queue").read_text():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.1)
    process.terminate()
    process.communicate(timeout=60)
    flag, name = (site / "cancels").read_text().strip().split("=")
    assert (flag, f"#SBATCH -J {name}\n" in (site / "script").read_text()) == ("--name", True)


@pytest.mark.parametrize(
    ("setting", "line"),
    [
        ("walltime: 12:00:00", "-t 12:00:00"),
        ("walltime: 30:00  # half an hour", "-t 30:00"),
        ("walltime: 120", "-t 120"),
        ("walltime: 90min", "-t 01:30:00"),
        ("memory: 16000", "--mem=16000M"),
        ("memory: 16G", "--mem=16G"),
        ("memory: 16GB", "--mem=16G"),
        ("memory: 2.5G", "--mem=2560M"),
        ("account: 2024_101", "-A 2024_101"),
        ("account: 007", "-A 007"),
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


def script_at(command, site_file, *words):
    with dask.config.set({f"jobqueue.slurm.{key}": value for key, value in site_file.items()}):
        return command(*RUN, "backend=slurm", *words, "--dry-run")[1]


def test_the_command_line_beats_the_site_which_beats_our_defaults(command):
    site_file = {"job-extra-directives": ["--time=04:00:00", "--partition=long"], "job-mem": "9G"}
    script = script_at(command, site_file, "backend.queue=short", "backend.memory=20G")
    assert "#SBATCH -p short\n" in script
    assert "long" not in script.partition("#SBATCH")[2].partition("--output")[0]
    assert "#SBATCH --mem=20G\n" in script
    assert "#SBATCH --time=04:00:00\n" in script
    assert "#SBATCH -t " not in script


def test_the_older_names_in_a_sites_file_are_kept(command):
    script = script_at(command, {"job-extra": ["--qos=long"], "env-extra": ["module load gcc"]})
    assert "#SBATCH --qos=long\n" in script
    assert "module load gcc\n" in script


@pytest.mark.parametrize("word", ["memory_per_cpu=2G", 'directives=["--mem-per-cpu=2G"]'])
def test_memory_for_each_core_takes_the_place_of_the_jobs(command, word):
    script = script_at(command, {}, f"backend.{word}")
    assert "#SBATCH --mem-per-cpu=2G\n" in script
    assert "--mem=" not in script
    assert "--memory-limit 2.00GiB" in script


def test_an_account_is_text(command):
    assert "#SBATCH -A 2024_101\n" in script_at(command, {}, "backend.account=2024_101")


def test_jobs_are_known_by_their_ids_on_any_cluster(site, monkeypatch):
    monkeypatch.setenv("CLUSTER", "east")
    monkeypatch.setenv("PENDING", "yes")
    monkeypatch.setattr(slurm, "_FIRST_POLL", 0.02)
    words = [*SLURM, LOOPBACK, 'backend.directives=["--job-name=mine","--clusters=east"]']
    backend = make_plan([*words, "N=9", "T=9"]).settings.backend
    ended = threading.Event()
    with slurm.submitted(backend, ended.set):
        assert not ended.wait(1)
        assert len((site / "polls").read_text().splitlines()) <= 6, "each wait is twice the last"
    assert not (site / "queue").read_text()
