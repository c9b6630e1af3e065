"""Each test against statsmodels' regressions, and the law of the largest against a simulation."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.stats import chi2
from statsmodels.stats.sandwich_covariance import S_hac_simple

from factorcount.questions.breaks import breitung_eickmeier as be
from factorcount.questions.breaks import chen_dolado_gonzalo as cdg
from factorcount.questions.breaks import laws
from factorcount.spectrum import Eigenvectors

T, N, R = 60, 12, 2
rng = np.random.default_rng(0)
X = rng.normal(size=(T, 3)) @ rng.normal(size=(3, N)) + rng.normal(size=(T, N)).cumsum(axis=0) / 4
PANEL = Eigenvectors(X)
F = PANEL.factors(R)
W = np.hstack([F, F * (np.arange(T) >= 30)[:, None]])


def by_regression(name, x):
    short, full = sm.OLS(x, F).fit(), sm.OLS(x, W).fit()
    if name == "gls":
        rho = sm.OLS(short.resid[1:], short.resid[:-1]).fit().params[0]
        y, filtered = x[1:] - rho * x[:-1], W[1:] - rho * W[:-1]
        return (T - 1) * (1 - sm.OLS(y, filtered).fit().ssr / sm.OLS(y, filtered[:, :R]).fit().ssr)
    if name == "hac":
        V = full.get_robustcov_results("HAC", maxlags=3, use_correction=False).cov_params()
        return full.params[R:] @ np.linalg.solve(V[R:, R:], full.params[R:])
    return {
        "lr": T * np.log(short.ssr / full.ssr),
        "lm": T * (1 - full.ssr / short.ssr),
        "wald": R * full.compare_f_test(short)[0],
    }[name]


@pytest.mark.parametrize(
    ("name", "test"),
    [
        ("lr", be.be_lr),
        ("lm", be.be_lm),
        ("wald", be.be_wald),
        ("gls", be.be_lm_gls),
        ("hac", be.be_hac),
    ],
)
def test_each_series_statistic(name, test, monkeypatch):
    monkeypatch.setattr(be, "_share", lambda statistics, df: statistics)
    np.testing.assert_allclose(test(PANEL, R), [by_regression(name, x) for x in X.T])


def test_the_largest_and_the_pooled_lm_are_of_the_plain_one(monkeypatch):
    pooled = be.be_pooled(PANEL, R)["p_value"]
    monkeypatch.setattr(be, "_share", lambda statistics, df: statistics)
    z = (be.be_lm(PANEL, R).sum() - N * R) / (2 * N * R) ** 0.5
    assert pooled == pytest.approx(chi2.sf(z**2, 1) / 2)
    largest = np.max([be.be_lm(PANEL, R, at=k / T) for k in range(6, 55)], axis=0)
    share = np.mean(laws.sup_p_value(largest, R, 0.1) < 0.05)
    assert 0 < share == be.be_sup_lm(PANEL, R)["share_rejected"] < 1


@pytest.mark.parametrize("k", [20, 30])
def test_chen_dolado_and_gonzalos_statistics(k):
    G = PANEL.factors(3)
    y, w = G[:, 1], G[:, [0, 2]]
    S = S_hac_simple(w * y[:, None], nlags=5) / T
    s = w[:k].T @ y[:k]
    d = sm.OLS(y[:k], w[:k]).fit().params - sm.OLS(y[k:], w[k:]).fit().params
    weight = k * (T - k) / T
    expected = [s @ np.linalg.solve(S, s) / weight, weight * d @ np.linalg.solve(S, d)]
    found = [cdg.statistics(G, np.array([k]), test, 2, 5)[0] for test in ("lm", "wald")]
    np.testing.assert_allclose(found, expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("df", "trim", "critical"), [(1, 0.15, 8.85), (2, 0.15, 11.79), (1, 0.1, 9.31)]
)
def test_andrews_critical_values(df, trim, critical):
    assert laws.sup_p_value(critical, df, trim) == pytest.approx(0.05, abs=0.002)


def test_the_law_of_the_largest_is_that_of_a_brownian_bridge():
    steps = np.random.default_rng(1).normal(size=(2000, 1000, 3))
    p = np.arange(1, 1001) / 1000
    bridge = np.cumsum(steps - steps.mean(axis=1, keepdims=True), axis=1)[:, 199:800]
    largest = ((bridge**2).sum(axis=2) / (1000 * p * (1 - p))[199:800]).max(axis=1)
    p_values = laws.sup_p_value(largest, 3, 0.2)
    # A grid of dates misses a little of the largest value.
    assert np.quantile(p_values, [0.1, 0.5]) == pytest.approx([0.1, 0.5], abs=0.06)
