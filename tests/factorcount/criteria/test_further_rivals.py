"""Each rule against a plain transcription of it, or a closed form."""

from itertools import combinations

import numpy as np
import pytest

from factorcount import Spectrum, criteria, estimate
from factorcount.criteria.cross_validation import held_out_errors
from factorcount.criteria.donoho_gavish_romanov import threshold
from factorcount.criteria.landa_kluger import equalised
from factorcount.criteria.yu_he_zhang import kendall
from factorcount.marchenko_pastur import quantile

shapes = pytest.mark.parametrize(("T", "N"), [(40, 25), (20, 45)])


def panel(T, N, k=2, seed=0):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(T, k)) @ rng.normal(size=(k, N)) + rng.normal(size=(T, N))
    return X - X.mean(axis=0)


@shapes
def test_cross_validation_is_a_regression_for_each_block(T, N):
    X, errors = panel(T, N), np.zeros(5)
    for series in np.array_split(np.arange(N), 5):
        U = np.linalg.svd(np.delete(X, series, axis=1))[0]
        for periods in np.array_split(np.arange(T), 5):
            for m in range(5):
                F, Y = U[:, :m], X[:, series]
                loadings = np.linalg.lstsq(np.delete(F, periods, 0), np.delete(Y, periods, 0))[0]
                errors[m] += ((Y - F @ loadings)[periods] ** 2).sum()
    np.testing.assert_allclose(held_out_errors(X, 4, 5), errors)


@shapes
def test_the_kendall_matrix_is_a_mean_over_pairs(T, N):
    X = panel(T, N)
    K = np.mean(
        [np.outer(a - b, a - b) / ((a - b) @ (a - b)) for a, b in combinations(X, 2)], axis=0
    )
    k = np.linalg.eigvalsh(K)[::-1]
    found = kendall(Spectrum.from_panel(X), X).eigenvalues
    np.testing.assert_allclose(found, k[: len(found)], atol=1e-12)
    ratios = [
        np.log1p(k[m] / k[m:].sum()) / np.log1p(k[m + 1] / k[m + 1 :].sum()) for m in range(8)
    ]
    assert criteria.mktcr(Spectrum.from_panel(X), X) == np.argmax(ratios) + 1


def test_screenot_in_white_noise_is_four_over_root_three():
    s = np.sqrt(quantile((np.arange(4000)[::-1] + 0.5) / 4000, 1))
    assert threshold(s, 3, 1) == pytest.approx(4 / 3**0.5, rel=1e-3)


def test_the_equalizer_recovers_a_product_of_scales():
    rng = np.random.default_rng(0)
    E, rows, columns = (
        rng.normal(size=(600, 400)),
        rng.uniform(1, 4, (600, 1)),
        rng.uniform(1, 4, 400),
    )
    ratio = equalised(E * rows * columns) / E
    assert ratio.mean() == pytest.approx(1, abs=0.02)
    assert ratio.std() < 0.07


def test_gos_on_a_standardised_panel():
    Z = panel(100, 64, k=3)
    Z /= Z.std(axis=0)
    a = (8 + 10) ** 2 / 6400
    expected = (np.linalg.eigvalsh(Z.T @ Z / 6400) > -a * np.log(a)).sum()
    assert criteria.gos(Spectrum.from_panel(Z)) == expected > 0


@pytest.mark.parametrize(("name", "level"), [("signflip", 0.05), ("bema_gamma", 0.1)])
def test_false_alarms_in_uneven_noise_are_near_the_level(name, level):
    rng = np.random.default_rng(0)
    panels = [rng.normal(size=(120, 60)) * np.sqrt(rng.gamma(4, size=60)) for _ in range(200)]
    counts = [
        criteria.CRITERIA[name](spectrum=Spectrum.from_panel(X, demean=False), panel=X)
        for X in panels
    ]
    assert level / 5 < np.mean(np.array(counts) > 0) < 2 * level


@pytest.mark.parametrize("name", list(criteria.CRITERIA))
@pytest.mark.parametrize("cap", [None, 4])
def test_with_more_factors_than_the_cap_none_is_silent(name, cap):
    result = estimate(panel(120, 60, k=12), method=name, criteria=[], max_factors=cap)
    assert result.n_factors == 12 or "raise --max-factors" in " ".join(result.warnings).lower()


def test_slow_criteria_run_only_when_asked_for():
    assert not any(criteria.CRITERIA[n].slow for n in estimate(panel(60, 40)).counts if n != "auto")
