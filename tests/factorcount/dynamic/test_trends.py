import json

import numpy as np
import pytest
from scipy.linalg import eigh

from factorcount import Spectrum, estimate, estimate_trends
from factorcount.dynamic import TREND_CRITERIA, auto_trends, mq_c, mq_f
from factorcount.dynamic.trends.panic import least_root


def levels(seed=0, trends=2, stationary=0, T=250, N=40, walks=False):
    rng = np.random.default_rng(seed)
    F = np.hstack([rng.normal(size=(T, trends)).cumsum(axis=0), rng.normal(size=(T, stationary))])
    noise = rng.normal(size=(T, N))
    return F @ rng.normal(size=(F.shape[1], N)) + (noise.cumsum(axis=0) if walks else noise)


def test_every_criterion_finds_two_walks_in_white_noise():
    results = [estimate_trends(levels(seed, T=400)) for seed in range(5)]
    for name in TREND_CRITERIA.keys() - {"ipc3"}:  # whose penalty asks for far more series
        assert np.median([result.counts[name] for result in results]) == 2, name


@pytest.mark.parametrize("trends", [0, 1, 3])
@pytest.mark.parametrize("walks", [False, True])
def test_stationary_factors_are_no_trends(trends, walks):
    assert (
        sum(auto_trends(levels(seed, trends, 2, 150, 120, walks)) == trends for seed in range(10))
        >= 9
    )


def test_unrelated_walks_have_no_trend_and_get_a_warning():
    X = levels(trends=0, T=200, N=200, walks=True)
    result, l = estimate_trends(X), Spectrum.from_panel(X).eigenvalues
    assert l[:3].sum() / l.sum() > 0.8
    assert (result.n_trends, result.n_factors, result.plausible) == (0, 0, (0, 0))
    assert any("spurious" in warning for warning in result.warnings)
    assert any("estimate_trends" in warning for warning in estimate(X, transform="none").warnings)


def test_the_least_root_is_a_generalised_eigenvalue():
    Y, S = levels(T=80, N=3), np.diag([1.0, 2, 3])
    A = Y[1:].T @ Y[:-1] - S
    assert least_root(Y, S) == pytest.approx(eigh((A + A.T) / 2, Y[:-1].T @ Y[:-1])[0][0])


@pytest.mark.parametrize("test", [mq_c, mq_f])
@pytest.mark.parametrize("trend", [False, True])
def test_the_mq_tests_keep_their_level(test, trend):
    rejected = np.mean(
        [test(levels(seed, T=200, N=100), 2, trend=trend) < 2 for seed in range(300)]
    )
    assert 0.02 < rejected < 0.09


def test_the_trends_span_the_true_ones_whatever_the_units(tmp_path):
    X = levels(stationary=1, N=100)
    result = estimate_trends(X * np.geomspace(1e-5, 1e5, 100) + 7)
    truth = np.random.default_rng(0).normal(size=(250, 2)).cumsum(axis=0)
    truth -= truth.mean(axis=0)
    assert (np.linalg.lstsq(result.trends, truth)[1] < 0.02 * (truth**2).sum(axis=0)).all()
    assert result.counts == estimate_trends(X).counts
    assert json.loads(json.dumps(result.to_dict()))["n_trends"] == 2
    assert len(result.plot(tmp_path / "plot.png").axes[0].lines) == result.n_factors == 3
