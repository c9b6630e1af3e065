import numpy as np
import pytest
from scipy.stats import skew

from factorcount.spectrum import autocorrelations
from factorcount_experiments.config.plan import make_plan
from factorcount_experiments.designs.dynamic import DynamicModel, TrendModel
from factorcount_experiments.designs.general import GeneralModel
from factorcount_experiments.designs.innovations import Gaussian
from factorcount_experiments.designs.rotation import eigenvalues


def draw(model, N=40, T=400):
    return model.draw(np.random.default_rng(0), N, T, Gaussian()).core


@pytest.mark.parametrize(
    "keys", [{"lags": 2}, {"response": "ma_roots"}, {"response": "var", "factors": 5}]
)
def test_the_static_count_is_the_rank_of_the_common_part(keys):
    model = DynamicModel(strong=(1e12, 2e12), **keys)
    assert np.linalg.matrix_rank(draw(model), tol=100) == model.n_factors > model.n_shocks == 2
    assert draw(model).var(axis=0).mean() == pytest.approx(3e12, rel=0.1)


def test_trends_walks_skewness_and_groups():
    changes = np.diff(draw(TrendModel(trends=(1e12, 1e12), strong=(1e12,))), axis=0)
    assert np.linalg.matrix_rank(changes, tol=100) == 3
    assert (autocorrelations(draw(GeneralModel(walk_share=0.3))) > 0.8).sum() == 12
    assert skew(draw(GeneralModel(skewness=2), T=5000), axis=None) == pytest.approx(2, abs=0.1)
    correlations = np.corrcoef(draw(GeneralModel(group_sizes=(3, 2)), N=6, T=20000).T)
    group = np.array([0, 0, 0, 1, 1, 2])
    np.testing.assert_allclose(correlations, ((group[:, None] == group) + np.eye(6)) / 2, atol=0.03)


@pytest.mark.parametrize("name", ["shocks", "trends"])
def test_the_experiments_have_panels_with_nothing_to_find(name):
    counts = {cell.true_count for cell in make_plan(experiment=name).cells}
    assert counts == {0, 1, 2, 3, 4}


@pytest.mark.parametrize(
    ("rows", "columns", "triangular"),
    [(50, 20, False), (20, 50, False), (21, 20, True), (20, 20, True)],
)
def test_the_tuned_decomposition_is_the_usual_one(rows, columns, triangular):
    X = np.random.default_rng(0).normal(size=(rows, columns))
    X = np.triu(X, columns - rows) if triangular else X
    expected = np.linalg.svd(X, compute_uv=False)[::-1] ** 2
    np.testing.assert_allclose(eigenvalues(X, triangular), expected, atol=1e-12)
