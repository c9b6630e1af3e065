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
from factorcount_experiments import Results, regenerate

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


def outputs(run, code, **settings):
    """Each output of the function `f`, in the first replication."""
    Path("own.R").write_text(code)
    run(estimators=["own.R:f"], replications=3, overwrite=True, **settings)
    rows = Results("out").replications().query("replication == 0")
    assert set(rows["status"]) == {"ok"}, rows["message"].iloc[0]
    return rows.set_index("output")["estimate"].to_dict()


@needs_r
@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('median <- function(x) 7\nf <- function(panel) match.fun("median")(1)', {"count": 7}),
        (
            "mean.fit <- function(x, ...) 5\n"
            'f <- function(panel) sapply(list(structure(1, class = "fit")), mean)',
            {"count": 5},
        ),
        ("f <- function(panel) c(p_value = c(X = 0.3), mu = 1)", {"p_value": 0.3, "mu": 1}),
        ("f <- function(panel) c(p_value = c(X = 0.3))", {"p_value": 0.3}),
        ("f <- function(panel) c(mu = 2)", {"mu": 2}),
        (
            "f <- function(panel) c(b = c(x = 1, y = 2), p.value = 1)",
            {"b_x": 1, "b_y": 2, "p_value": 1},
        ),
        ("f <- function(panel) which.max(c(a = 1, b = 2))", {"count": 2}),
        ("c <- t <- file <- 3\nf <- function(panel) c", {"count": 3}),
    ],
)
def test_it_behaves_as_under_rscript(run, code, expected):
    assert outputs(run, code) == expected


@needs_r
def test_each_file_has_its_own_helpers(run):
    for K, name in enumerate(["old", "new"]):
        Path(name).mkdir()
        Path(name, "utils.R").write_text(f"k <- function() {K}")
        Path(name, "m.R").write_text(
            'rm(list = ls())\nsource("utils.R")\nsource("new/more.R")\nf <- function(panel) k() + L'
        )
    Path("new/more.R").write_text("L <- 10")
    run(estimators=[{"use": f"{name}/m.R:f", "name": name} for name in ("old", "new")])
    assert set(estimates("out", "old", "count")) == {10}
    assert set(estimates("out", "new", "count")) == {11}


@needs_r
@pytest.mark.parametrize(
    "code",
    [
        'source(file.path("aid", "k.R"))\nk <- function() K',
        'for (own in list.files("aid", full.names = TRUE)) source(own)\nk <- function() K',
        'k <- function() { source("aid/k.R", local = TRUE); K }',
    ],
)
def test_an_edit_to_a_sourced_file_is_noticed(run, code):
    Path("aid").mkdir()
    # It shows in one late replication, which a sample of the first would miss.
    run("panels", estimators=["er"], replications=100)
    corner = regenerate("panels", "model4", "gaussian", 12, 20, 50)[0, 0]
    is_it = f"abs(panel[1, 1] - ({corner})) < 1e-9"
    Path("own.R").write_text(f"{code}\nf <- function(panel) if ({is_it}) k() else 0")
    Path("aid/k.R").write_text("K <- 1")
    run(estimators=["own.R:f"], replications=100)
    Path("aid/k.R").write_text("K <- 2")
    with pytest.raises(InputError, match="in replication 50 "):
        run(estimators=["own.R:f"], replications=100)


@needs_r
@pytest.mark.parametrize("cores", ["", ", mc.cores = 2"])
def test_forked_processes_are_seeded(run, cores):
    code = (
        f"f <- function(panel) {{ u <- parallel::mclapply(1:2, function(i) runif(1){cores})\n"
        "list(a = u[[1]], b = u[[2]]) }"
    )
    first = outputs(run, code)
    shutil.rmtree("out")
    assert outputs(run, code) == first
    assert first["a"] != first["b"]


@needs_r
def test_warnings_are_counted_and_the_version_is_recorded(run):
    Path("own.R").write_text(
        'f <- function(panel) { if (panel[1, 1] > 0) warning("at ", panel[1, 1]); panel[1, 1] > 0 }'
    )
    run(estimators=["own.R:f"])
    (note,) = pd.read_csv("out/notes.csv").itertuples()
    assert note.replications == sum(estimates("out", "f", "count"))
    assert note.message.startswith("R warned: at ")
    assert Results("out").record["versions"]["R"][0].isdigit()


@needs_r
def test_a_hang_is_a_counted_failure(run):
    Path("own.R").write_text("f <- function(panel) { while (runif(1) > 0.97) Sys.sleep(600); 1 }")
    assert 0 < run(estimators=["own.R:f"], replications=100, timeout=0.5)["failures"].max() < 9


@needs_r
def test_a_generator_in_r(run, contents):
    Path("own.R").write_text(
        "g <- function(N, T, mu = 0) {\n"
        "  X <- rnorm(T) %o% rnorm(N, 3) + matrix(rnorm(N * T), T)\n"
        "  list(X, c(count = 1, mu = mu), list(y = rnorm(T, mu, 0.01)))\n"
        "}\n"
        "f <- function(y) c(mu = mean(y))"
    )
    settings = {"model": "own.R:g", "model.mu": 5, "estimators": ["er", "own.R:f"]}
    values = run(**settings).set_index("metric")["value"]
    assert values["hit_rate"] == 1
    assert abs(values["mu.bias"]) < 0.01
    run("two", jobs=2, **settings)
    assert contents("two") == contents("out")
    assert regenerate("out", "g", "gaussian", 12, 20, 3).shape == (20, 12)
