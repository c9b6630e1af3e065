"""The steps of `auto`, each against something independent."""

import numpy as np
import pytest
from scipy.linalg import sqrtm
from scipy.signal import lfilter
from scipy.stats import norm

from factorcount import Spectrum, tracy_widom
from factorcount.criteria import ic_p2
from factorcount.criteria.auto import over_time, size
from factorcount.criteria.auto.evidence import normal_score, weigh
from factorcount.criteria.auto.fitting import fit_panel
from factorcount.criteria.auto.links import find_links
from factorcount.spectrum import autocorrelations


def normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("p", [0.05, 0.5, 0.95, 0.99])
def test_normal_scores_match_the_tracy_widom_law(p, is_complex):
    s = tracy_widom.quantile(p, is_complex=is_complex)
    assert normal_score(np.array(s), is_complex) == pytest.approx(norm.ppf(p), abs=0.03)


@pytest.mark.parametrize(("T", "N"), [(100, 50), (40, 200)])
def test_the_top_score_of_standardised_white_noise_leans_towards_no_factor(T, N):
    panels = (normal(T, N, seed=seed) for seed in range(300))
    spectra = (Spectrum.from_panel(X / X.std(axis=0)).eigenvalues for X in panels)
    z = [weigh(l, N, T - 1, 1, False).z[0] for l in spectra]
    assert -0.7 < np.mean(z) < 0
    assert np.mean(np.array(z) > norm.ppf(0.95)) <= 0.05, "so the test keeps its level"
    assert 0.8 < np.std(z) < 1.15


def test_whitening_keeps_the_rank_of_the_factors():
    noise = lfilter([1], [1, -0.7], normal(200, 60), axis=0) * np.linspace(0.5, 2, 200)[:, None]
    X = normal(200, 3, seed=1) @ normal(3, 60, seed=2) + 0.01 * noise
    fit = fit_panel(X)
    found, W = fit.decision, fit.whitened.panel
    U, s, V = np.linalg.svd(W, full_matrices=False)
    rest = U[:, 3:] * s[3:] @ V[3:]
    assert found.count == 3
    assert s[3] < 1.1 * rest.std() * (200**0.5 + 60**0.5)
    assert abs(autocorrelations(rest).mean()) < 0.05


def test_the_filter_over_time_finds_the_true_scales():
    scales = np.geomspace(0.5, 2, 80)
    none = np.zeros((80, 0))
    found = over_time.whiten(normal(80, 2000) * scales[:, None], none, none, 0)[2]
    assert np.log(found / scales).std() < 0.03


def test_only_heavy_tails_are_clipped():
    assert over_time.clip(normal(200, 50), np.zeros(200)) is None
    heavy = np.random.default_rng(0).standard_t(3, (200, 50))
    assert over_time.clip(heavy, np.zeros(200)).var() < 0.7 * heavy.var()


def test_links_are_the_inverse_root_of_blocks_wherever_their_series_stand():
    block = np.random.default_rng(0).permutation(48) // 4
    E = normal(5000, 48) + normal(5000, 12, seed=1)[:, block]
    links = find_links(E, np.zeros((0, 48)), 5000)
    truth = np.linalg.inv(sqrtm((block[:, None] == block) + np.eye(48)))
    np.testing.assert_allclose(links.undo(np.eye(48)) * 5000**0.5, truth, atol=0.05)
    assert find_links(normal(200, 48), np.zeros((0, 48)), 200) is None


def test_size_is_bai_and_ngs_penalty_but_for_the_floor(monkeypatch):
    monkeypatch.setattr(size, "LEAST_NOISE", 0)
    for seed in range(10):
        X = normal(300, 6, seed=seed) * 0.5 ** np.arange(6) @ normal(6, 200) + normal(
            300, 200, seed=99
        )
        spectrum = Spectrum.from_panel(X)
        assert (size.bai_ng_sizes(spectrum.eigenvalues, 200, 300, 8) > 1.02).sum() == ic_p2(
            spectrum
        )
