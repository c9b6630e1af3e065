"""A user's generator and metric, sweeps, and paired comparisons."""

import runpy
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from factorcount import InputError
from factorcount_experiments import Results, compare, measure, regenerate, sweep, versus

CODE = """
def shifted(rng, N, T, shift=0.0):
    k = int(rng.integers(1, 3))
    return shift * rng.normal(size=(T, k)) @ rng.normal(size=(k, N)) + rng.normal(size=(T, N)), k

def error(estimates, truths):
    return estimates - truths
"""
WORDS = ["run", "model=mine.py:shifted", "cells=[[20,30]]", "estimators=[er,ed]", "replications=40"]


@pytest.fixture(autouse=True)
def _code(_own_folder):
    Path("mine.py").write_text(CODE)


def test_a_generator_gets_what_a_built_in_model_gets(command, contents, caplog):
    words = [*WORDS, "model.shift=2", "--no-report"]
    assert command(*words, "replications=15", "jobs=1", "--out", "a")[0] == 0
    assert (
        command(*words, "jobs=1", "--out", "a")[0]
        == command(*words, "jobs=2", "--out", "b")[0]
        == 0
    )
    assert "25 of 40 replications to compute" in caplog.text
    assert contents("a") == contents("b")
    rows = Results("a").replications()
    assert set(rows["truth"]) == {1, 2}
    assert Results("a").metric("hit_rate")["value"].min() > 0.9
    X = regenerate("a", "shifted", "gaussian", 20, 30, 7)
    assert (X**2).sum() == pytest.approx(rows.query("replication == 7")["trace"].iloc[0])

    Path("mine.py").write_text(CODE.replace("shift *", "shift * 2 *"))
    status, _, error = command(*words, "--out", "a")
    assert (status, "has changed" in error) == (2, True)
    with pytest.raises(InputError, match="no longer draws"):
        regenerate("a", "shifted", "gaussian", 20, 30, 7)


def test_the_function_itself_draws_the_same_panels(run):
    shifted = runpy.run_path("mine.py")["shifted"]
    run("a", model=shifted, model_settings={"shift": 2}, jobs=2)
    run("b", model="mine.py:shifted", model_settings={"shift": 2.0})
    assert not compare("a", "b").changed
    assert regenerate("a", "shifted", "gaussian", 12, 20, 0).shape == (20, 12)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("1 / 0", "raised ZeroDivisionError"),
        ("rng.normal(size=(N, T)), 1", "Transpose it"),
        ("rng.normal(size=(T, N))", "must return (panel, true count)"),
        ("rng.normal(size=(T, N)), 1.5", "whole number"),
        ("rng.normal(size=(T, N)) * (1 if rng.random() < 0.9 else float('nan')), 1", "NaN"),
    ],
)
def test_a_faulty_generator_is_named(command, body, words):
    Path("mine.py").write_text(f"def shifted(rng, N, T):\n    return {body}\n")
    status, _, error = command(*WORDS, "jobs=1", "--out", "out")
    assert (status, words in error, "shifted" in error) == (2, True, True)
    assert "Unknown option of the generator" in command(*WORDS, "model.shift=1")[2]


def test_a_sweep_is_stored_in_numeric_order_and_shown_in_the_order_given(command):
    status, output, _ = command(*WORDS, "-m", "model.shift=10,0.1,2", "jobs=1", "--out", "out")
    summary = pd.read_csv("out/summary.csv")
    assert (status, list(summary["model.shift"].unique())) == (0, [0.1, 2, 10])
    assert [line.split()[0] for line in output.splitlines()[1:5]] == [
        "model.shift",
        "10",
        "0.1",
        "2",
    ]
    assert {path.name for path in Path("out/figures").iterdir()} == {"hit_rate.png", "hit_rate.pdf"}
    again = sweep(*WORDS[1:], over={"model.shift": [10, 0.1, 2]}, out="out", progress=False)
    pd.testing.assert_frame_equal(again, summary, check_dtype=False)

    (line,) = (
        text for text in Path("out/README.md").read_text().splitlines() if "factorcount run" in text
    )
    assert command(*shlex.split(line)[1:], "jobs=1", "--out", "anew", "--no-report")[0] == 0
    assert not compare("out", "anew").changed


def test_two_keys_give_a_heat_map(command):
    assert (
        command(*WORDS, "-m", "model.shift=0.2,1", "max_factors=3,5", "jobs=1", "--out", "out")[0]
        == 0
    )
    assert Path("out/figures/hit_rate-heat.pdf").exists()


def test_a_metric_comes_from_stored_replications(run, command):
    summary = run(model_settings={"noise_variance": 40}, replications=200).query("metric == 'mean'")
    by_draw = measure("out", "mine.py:error").set_index("estimator")
    whole = measure("out", lambda estimates, truths: estimates.mean() - 4).set_index("estimator")
    expected = summary.set_index("estimator")
    for table in (by_draw, whole):
        np.testing.assert_allclose(table["value"], expected["value"] - 4)
    np.testing.assert_allclose(by_draw["mcse"], expected["mcse"])
    np.testing.assert_allclose(whole["mcse"], expected["mcse"], rtol=0.2)
    assert command("report", "out")[0] == 0
    assert Path("out/tables/error.tex").exists()
    with pytest.raises(InputError, match="one for each"):
        measure("out", lambda estimates, truths: estimates[:3])


def test_a_paired_comparison_says_where(run, command):
    def four_if_narrow(panel):
        return 4 if panel.shape[1] < 20 else 0

    run(estimators=[four_if_narrow, "pc_p1"], cells=[(10, 20), (100, 100)], replications=50)
    result = versus("out", "four_if_narrow", "pc_p1")
    assert (result.verdict, list(result.cells["verdict"])) == (
        "better here, worse there",
        ["better", "worse"],
    )
    rows = Results("out").replications(("model4", "gaussian", 10, 20)).query("estimator == 'pc_p1'")
    assert result.cells["mcse"][0] == pytest.approx((rows["estimate"] == 4).sem())
    assert "Did you mean" in command("versus", "out", "pc_p2", "pc_p1")[2]


@pytest.mark.parametrize("question", ["shocks", "trends"])
def test_own_generators_and_estimators_serve_every_question(run, question):
    def walk(rng, N, T):
        f = rng.normal(size=(T, 1))
        return (f.cumsum(axis=0) if question == "trends" else f) * rng.normal(size=N) + rng.normal(
            size=(T, N)
        ), 1

    summary = run(
        question=question,
        model=walk,
        cells=[(40, 90)],
        extra_estimators=[lambda panel: 1],
        replications=5,
        demean=True,
    )
    assert summary.query("metric == 'hit_rate' and estimator in ('auto', 'lambda')")[
        "value"
    ].tolist() == [1, 1]


@pytest.mark.renders
def test_the_worked_study(checkout, monkeypatch):
    monkeypatch.setattr("sys.argv", ["study.py", "12"])
    runpy.run_path(str(checkout / "docs/examples/study.py"), run_name="__main__")
    assert "model.shift" in Path("study/tables/hit_rate.tex").read_text()
    assert Path("study/figures/overcount.pdf").read_bytes().startswith(b"%PDF")
