"""Estimators in R, with a real R."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest

from factorcount import InputError
from factorcount_experiments import Results

needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")

CODE = """
ratio <- function(panel, max_factors) {
  cat("chatter\\n")
  l <- svd(panel)$d^2
  which.max(l[1:max_factors] / l[2:(max_factors + 1)])
}
random <- function(panel) list(u = runif(1), corner = panel[2, 1], process = Sys.getpid())
student <- function(panel) t.test(panel[, 1])
fails <- function(panel) if (panel[1, 1] > 0) stop("no luck") else 1
crashes <- function(panel) if (panel[1, 1] > 0) tools::pskill(Sys.getpid(), 9) else 1
sleeps <- function(panel) {
  writeLines(as.character(Sys.getpid()), Sys.getenv("MARK"))
  Sys.sleep(600)
}
"""


@pytest.fixture(autouse=True)
def _code(_own_folder):
    Path("mine.R").write_text(CODE)


def estimates(folder, name, output):
    rows = Results(folder).replications().query("estimator == @name and output == @output")
    return rows["estimate"].tolist()


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@needs_r
def test_it_sees_what_python_sees_and_one_process_serves_the_run(run):
    def corner(panel):
        return {"corner": panel[1, 0]}

    names = ["er", corner, "mine.R:ratio", "mine.R:random", "mine.R:student"]
    assert "p_value.reject_05" in set(run(estimators=names, cells=[(20, 30)])["metric"])
    assert estimates("out", "ratio", "count") == estimates("out", "er", "count")
    assert estimates("out", "random", "corner") == estimates("out", "corner", "corner")
    (process,) = set(estimates("out", "random", "process"))
    assert not is_alive(int(process))


@needs_r
def test_its_random_numbers_belong_to_the_replication(run):
    run("one", estimators=["mine.R:random"], replications=150)
    run("two", estimators=["mine.R:random"], replications=150, jobs=2)
    assert estimates("one", "random", "u") == estimates("two", "random", "u")
    assert len(set(estimates("one", "random", "u"))) == 150
    assert not any(is_alive(int(pid)) for pid in set(estimates("two", "random", "process")))


@needs_r
def test_an_error_or_a_crash_is_a_counted_failure(run, caplog):
    summary = run(estimators=["mine.R:fails", "mine.R:crashes"], replications=8)
    failures = summary.groupby("estimator")["failures"].max()
    assert 0 < failures["fails"] == failures["crashes"] < 8
    assert "no luck" in caplog.text
    assert "R crashed" in caplog.text


@needs_r
def test_an_edit_is_noticed_and_another_function_is_not(run):
    first = run(estimators=["mine.R:ratio"])
    Path("mine.R").write_text(CODE + "other <- function(panel) 2\n")
    pd.testing.assert_frame_equal(run(estimators=["mine.R:ratio"]), first)
    Path("mine.R").write_text(CODE.replace("which.max", "which.min"))
    with pytest.raises(InputError, match="ratio"):
        run(estimators=["mine.R:ratio"])
    with pytest.raises(InputError, match="ratio"):
        run("other", estimators=["mine.R:ratoi"])


@needs_r
def test_r_ends_with_a_run_that_is_killed():
    words = ["run", "model=model4", "cells=[[12,20]]", "estimators=[mine.R:sleeps]", "jobs=1"]
    mark = Path("mark").resolve()
    command = [sys.executable, "-m", "factorcount_experiments", *words]
    with subprocess.Popen(command, env=os.environ | {"MARK": str(mark)}) as process:
        while not (mark.exists() and mark.read_text()):
            assert process.poll() is None
            time.sleep(0.1)
        r = psutil.Process(int(mark.read_text()))
        process.send_signal(signal.SIGKILL)
    for _ in range(300):
        if not is_alive(r.pid):
            break
        time.sleep(0.1)
    assert not is_alive(r.pid)


def test_without_r_there_is_a_clear_message(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="no Rscript on the PATH"):
        run(estimators=["mine.R:ratio"])
