"""A sweep replaces nothing, and computes nothing twice."""

from pathlib import Path

import pandas as pd
import pytest

from factorcount import InputError
from factorcount_experiments import Results, report, sweep, table

SMALL = {"model": "model4", "cells": [(12, 20)], "estimators": ["er"], "replications": 10}
RULES = """
LEVEL = 2

def large(l):
    return l > LEVEL * l.mean()

def rule(spectrum, c=1):
    return int(large(spectrum.eigenvalues / c**2).sum() + c - 1)
"""


def small(*words, **changes):
    return sweep(*words, **{"out": "s", "progress": False, "jobs": 1} | SMALL | changes)


@pytest.mark.parametrize(
    ("words", "changes"),
    [
        (["max_factors=4,5"], {}),
        (["model.noise_variance=1,2"], {"seed": 1}),
        (["model.noise_variance=1,2"], {"replications": 5}),
        (["model.noise_variance=1,2", "max_factors=4,5"], {}),
        ([], {}),
    ],
)
def test_one_that_would_replace_anything_is_refused(contents, words, changes):
    small("model.noise_variance=1,2")
    before = contents("s")
    with pytest.raises(InputError, match="--out"):
        small(*words, **changes)
    assert contents("s") == before


def test_more_values_cells_and_replications_extend_it():
    larger = {"cells": [(12, 20), (14, 20)], "replications": 15}
    small("model.noise_variance=1,2")
    extended = small("model.noise_variance=2,3", **larger)
    pd.testing.assert_frame_equal(extended, small("model.noise_variance=1,2,3", out="t", **larger))
    results = Results("s")
    assert sorted(results.summary["model.noise_variance"].unique()) == [1, 2, 3]
    assert len(results.replications()) == 3 * 2 * 15


def test_order_and_spelling_make_no_difference(contents):
    small("model.noise_variance=1,2", "max_factors=4,5")
    before = contents("s")
    small("max_factors=5,4", "model.noise_variance=2.0,1.0")
    assert contents("s") == before


def test_an_estimators_parameter_is_swept_on_the_same_draws(run):
    Path("mine.py").write_text(RULES)
    run(estimators=[{"use": "mine.py:rule", "over": {"c": [1, 2, 4]}}])
    means = table("out", rows="c", metric="mean")["rule"]
    assert (means - means[1]).tolist() == pytest.approx([0, 1, 3])
    report("out")
    assert list(Path("out/figures").glob("*estimator.c*.pdf"))


@pytest.mark.parametrize(
    ("edited", "disowned"),
    [
        (RULES + "\ndef other(panel):\n    return 1\n", False),
        (RULES.replace("c - 1", "c"), True),
        (RULES.replace("l.mean()", "l.min()"), True),
        (RULES.replace("LEVEL = 2", "LEVEL = 3"), True),
    ],
)
def test_results_are_disowned_by_the_code_that_they_use(run, edited, disowned):
    Path("mine.py").write_text(RULES)
    first = run(estimators=["mine.py:rule"])
    Path("mine.py").write_text(edited)
    if disowned:
        with pytest.raises(InputError, match="rule"):
            run(estimators=["mine.py:rule"])
    else:
        pd.testing.assert_frame_equal(run(estimators=["mine.py:rule"]), first)


def test_a_cell_runs_as_long_as_it_needs(run, contents):
    def half(rng, N, T):
        return rng.normal(size=(T, N)), 1

    def coin(panel):
        return 1 if panel.shape[1] == 4 else int(panel[0, 0] > 0)

    settings = {"model": half, "estimators": [coin], "cells": [(4, 5), (5, 5)], "mcse": 0.02}
    hits = run(replications=5000, **settings).query("metric == 'hit_rate'").set_index("N")
    assert hits["replications"].to_dict() == {4: 100, 5: 700}  # 0.5 / sqrt(625) is 0.02
    run("two", replications=5000, jobs=2, **settings)
    assert contents("two") == contents("out")
    # A share of 1 in 100 draws does not have an error of 0.
    sure = run("sure", replications=5000, **settings | {"cells": [(4, 5)], "mcse": 0.005})
    assert set(sure["replications"]) == {300}


def test_timings_reach_the_report_or_it_says_why_not(caplog):
    small("max_factors=4,5", timings=True)
    assert "Milliseconds per panel" in report("s").read_text()
    small("max_factors=4,5", out="later")
    small("max_factors=4,5", out="later", timings=True)
    page = report("later").read_text()
    assert "Milliseconds per panel" not in page
    assert "Timings" in page
