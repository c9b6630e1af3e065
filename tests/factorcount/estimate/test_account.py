"""Outliers, matrices, the account of the components, pages, memory, and the ecosystem."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.decomposition import PCA
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

from factorcount import InputError, estimate
from factorcount.criteria import CRITERIA
from factorcount.dynamic import SHOCK_CRITERIA, TREND_CRITERIA
from factorcount.noise import NOISE_ESTIMATORS
from factorcount.preparation import memory, outliers
from factorcount.presentation.references import bibtex
from factorcount.questions import BREAKS
from factorcount.sklearn import FactorPCA


def test_freds_rule_against_pandas():
    X = pd.DataFrame(np.random.default_rng(0).standard_cauchy((101, 30))).mask(
        lambda x: x.abs() < 0.05
    )
    expected = (X - X.median()).abs() > 10 * (X.quantile(0.75) - X.quantile(0.25))
    np.testing.assert_array_equal(outliers.find(X.to_numpy()), expected)


def test_outliers_are_pointed_to_listed_and_filled(frame):
    wild = frame.copy()
    wild.iloc[7, [2, 5]] = 900.0
    assert any("--outliers fred" in warning for warning in estimate(wild).warnings)
    result = estimate(wild, outliers="fred")
    assert result.outliers == tuple((name, frame.index[7], 900.0) for name in frame.columns[[2, 5]])
    assert result.eigenvalues[:3] == pytest.approx(estimate(frame).eigenvalues[:3], rel=0.02)
    assert not result.warnings


@pytest.mark.parametrize("standardize", [True, False])
def test_a_covariance_matrix_gives_the_counts_of_its_panel(frame, standardize):
    whole = estimate(frame, method="ed", standardize=standardize)
    for matrix in (frame.cov(), frame.cov().where(np.tri(frame.shape[1], dtype=bool))):
        result = estimate(matrix, sample_size=len(frame), standardize=standardize)
        assert (result.counts, result.T) == (whole.counts, whole.T)
        np.testing.assert_allclose(result.loadings, whole.loadings, atol=1e-8)
        with pytest.raises(InputError, match="covariance matrix"):
            estimate(matrix)


def test_the_table_names_the_series_that_each_component_moves():
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.normal(size=(300, 60))).add_prefix("s")
    X.iloc[:, :35] += rng.normal(size=(300, 1)) * np.r_[9, np.ones(34)]
    X.iloc[:, 35:] += rng.normal(size=(300, 1)) * np.r_[9, np.ones(24)]
    result = estimate(X)
    assert re.search(
        r"\n +1 .* clear +s0 9\d%.*\n +2 .* clear +s35 9\d%.*\n +3 .* noise\n", str(result)
    )
    assert result.explained["F1"]["s0"] == pytest.approx(X["s0"].corr(result.factors["F1"]) ** 2)


def test_names_stay_text_in_a_page_and_in_latex(frame):
    result = estimate(frame.add_prefix("<b>$&_"))
    assert "<b>" not in result.to_html(command="<b>")
    assert r"\textless{}b\textgreater{}\$\&\_" in result.to_latex()


def test_every_published_estimator_has_a_reference():
    for registry in (CRITERIA, NOISE_ESTIMATORS, SHOCK_CRITERIA, TREND_CRITERIA, BREAKS.estimators):
        for own in (e for e in registry.values() if e.published and e.source != "factorcount"):
            assert bibtex([own.source]).count("@article") == own.source.count(";") + 1, own.name


def test_a_panel_that_does_not_fit_is_refused_with_what_it_needs(monkeypatch):
    monkeypatch.setattr(memory, "free_memory", lambda: 10**8)
    with pytest.raises(InputError, match=r"needs about 0.5 GB of memory, and 0.1 GB is free"):
        estimate(np.random.default_rng(0).normal(size=(2000, 2000)))


def test_the_transformer_is_a_scikit_learn_estimator(simulate):
    check_estimator(FactorPCA())
    X = simulate(200, 40)
    ours = FactorPCA(standardize=False).fit(X)
    np.testing.assert_allclose(abs(ours.transform(X)), abs(PCA(3).fit_transform(X)), atol=1e-8)
    pipeline = make_pipeline(FactorPCA(), LinearRegression()).fit(X, X[:, 0])
    assert pipeline[0].n_components_ == estimate(X).n_factors == 3
    assert pipeline.score(X, X[:, 0]) > 0.5


@pytest.mark.filterwarnings("ignore:EM reached maximum")
def test_the_documented_hand_overs_run(frame):
    page = (
        (Path(__file__).parents[3] / "docs/python.md")
        .read_text()
        .partition("## Other libraries")[2]
    )
    X = frame.iloc[:, :15].set_axis(pd.period_range("2000-01", periods=len(frame), freq="M"))
    exec(
        "\n".join(re.findall(r"(?s)```python\n(.*?)```", page)),
        names := {"X": X, "y": X.iloc[:, 0]},
    )
    assert (
        names["k"] == names["pca"].factors.shape[1] == names["dfm"].factors.smoothed.shape[1] == 3
    )


def test_a_series_name_is_not_taken_for_our_own_words():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(200, 1)) @ rng.normal(size=(1, 12)) + rng.normal(size=(200, 12))
    X[:, 0] *= 1e4
    X[5] = np.nan
    names = ["waiting period, and there may be more", *"abcdefghijk"]
    result = estimate(pd.DataFrame(X, columns=names), standardize=False, ordered=False)
    assert any(names[0] in warning for warning in result.warnings)
    assert "Dropped 1 row with no values: 5." in result.steps
    assert "or more" not in repr(result)
