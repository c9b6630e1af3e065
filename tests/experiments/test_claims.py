"""A paper's claims, agreement that cannot flatter, and a column for a newcomer."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from factorcount import InputError
from factorcount_experiments import agreement, reproduce, versus
from factorcount_experiments.analysis.leaning import LEVEL, leaning

CRITERIA = """
def always(spectrum):
    return 4

def never(spectrum):
    return 0

def when_wide(spectrum):
    return 4 if spectrum.N > 20 else 0

def when_narrow(spectrum):
    return 0 if spectrum.N > 20 else 4

def twin(spectrum):
    return 4
"""
RUN = {"model": "model3", "N": [12, 30], "T": 20, "replications": 30}


def paper(claims=(), estimators=("always", "never"), published=None, **keys):
    Path("paper").mkdir(exist_ok=True)
    Path("paper/mine.py").write_text(CRITERIA)
    entries = [f"mine.py:{name}" if isinstance(name, str) else name for name in estimators]
    about = {"title": "Ours", "citation": "None.", "runs": {"main": RUN | {"estimators": entries}}}
    about["claims"] = [{"says": "it is better", "run": "main"} | claim for claim in claims]
    Path("paper/paper.yaml").write_text(yaml.safe_dump(about | keys))
    if published:
        Path("paper/published.csv").write_text(published)
    return lambda **more: reproduce("out", papers="paper", jobs=1, progress=False, **more)


def test_each_verdict_and_the_page_that_opens_with_them():
    claims = [
        {"better": "always", "than": ["never", "when_wide"]},
        {"better": "when_wide", "than": "when_narrow"},
        {"better": "when_wide", "than": "when_narrow", "where": {"N": 30}},
        {"better": "never", "than": ["always"]},
        {"better": "twin", "than": ["always", "never"]},
    ]
    page = paper(claims, ["always", "never", "when_wide", "when_narrow", "twin"])()
    found = pd.read_csv("out/claims.csv")
    assert found["verdict"].tolist() == ["holds", "holds in part", "holds", "fails", "undecided"]
    assert found[["won", "lost"]].to_numpy().tolist() == [[1, 0], [1, 1], [1, 0], [0, 2], [0, 0]]
    assert found["gap"][0] == versus("out/main", "always", "when_wide").difference == 0.5
    assert "5 main claims" in page.with_name("README.md").read_text().split("|")[0]


def test_one_cell_does_not_save_a_claim_that_is_worse_on_average():
    estimators = ["mine.py:when_wide", "mine.py:when_narrow"]
    runs = {"main": RUN | {"N": [12, 14, 30], "estimators": estimators}}
    paper([{"better": "when_wide", "than": "when_narrow"}], runs=runs)()
    found = pd.read_csv("out/claims.csv")
    assert found[["verdict", "won", "lost"]].to_numpy().tolist() == [["fails", 1, 2]]


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ({"better": "allways", "than": "never"}, "always"),
        ({"better": "always", "than": "never", "run": "mian"}, "main"),
        ({"better": "always", "than": []}, "rival"),
        ({"better": "always"}, "than"),
    ],
)
def test_a_bad_claim_is_refused_before_any_run(claim, cause):
    with pytest.raises(InputError, match=cause):
        paper([claim])()
    assert not Path("out").exists()


PUBLISHED = "N,estimator,c,metric,value,replications\n" + "".join(
    f"{N},pc,{c},mean,4.00,30\n" for N in (12, 30) for c in (5, 6)
).replace(",pc,", ",pc_p1,")


def test_a_newcomer_gets_a_column_and_the_tables_take_labels():
    published = PUBLISHED.replace(",c,", ",max_factors,")
    own = [{"use": "pc_p1", "over": {"max_factors": [5, 6]}}]
    layout = {"columns": ["estimator", "max_factors"], "labels": {"max_factors": "cap"}}
    paper(estimators=own, published=published, **layout)(extra_estimators="er")
    table = Path("out/tables/table.md").read_text()
    assert "cap = 5" in table
    assert "| er" in table
    assert len(pd.read_csv("out/agreement.csv")) == 4
    assert "--with er" in Path("out/README.md").read_text()


def test_a_newcomer_joins_only_the_runs_of_its_kind():
    reproduce("out", replications=2, extra_estimators="er", jobs=1, progress=False)
    assert "| er |" in Path("out/tables/factors_model3.md").read_text()
    assert "er" not in set(pd.read_csv("out/noise/summary.csv")["estimator"])
    opening = Path("out/README.md").read_text()[:3000]
    assert "too short to tell" in opening
    assert "On other papers' designs" in opening


@pytest.fixture
def errors(run):
    sizes = {"N": [10, 14, 18, 22], "T": [12, 16, 30, 40], "cells": None}
    summary = run(model="model1", estimators=["mle"], replications=100, **sizes)
    return summary.query("metric == 'mae'").reset_index(drop=True)


def judged(errors, shift):
    theirs = errors[["N", "T", "metric"]].assign(
        value=(errors["value"] + shift * errors["mcse"]).map("{:.6f}".format)
    )
    return agreement("out", theirs)


def test_small_gaps_to_one_side_lean_though_each_agrees(errors):
    found = judged(errors, 2.5)
    assert found["agrees"].all()
    assert found["systematic"].all()
    assert found["tolerance"].to_numpy() == pytest.approx(4 * 2**0.5 * errors["mcse"], abs=1e-6)
    assert not judged(errors, np.resize([2.5, -2.5, -2.5, 2.5, 0], 16))["systematic"].any()


def test_only_the_part_that_leans_is_marked(errors):
    is_long = errors["N"] < errors["T"]
    assert judged(errors, 5 * is_long)["systematic"].tolist() == is_long.tolist()


def test_one_gross_difference_makes_no_group_lean(errors):
    assert not judged(errors, 1000 * (errors.index == 3))["systematic"].any()


def test_what_could_not_differ_is_trivial_and_a_short_run_says_so(run):
    run(cells=[(150, 150), (12, 20)], estimators=["pc_p1"], replications=20)
    theirs = {"N": [150, 12], "metric": "hit_rate", "value": ["1.00", "0.20"], "replications": 1000}
    found = agreement("out", pd.DataFrame(theirs))
    assert found["trivial"].tolist() == [True, False]
    assert found["too_short"].all()


def test_a_run_that_is_shorter_than_the_papers_own_claims_no_agreement():
    again = paper(published="N,estimator,metric,value\n12,always,mean,4.00\n")
    assert "1 of the 1 published" in again().read_text()
    assert "too short to tell" in again(replications=10, overwrite=True).read_text()


@pytest.mark.parametrize("sharing", [1, 4])
def test_groups_seldom_lean_by_chance(sharing):
    """Three groups of 24 numbers, of which so many at a time have the very same draws."""
    rng = np.random.default_rng(0)
    place = np.arange(72)
    both = pd.DataFrame({"table": place // 24, "model": place % 3, "stream": place // sharing})
    alarms = 0
    for _ in range(150):
        both = both.assign(score=rng.normal(size=72)[place // sharing], trivial=False)
        alarms += (leaning(both, ["table"], ["model"]) != "").any()
    assert alarms / 150 <= 3 * LEVEL
