"""Vectors, matrices and quantiles as outputs; and panels that are no plain matrix."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from factorcount_experiments import Results, compare, measure, regenerate, report, sweep, table
from factorcount_experiments.scoring.statistics import quantile

NAMES = ["slope", "const", "x.1"]


def design(rng, N, T, scale=1.0):
    L = rng.normal(size=(N, 2))
    truths = {
        "beta": pd.Series([1.0, 2.0, 3.0], NAMES),
        "count": [1, 2],
        "loadings": L,
        "G": np.eye(2),
    }
    return rng.normal(size=(T, N)), truths, {"z": scale * rng.normal(size=3), "L": L}


def fit(z, L):
    beta = pd.Series(np.add(z, [1, 2, 3.5]), NAMES)
    return {
        "beta": beta[::-1],
        "beta_low": beta - 1.96,
        "beta_high": beta + 1.96,
        "count": np.array([1, 2 + (z[0] > 0)]),
        "loadings": L @ [[1, 2], [3, 4]],
        "G": np.eye(2) + 2,
    }


def test_each_element_is_scored_as_a_number(run, contents):
    run(model=design, estimators=[fit], replications=150)
    z = np.array(
        [
            regenerate("out", "design", "gaussian", 12, 20, r, full=True)[2]["z"]
            for r in range(0, 150, 50)
        ]
    )
    stored = Results("out").replications().query("output == 'beta[x.1]'")["estimate"]
    np.testing.assert_allclose(stored[::50], 3.5 + z[:, 2])

    def by_element(metric):
        return table("out", columns="element", metric=metric).iloc[0]

    assert by_element("beta.bias").index.tolist() == NAMES[::-1]
    assert by_element("beta.bias")["x.1"] == pytest.approx(stored.mean() - 3)
    assert by_element("beta.coverage")["x.1"] == (abs(stored - 3) < 1.96).mean()
    assert by_element("beta.median")["x.1"] == pytest.approx(stored.median())
    assert by_element("beta.q10")["x.1"] == pytest.approx(stored.quantile(0.1))
    hits = by_element("hit_rate")
    assert hits[1] == 1
    assert 0 < hits["all"] == hits[2] < 1
    assert by_element("loadings.trace_r2").item() == pytest.approx(1)
    assert by_element("G.mse").item() == 4

    run("grown", model=design, estimators=[fit], replications=120)
    run("grown", model=design, estimators=[fit], replications=150)
    assert contents("grown") == contents("out")
    assert not compare("out", "grown").changed
    assert "slope" in report("out").read_text()


def test_a_vector_of_the_wrong_length_is_a_failure(run):
    run(model=design, estimators=lambda z: {"beta": z[:2]}, replications=2)
    assert "whose truth has 3" in Results("out").tables.notes["message"].item()


def test_the_error_of_a_quantile():
    x = np.random.default_rng(0).normal(size=40_000)
    expected = (0.9 * 0.1 / len(x)) ** 0.5 / stats.norm.pdf(stats.norm.ppf(0.9))
    assert quantile(x, 0.9).mcse == pytest.approx(expected, rel=0.2)


def test_a_metric_sees_the_size_and_the_swept_keys():
    def seen(estimates, truths, N, T, scale):
        return N * T * scale

    settings = {"model": design, "estimators": [fit], "N": 5, "T": 6, "replications": 2, "jobs": 1}
    sweep(over={"model.scale": [1, 2]}, out="s", progress=False, **settings)
    measure("s", seen, output="beta")
    assert table("s", rows="scale", columns="element", metric="beta.seen")["const"].tolist() == [
        30,
        60,
    ]


@pytest.mark.parametrize("shape", ["gaps", "cube"])
def test_a_panel_with_gaps_or_a_third_dimension(run, shape):
    def odd(rng, N, T):
        X = rng.normal(5, size=(T, N, 3) if shape == "cube" else (T, N))
        X[0, 0] = np.nan if shape == "gaps" else 5
        return X, 0

    def own(panel):
        return {
            "mean": abs(np.nanmean(panel, axis=0)).max(),
            "sd": np.nanstd(panel, ddof=1, axis=0).min(),
        }

    run(model=odd, estimators=["er", own], demean=True, standardize=True, replications=3)
    assert table("out", metric="mean.mean")["own"].item() < 1e-12
    assert table("out", metric="sd.mean")["own"].item() == pytest.approx(1)
    assert Results("out").tables.notes[["estimator", "status"]].to_numpy().tolist() == [
        ["er", "undefined"]
    ]


def test_moved_results_find_their_generator(run, monkeypatch, tmp_path):
    Path("study/code").mkdir(parents=True)
    Path("study/code/own.py").write_text("def g(rng, N, T):\n    return rng.normal(size=(T, N)), 0")
    monkeypatch.chdir("study")
    run("results/first", model="code/own.py:g")
    panel = regenerate("results/first", "g", "gaussian", 12, 20, 3)
    monkeypatch.chdir(tmp_path)
    shutil.move("study", "moved")
    np.testing.assert_array_equal(
        regenerate("moved/results/first", "g", "gaussian", 12, 20, 3), panel
    )
