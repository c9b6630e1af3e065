import json

import numpy as np
import pytest
from scipy.signal import lfilter

from factorcount import InputError, estimate, estimate_shocks
from factorcount.dynamic import SHOCK_CRITERIA, Density, amengual_watson, auto_shocks, onatski_test
from factorcount.dynamic.shocks.automatic import var_eigenvalues
from factorcount.dynamic.shocks.hallin_liska import mean_eigenvalues
from factorcount.dynamic.shocks.onatski import PUBLISHED, critical_values
from factorcount.standardizing import without_units
from factorcount_experiments.designs.dynamic import DynamicModel
from factorcount_experiments.designs.innovations import Gaussian

shapes = pytest.mark.parametrize(("T", "N"), [(60, 7), (30, 45)])


def lagged_panel(seed=0, T=200, N=80, q=2, lags=1):
    rng = np.random.default_rng(seed)
    u = rng.normal(size=(T + lags, q))
    return sum(u[j : T + j] @ rng.normal(size=(q, N)) for j in range(lags + 1)) + rng.normal(
        size=(T, N)
    )


@shapes
def test_the_smoothed_periodogram_against_its_definition(T, N):
    Z, M = without_units(lagged_panel(T=T, N=N)), round(0.75 * T**0.5)
    for h in (0, 3, (T - 1) // 2):
        waves = Z.T @ np.exp(-2j * np.pi * np.outer(np.arange(T), np.arange(h - M, h + M + 1)) / T)
        values = np.linalg.eigvalsh(waves @ waves.conj().T / (T * (2 * M + 1)))[::-1]
        np.testing.assert_allclose(
            Density(Z).eigenvalues[h], values[: min(N, 2 * M + 1)], atol=1e-10
        )


@shapes
def test_the_lag_window_estimate_against_its_definition(T, N):
    Z, M = without_units(lagged_panel(T=T, N=N)), 4
    distance = np.subtract.outer(np.arange(T), np.arange(T))
    window = (1 - abs(distance) / (M + 1)).clip(0)
    matrices = (
        Z.T @ (window * np.exp(-2j * np.pi * h * distance / 9)) @ Z / T for h in range(-M, M + 1)
    )
    values = np.mean([np.linalg.eigvalsh(S)[::-1] for S in matrices], axis=0)
    np.testing.assert_allclose(mean_eigenvalues(Z, M), values[: min(N, T)], atol=1e-10)


def test_a_vars_eigenvalues_sum_to_its_variance_and_a_lag_adds_none():
    f = lfilter([1], [1, -0.6], np.random.default_rng(0).normal(size=20001))
    values = var_eigenvalues(np.column_stack([f[1:], f[:-1]]))
    assert values == pytest.approx([2 / (1 - 0.36), 0], rel=0.05, abs=1e-8)


def test_onatskis_critical_values_and_level():
    assert critical_values(8, 0.05) == pytest.approx(PUBLISHED, rel=0.06)
    rng = np.random.default_rng(0)
    assert (
        0.02
        < np.mean([onatski_test(Density(rng.normal(size=(150, 80)))) > 0 for _ in range(300)])
        < 0.1
    )


@pytest.mark.parametrize("q", [1, 3])
def test_every_criterion_counts_a_lagged_shock_once(q):
    results = [estimate_shocks(lagged_panel(seed, q=q)) for seed in range(3)]
    for name in SHOCK_CRITERIA:
        assert np.median([result.counts[name] for result in results]) == q, name
    assert {(r.n_shocks, r.n_factors, r.plausible) for r in results} == {(q, 2 * q, (q, q))}


def test_no_shock_and_no_noise():
    assert auto_shocks(lagged_panel(q=0)) == amengual_watson(lagged_panel(q=0)) == 0
    u, loadings = np.random.default_rng(0).normal(size=(2, 101, 2))
    assert estimate_shocks(np.column_stack([u[1:, 0], u[:-1, 0]]) @ loadings[:30].T).n_shocks == 1


def test_a_band_sees_only_the_shocks_in_it():
    rng = np.random.default_rng(0)
    slow = lfilter([1], [1, -0.95], rng.normal(size=(600, 2)), axis=0)
    fast = lfilter([1], [1, 0.95], rng.normal(size=(600, 1)), axis=0)
    X = np.hstack([slow, fast]) @ rng.normal(size=(3, 60)) + 3 * rng.normal(size=(600, 60))
    counts = [
        estimate_shocks(X, method="ddr", criteria=[], band=b).n_shocks
        for b in ((0, 0.2), (2.9, 3.14))
    ]
    assert counts == [2, 1]
    with pytest.raises(InputError, match="radians"):
        estimate_shocks(X, band=(6, 32))


def test_estimate_points_to_shocks_only_if_there_are_lags():
    assert any("estimate_shocks" in w for w in estimate(lagged_panel()).warnings)
    assert not estimate(lagged_panel(lags=0)).warnings


def test_the_result_shows_itself(tmp_path):
    result = estimate_shocks(lagged_panel() * np.geomspace(1e-6, 1e6, 80))
    assert json.loads(json.dumps(result.to_dict()))["n_shocks"] == 2
    assert repr(result).startswith("2 shocks (auto)")
    first = result.plot(tmp_path / "plot.png").axes[0].lines[0]
    np.testing.assert_allclose(first.get_ydata(), result.dynamic_eigenvalues[1] * 100 / 80)
    with pytest.raises(AttributeError):
        result.n_shocks = 1
    with pytest.raises(InputError, match="20 periods"):
        estimate_shocks(lagged_panel(T=15))


def test_responses_that_never_end_do_not_pass_for_more_shocks():
    model = DynamicModel(strong=(1, 1, 1), response="arma", ar=0.3)
    draws = (model.draw(np.random.default_rng(seed), 90, 160, Gaussian()) for seed in range(10))
    assert sum(auto_shocks(draw.core - draw.core.mean(axis=0)) == 3 for draw in draws) >= 9
