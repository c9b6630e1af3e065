"""Published numbers beside ours: for any run, for a user's folder, and for every built-in paper."""

import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from factorcount import InputError
from factorcount_experiments import agreement, published, reproduce, table, versus
from factorcount_experiments.analysis.leaderboard import Board
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.config.paper import built_in
from factorcount_experiments.reports.terminal import overview
from factorcount_experiments.studies import reproduction

FILE = """N,T,estimator,metric,value,replications
60,60,er,mean,4.00,1000
60,60,er,hit_rate,0.99,1000
60,60,pc_p3,mean,2.50,1000
60,99,er,mean,4.00,1000
60,60,bridge,mean,4.00,1000
"""
STATUS = ["agrees", "agrees", "differs", "not run", "not run"]


@pytest.fixture
def ours(run):
    run(cells=[(60, 60)], estimators=["er", "pc_p3"], replications=100)
    Path("theirs.csv").write_text(FILE)


def test_each_number_agrees_differs_or_was_not_run(ours, command):
    found = agreement("out", "theirs.csv")
    assert list(found)[:8] == [
        "N",
        "T",
        "estimator",
        "metric",
        "published",
        "value",
        "mcse",
        "agrees",
    ]
    assert found["status"].tolist() == STATUS
    assert found["mcse"][1] == 0, "a share of 1 agrees with 0.99 all the same"
    assert agreement("out", pd.read_csv("theirs.csv"))["status"].tolist() == STATUS
    output = command("table", "out", "--published", "theirs.csv", "--metric", "mean")[1]
    assert "4.00 / 4.00" in output
    assert "/ 2.50 *" in output
    assert output.count("not run / 4.00") == 2
    frame = table("out", metric="mean", published="theirs.csv")
    assert frame.loc[60, ("pc_p3", "mean agrees")] == 0


@pytest.mark.parametrize(
    "saved",
    [
        FILE.encode("utf-16"),
        FILE.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-8-sig"),
        ("Table 1, by metric\n\n" + FILE.replace(",", " , ").replace("value", "Value")).encode(),
        FILE.replace("4.00", "4").replace("2.50", "2.5").replace("0.99", "99%").encode(),
    ],
)
def test_the_file_is_read_however_it_was_saved(ours, saved):
    Path("saved.csv").write_bytes(saved)
    # A tolerance has the rounding in it, and the last file has lost its final zeros.
    found, clean = (agreement("out", f"{name}.csv") for name in ("saved", "theirs"))
    pd.testing.assert_frame_equal(found.drop(columns="tolerance"), clean.drop(columns="tolerance"))


def test_the_printed_digits_give_the_rounding(run):
    run(estimators=lambda panel: {"x": 0.124}, replications=3)
    theirs = pd.DataFrame({"metric": "x.mean", "value": ["0.12", "0.120", "0.13"]})
    assert agreement("out", theirs)["agrees"].tolist() == [True, False, False]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("estimator", "estimater", "'estimater'"),
        ("hit_rate", "hitrate", "'hitrate'"),
        ("value", "values", "column value"),
        ("2.50", "two", "'two'"),
    ],
)
def test_a_misspelling_is_named(ours, old, new, cause):
    Path("theirs.csv").write_text(FILE.replace(old, new))
    with pytest.raises(InputError, match=cause):
        agreement("out", "theirs.csv")


@pytest.mark.parametrize(
    ("metric", "ours", "typed"),
    [("p_value.reject_05", 0.54, "1"), ("p_value.reject_05", 0.42, "0"), ("x.mean", 3.6, "4")],
)
def test_a_bare_whole_number_is_not_taken_as_rounded(run, metric, ours, typed):
    def f(panel, rng):
        return {"p_value": float(rng.random() > ours), "x": ours}

    run(estimators=f, replications=100)
    assert not agreement("out", pd.DataFrame({"metric": [metric], "value": typed}))["agrees"].item()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("4.00,1000", "9.00,0", "replications must be 1 or more"),
        ("0.99", "99", "as in 95%"),
        ("60,60,pc_p3", "60,60,", "estimator is empty"),
        ("pc_p3", "er", "two rows for N=60, T=60, estimator=er, metric=mean"),
    ],
)
def test_an_impossible_row_is_named(ours, old, new, cause):
    Path("theirs.csv").write_text(FILE.replace(old, new))
    with pytest.raises(InputError, match=cause):
        table("out", published="theirs.csv")


def test_a_further_column_is_left_out_and_a_damaged_workbook_is_named(ours, caplog):
    theirs = pd.read_csv("theirs.csv").assign(page=7)
    assert agreement("out", theirs)["status"].tolist() == STATUS
    assert "named page" in caplog.text
    Path("theirs.xlsx").write_bytes(b"PK\x03\x04 and no more")
    with pytest.raises(InputError, match="damaged"):
        agreement("out", "theirs.xlsx")


def test_a_number_that_fits_two_results_is_refused(ours):
    with pytest.raises(InputError, match="Add a column estimator"):
        agreement("out", pd.DataFrame({"metric": ["mean"], "value": [4]}))


def test_a_users_folder(checkout, command):
    folder = shutil.copytree(checkout / "docs/examples/moon_weidner", Path("mine"))
    about = folder / "paper.yaml"
    about.write_text(about.read_text().replace("T: [10, 30, 100]", "over: {T: [10, 30]}"))
    assert (
        command("reproduce", "mine", "--replications", "20", "--jobs", "1", "--out", "out")[0] == 0
    )
    status = pd.read_csv("out/agreement.csv")["status"].value_counts()
    assert status["not run"] == 72
    assert status["agrees"] >= 22
    assert "the 24 published numbers covered here (of 96)" in Path("out/README.md").read_text()


@pytest.mark.parametrize("name", built_in())
def test_every_built_in_paper_runs_small(name, monkeypatch):
    paper = built_in()[name]
    if name == "wang_jiang":  # its sizes are its cost
        runs = {
            run: keys | {"cells": [[90, 60], [10, 50], [20, 100]]}
            for run, keys in paper.runs.items()
        }
        monkeypatch.setattr(reproduction, "open_paper", lambda _: replace(paper, runs=runs))
    assert reproduce("out", papers=name, replications=1, jobs=1, progress=False).exists()
    if paper.published:
        found = pd.read_csv("out/agreement.csv")
        assert len(found) == len(pd.read_csv(paper.published))
        not_run = set(found["estimator"][found["value"].isna()])
        assert name == "wang_jiang" or not_run <= {"bridge", "aic1", "aic2", "aic3", "bic1", "bic2"}


def test_the_published_column_is_the_iteration_cut_short(run):
    run(
        experiment="noise_tabulated",
        model="model1_tabulated",
        cells=[(50, 100), (90, 60)],
        replications=60,
    )
    ours = table("out", metric="log10_mae")
    theirs = published.table("noise_log10_mae").query("model == 1 and N in (50, 90)")
    theirs = theirs.pivot(index=["innovation", "N", "T"], columns="estimator", values="log10_mae")
    # The columns share their draws, so the gap between two of them has almost no error.
    gap = theirs["passemier"] - theirs["kritchman_nadler"]
    assert abs(ours["passemier"] - ours["kritchman_nadler_tabulated"] - gap).max() < 0.001
    assert abs(ours["passemier"] - ours["kritchman_nadler"] - gap).max() > 0.01


def test_each_family_may_count_alike(run):
    models = [
        {"use": "model3", "cells": [(20, 20), (20, 30), (30, 20)]},
        {"use": "bai_ng_r1", "cells": [(20, 20)]},
    ]
    estimators = [{"use": lambda panel, k: k, "name": f"says_{k}", "k": k} for k in (4, 1)]
    run(model=models, cells=None, estimators=estimators, report="leaderboard", weigh="families")
    scores = Board.of(Run(Path("out")))
    assert scores.mean(scores.success).tolist() == pytest.approx([0.5, 0.5])
    assert overview(Path("out")).count(" 0.500 ") == 2
    assert versus("out", "says_4", "says_1").difference == pytest.approx(0)


PAPER = """
title: Mine
citation: None.
runs:
  swept: {model: 'own.py:g', estimators: ['own.py:f'], N: 2, T: 2, over: {model.b: [1, 2]}}
  other: {model: 'own.py:g', estimators: ['own.py:f'], N: 2, T: 2}
"""


def test_a_key_that_a_run_leaves_at_its_default_has_that_value():
    Path("mine").mkdir()
    Path("mine/own.py").write_text(
        "def g(rng, N, T, b=0, c=5):\n    return rng.normal(size=(T, N)), {}, {'y': b}\n"
        "def f(y):\n    return {'x': y}"
    )
    rows = "0,5,x.mean,0.00\n1,5,x.mean,1.00\n1,6,x.mean,1.00"
    Path("mine/published.csv").write_text(f"b,c,metric,value\n{rows}")
    as_a_sweep = PAPER.replace("T: 2}", "T: 2, over: {model.b: [0]}}")
    for text in (PAPER, as_a_sweep, PAPER):
        Path("mine/paper.yaml").write_text(text)
        reproduce("out", papers="mine", replications=2, jobs=1, progress=False, overwrite=True)
        assert pd.read_csv("out/agreement.csv")["status"].tolist() == ["agrees"] * 2 + ["not run"]
