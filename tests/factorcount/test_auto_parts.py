"""Each part of `auto`'s noise model and edge, against something independent."""

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.optimize import minimize_scalar
from scipy.special import ndtri

from factorcount import marchenko_pastur, tracy_widom
from factorcount.criteria.auto.edge import normal_score, score
from factorcount.criteria.auto.links import find_links
from factorcount.criteria.auto.scales import series_scales
from factorcount.criteria.auto.serial import remove_persistence
from factorcount.criteria.auto.tails import clip_outliers, period_scales


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def ar1(rho, size):
    return toeplitz(rho ** np.arange(size))


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("p", [0.1, 0.5, 0.9, 0.99])
def test_normal_score_matches_the_tracy_widom_law(p, is_complex):
    s = tracy_widom.quantile(p, is_complex=is_complex)
    assert normal_score(np.array(s), is_complex) == pytest.approx(ndtri(p), abs=0.03)


def test_the_edge_of_white_noise_is_marchenko_and_pasturs():
    l = marchenko_pastur.quantile(np.linspace(1, 0, 2001)[1::2], 0.25)
    edge = l[0] / score(l, 1000, 4000, 1, 0.0, False).ratio[0]
    assert edge == pytest.approx(marchenko_pastur.edges(0.25)[1], rel=0.002)


def test_the_edge_follows_noise_that_is_not_white(rng):
    variances, c = np.linspace(0.3, 1.7, 300), 0.5
    a = np.linspace(1.71, 6, 2000)  # the exact edge is the least value of this map
    exact = np.min(a * (1 + c * np.mean(variances / (a[:, None] - variances), axis=1)))
    l = np.linalg.svd(rng.normal(size=(600, 300)) * variances**0.5, compute_uv=False) ** 2 / 600
    assert l[0] / score(l, 300, 600, 1, 0.0, False).ratio[0] == pytest.approx(exact, rel=0.03)
    assert exact > 1.1 * marchenko_pastur.edges(c)[1]


def test_the_pooled_coefficient_is_the_restricted_likelihoods(rng):
    T, N = 15, 200
    paths = np.linalg.qr(np.column_stack([np.ones(T), rng.normal(size=(T, 2))]))[0]
    contrasts = np.linalg.svd(paths)[0][:, 3:]
    y = contrasts.T @ np.linalg.cholesky(ar1(0.8, T)) @ rng.normal(size=(T, N))

    def deviance(rho):
        covariance = contrasts.T @ ar1(rho, T) @ contrasts
        squares = np.sum(y * np.linalg.solve(covariance, y), axis=0)
        return len(y) * np.log(squares).mean() + np.linalg.slogdet(covariance)[1]

    exact = minimize_scalar(deviance, bounds=(0, 0.99)).x
    _, filtered, _, used = remove_persistence(contrasts @ y, paths)
    assert used == pytest.approx(exact, abs=0.005)
    assert filtered == pytest.approx(np.linalg.solve(np.linalg.cholesky(ar1(used[0], T)), paths))


def test_each_series_gets_its_own_coefficient(rng):
    rho = np.linspace(-0.3, 0.9, 20)
    e = np.column_stack([np.linalg.cholesky(ar1(r, 600)) @ rng.normal(size=600) for r in rho])
    assert remove_persistence(e, e[:, :0])[3] == pytest.approx(rho, abs=0.12)


def test_white_noise_is_left_alone(rng):
    e = rng.normal(size=(150, 60))
    assert not remove_persistence(e, e[:, :0])[3].any()
    assert np.all(period_scales(e, np.zeros(150)) == 1)
    assert clip_outliers(e)[1] == 0
    assert find_links(e, e[:0], 150) is None


def test_period_scales_recover_the_volatility(rng):
    truth = np.geomspace(0.5, 2, 61)
    found = period_scales(rng.normal(size=(61, 1000)) * truth[:, None], np.zeros(61))
    assert found == pytest.approx(truth, rel=0.1)


def test_clipping_nearly_reaches_the_fisher_information_of_students_t(rng):
    # For 3 degrees of freedom the bound on the variance is 1 / information = 1.5, against 3.
    assert 1.45 < clip_outliers(rng.standard_t(3, (1000, 100)))[0].var() < 1.65


@pytest.mark.parametrize("N", [60, 600])
@pytest.mark.parametrize("pattern", ["chain", "blocks"])
def test_links_whiten_shuffled_neighbours_and_blocks(rng, N, pattern):
    covariance = ar1(0.5, N)
    if pattern == "blocks":
        covariance = (np.eye(N) + np.kron(np.eye(N // 4), np.ones((4, 4)))) / 2
    root = np.linalg.cholesky(covariance).T[:, rng.permutation(N)] * rng.uniform(1, 9, N)
    e = rng.normal(size=(400, N)) @ root
    left = find_links(e, e[:0], 400).remove(root)
    left /= np.linalg.norm(left, axis=0)
    assert np.sum((left.T @ left - np.eye(N)) ** 2) < 0.1 * np.sum((covariance - np.eye(N)) ** 2)


def test_a_factor_makes_no_links(rng):
    e = rng.normal(size=(200, 60))
    e[:, :12] += rng.normal(size=(200, 1))
    assert find_links(e, e[:0], 200) is None


@pytest.mark.parametrize(("T", "N"), [(20_000, 10), (1500, 80)])
def test_series_scales_recover_the_noise(rng, T, N):
    truth = rng.uniform(0.7, 1.5, N)
    Z = rng.normal(size=(T, 2)) @ rng.normal(size=(2, N)) + rng.normal(size=(T, N)) * truth
    paths = np.linalg.svd(Z, full_matrices=False)[0][:, :2]
    assert series_scales(Z, paths, T) / T**0.5 == pytest.approx(truth, rel=0.07)
