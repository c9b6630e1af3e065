"""draws=shared: exact laws, the same bytes alone as together, and errors that allow for pairing."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ks_2samp

from factorcount import InputError, Spectrum
from factorcount_experiments import Results, compare, regenerate, report, sweep
from factorcount_experiments.analysis.leaderboard import Board
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.innovations import Gamma, Gaussian
from factorcount_experiments.designs.paper import SpikedModel
from factorcount_experiments.simulation.views import View
from tools.false_alarms import false_alarms
from tools.speed.plain import plain_panel

NOISE = {"estimators": ["noise"], "draws": "shared", "innovation": ["gaussian", "gamma"]}
each_route = pytest.mark.parametrize(("N", "T"), [(7, 30), (24, 40), (24, 24), (30, 16), (40, 5)])
each_law = pytest.mark.parametrize("innovation", [Gaussian(), Gamma(2)], ids=str)
each_model = pytest.mark.parametrize("rotate", [False, True])


def cell(N, T, innovation, rotate, bulk=(3, 1)):
    model = SpikedModel(noise_variance=2, spikes=(20, 9), bulk=bulk, rotate=rotate)
    return Cell("model", "law", N, T, model, innovation, seed=0, shares_draws=True)


@each_route
@each_law
@each_model
@pytest.mark.parametrize("bulk", [(3, 1), (1,), (1, 2, 5)])
def test_the_summary_is_that_of_the_panel(N, T, innovation, rotate, bulk):
    own = cell(N, T, innovation, rotate, bulk)
    draw = next(own.draws([3]))
    X = View(draw, own, demean=False).panel
    assert draw.trace == pytest.approx((X**2).sum())
    for demean in (False, True):
        view = View(draw, own, demean)
        expected = Spectrum.from_panel(X, demean=demean).eigenvalues
        np.testing.assert_allclose(view.spectrum.eigenvalues, expected, atol=1e-9 * expected[0])
        np.testing.assert_allclose(view.variances, X.var(axis=0, ddof=1), rtol=1e-7)


@each_route
@each_law
@each_model
def test_the_law_is_the_plain_generators(N, T, innovation, rotate):
    def statistics(X):
        l = np.linalg.svd(X, compute_uv=False)
        products = X[:, 0] @ X[:, -1], X[0] @ X[1]
        return l[0], l[2], l[-1], X[0, 0], X[-1, -1], X[:, 0].mean(), X[:, 1].var(), *products

    own = cell(N, T, innovation, rotate)
    rng = np.random.default_rng(0)
    ours = [statistics(draw.panel()) for draw in own.draws(range(800))]
    plain = [statistics(plain_panel(own, rng)) for _ in range(800)]
    assert ks_2samp(ours, plain).pvalue.min() > 1e-4


def test_a_cell_has_the_same_bytes_alone_together_and_resumed(run, contents):
    models = ["model1", "model2", "model2_tabulated", "model4"]
    settings = NOISE | {"cells": [(20, 30), (30, 20)]}
    run("together", model=models, jobs=2, **settings)
    run("resumed", model=models[1:3], replications=10, **settings)
    run("resumed", model=models, **settings)
    run("alone", model="model2", **settings)
    assert contents("together") == contents("resumed")
    alone = {name: data for name, data in contents("alone").items() if name.startswith("raw")}
    assert alone
    assert alone.items() <= contents("together").items()

    X = regenerate("together", "model2", "gamma", 20, 30, 4)
    rows = Results("together").replications(("model2", "gamma", 20, 30)).set_index("estimator")
    mle = np.linalg.eigvalsh(X.T @ X / 30)[:-4].mean() / 1.5
    assert rows.loc["mle", "estimate"].iloc[4] == pytest.approx(mle)
    with pytest.raises(InputError, match="its draws are shared"):
        run("alone", model="model2", **settings | {"draws": "separate"})


def test_a_generators_points_share_their_numbers_and_the_report_pairs_them():
    Path("mine.py").write_text(
        "def design(rng, N, T, shift=0):\n"
        "    return rng.normal(size=(T, N)) + shift, {'level': 0}\n\n"
        "def level(panel):\n"
        "    return {'level': panel.mean()}\n"
    )
    settings = {"model": "mine.py:design", "estimators": ["mine.py:level"], "cells": [(5, 8)]}
    settings |= {"over": {"model.shift": [0, 1]}, "replications": 20, "jobs": 1, "progress": False}
    for draws in ("shared", "separate"):
        summary = sweep(out=draws, draws=draws, **settings)
        bias = summary.query("metric == 'level.bias'")["value"]
        assert (abs(np.diff(bias)[0] - 1) < 1e-12) == (draws == "shared")
    study = Study.open(Path("shared"))
    assert study.combination(study.metric("level.bias"), [-1, 1]).mcse < 1e-9
    assert "paired s.e." in report("shared").read_text()


def test_errors_over_cells_match_the_spread_over_seeds(run):
    settings = {"model": ["model1", "model2"], "cells": [(12, 20)], "draws": "shared"}
    settings |= {"estimators": ["mle", "kn", "ed"], "max_factors": 6, "report": "leaderboard"}
    found = []
    for seed in range(30):
        run(f"seed{seed}", seed=seed, **settings)
        study = Study.open(Path(f"seed{seed}"))
        rows = study.metric("mae")
        scores = Board.of(Run(Path(f"seed{seed}")))
        hits = scores.success.mean()
        found.append(
            [
                (*study.mean(rows),),
                (hits["kn"], scores.errors()["kn"]),
                (hits["kn"] - hits["ed"], scores.pairs[frozenset(("kn", "ed"))]),
            ]
        )
    values, errors = np.transpose(found, (2, 0, 1))
    # The two cells are identical, so errors that took them as independent would be 0.71 of these.
    ratios = np.sqrt(np.mean(errors**2, axis=0)) / values.std(axis=0, ddof=1)
    assert ((ratios > 0.8) & (ratios < 1.3)).all(), ratios


def test_compare_keeps_its_level_and_does_not_pair_other_draws(run):
    words = ["model=[model1,model2,model1_tabulated]", "cells=[[12,20]]", "estimators=[noise]"]
    alarms, pairs = false_alarms([*words, "draws=shared", "replications=40", "jobs=1"], seeds=8)
    assert alarms <= 0.05 * pairs
    run("separate")
    run("shared", draws="shared")
    assert not compare("separate", "shared").worse
    assert not pd.read_csv("separate/summary.csv").equals(pd.read_csv("shared/summary.csv"))
