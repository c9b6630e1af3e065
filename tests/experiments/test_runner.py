import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import factorcount
from factorcount_experiments import Results, regenerate
from factorcount_experiments.scoring.outputs import COUNT, NOISE


def test_one_and_two_workers_store_the_same_bytes(run, contents):
    settings = {"model": ["model2", "model5"], "innovation": ["gaussian", "gamma"]}
    settings |= {"cells": [(131, 150), (200, 12)], "extra_estimators": ["noise", "parallel"]}
    run("one", replications=3, jobs=1, **settings)
    run("two", replications=3, jobs=2, **settings)
    assert contents("one") == contents("two")


def test_a_cell_does_not_depend_on_its_company(run):
    alone = run("alone", estimators=["adaptive"])
    others = ["median", "parallel", "adaptive"]
    among = run("among", estimators=others, cells=[(9, 9), (12, 20)], model=["model3", "model4"])
    among = among.merge(alone[["model", "N", "estimator"]].drop_duplicates())
    pd.testing.assert_frame_equal(alone, among, check_exact=True)
    assert not alone["value"].equals(run("reseeded", estimators=["adaptive"], seed=1)["value"])


def test_the_summary_has_its_columns_in_order(run):
    run(estimators=["pc_p1", "mle"], cells=[(100, 20), (20, 20)])
    stored = pd.read_csv("out/summary.csv")
    key = ["model", "innovation", "N", "T", "estimator", "metric"]
    assert list(stored) == [*key, "value", "mcse", "replications", "failures"]
    assert stored.equals(stored.sort_values(key))
    assert stored["mcse"].notna().all()
    assert len(pd.read_parquet("out/raw")) == 2 * 2 * 30


@pytest.mark.parametrize("measure", [COUNT.metrics, NOISE.metrics])
def test_standard_errors_match_the_spread_over_repeats(measure):
    rng = np.random.default_rng(0)
    repeats = [measure(rng.poisson(4, 300).astype(float), 4) for _ in range(600)]
    for metric in repeats[0]:
        values, errors = np.array([repeat[metric] for repeat in repeats]).T
        assert errors.mean() == pytest.approx(values.std(), rel=0.1), metric


def test_metrics_of_a_small_sample():
    counts = {k: v for k, (v, _) in COUNT.metrics(np.array([3.0, 4, 4, 7]), 4).items()}
    rates = {"hit_rate": 0.5, "under_rate": 0.25, "over_rate": 0.25}
    assert counts == pytest.approx({"mean": 4.5, "sd": 3**0.5} | rates)
    noise = {k: v for k, (v, _) in NOISE.metrics(np.array([3.0, 23]), 4).items()}
    assert noise == pytest.approx({"bias": 9, "mae": 10, "log10_mae": 1, "rmse": 181**0.5})


@pytest.mark.parametrize("size", [(12, 40), (90, 14)])
def test_simulations_and_users_panels_get_the_same_answers(run, size):
    names = ["pc_star_p1", "er", "auto", "adaptive", "median"]
    run(estimators=names, cells=[size], demean=True, standardize="both", replications=3)
    stored = Results("out").replications().query("replication == 2")
    stored = stored.set_index("estimator")["estimate"]
    X = regenerate("out", "model4", "gaussian", *size, replication=2)
    assert stored["median"] == pytest.approx(factorcount.noise_variance(X, 4, method="median"))
    assert stored["adaptive"] == pytest.approx(factorcount.noise_variance(X, 4, bulk=[2, 1]))
    counts = factorcount.estimate(X).counts
    assert [stored[n] for n in ("pc_star_p1_std", "er_std", "auto")] == [
        counts[n] for n in names[:3]
    ]


def test_an_undefined_estimator_is_reported_and_the_rest_go_on(command):
    words = "cells=[[60,10],[5,5]]", "estimators=[ulfarsson_solo,pc_p1]", "replications=4"
    status, out, _ = command("run", *words, "jobs=1", "--out", "out", "--no-report")
    assert status == 0
    assert "ulfarsson_solo is undefined in 1 of the cells" in out
    rows = Results("out").summary.groupby(["estimator", "N"])[["replications", "failures"]].max()
    assert rows.to_numpy().tolist() == [[4, 0], [4, 0], [4, 0], [0, 0]]


def test_a_sweep_gets_a_folder_of_its_own_unless_it_extends_one(run):
    folders = [run(None, **c).attrs["folder"] for c in ({}, {"replications": 40}, {"seed": 1})]
    assert folders == [str(Path("results/runs", f"sweep-{k}")) for k in (1, 1, 2)]


def test_multirun_makes_one_run_per_combination(command):
    words = "-m", "max_factors=5,6", "--out", "out", "model.noise_variance=1,30", "cells=[[9,30]]"
    assert command("run", *words, "replications=5", "jobs=1", "--no-report")[0] == 0
    assert len(list(Path("out").glob("*/run.json"))) == 4
    results = Results("out/max_factors=5,model.noise_variance=30")
    assert results.record["models"]["model3"]["noise_variance"] == 30
    assert results.metric("mean")["value"].max() == 5


def test_a_dry_run_shows_cells_and_time_and_writes_nothing(command):
    status, out, _ = command("run", "N=[11,21]", "ratio=0.5", "--dry-run")
    assert status == 0
    assert ["model3", "gaussian", "21", "42"] in [line.split()[:4] for line in out.splitlines()]
    assert "Estimated time" in out
    assert not list(Path().iterdir())


def test_list_says_what_each_estimator_assumes(command):
    status, out, _ = command("list")
    assert status == 0
    assert all(name in out for name in ("gavish_donoho", "adaptive", "model5", "benchmark"))
    assert "is told the true count" in " ".join(out.split())


def test_help_does_not_import_the_numerical_stack():
    words = [sys.executable, "-X", "importtime", "-m", "factorcount_experiments", "--help"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert "factorcount_experiments.cli" in done.stderr
    assert not any(name in done.stderr for name in ("numpy", "pandas", "hydra", "matplotlib"))
