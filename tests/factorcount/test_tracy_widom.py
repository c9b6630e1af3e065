import numpy as np
import pytest

from factorcount import Spectrum, tracy_widom


@pytest.mark.parametrize(
    ("p", "s"), [(0.9, 0.4501), (0.95, 0.9793), (0.99, 2.0234), (0.995, 2.4224), (0.5, -1.2686)]
)
def test_real_quantiles_match_the_tables(p, s):
    assert tracy_widom.quantile(p) == pytest.approx(s, abs=2e-4)


@pytest.mark.parametrize(
    ("is_complex", "mean", "variance"),
    [(False, -1.2065335746, 1.6077810346), (True, -1.7710868074, 0.8131947928)],
)
def test_moments_match_the_published_ones(is_complex, mean, variance):
    x, w = np.polynomial.legendre.leggauss(80)
    s, w = 12 * x + 4, 12 * w
    above = 1 - np.array([tracy_widom.cdf(point, is_complex=is_complex) for point in s])
    first, second = w @ above, w @ (2 * (s + 8) * above)  # of s + 8, which is positive
    assert first - 8 == pytest.approx(mean, abs=1e-6)
    assert second - first**2 == pytest.approx(variance, abs=1e-6)


@pytest.mark.parametrize("is_complex", [False, True])
def test_noise_exceeds_the_bound_at_its_level(is_complex):
    rng = np.random.default_rng(1)
    X = rng.standard_normal((3000, 40, 12))
    if is_complex:
        X = (X + 1j * rng.standard_normal(X.shape)) / 2**0.5
    top = np.array([Spectrum.from_panel(x, demean=False).eigenvalues[0] for x in X])
    rate = (top > tracy_widom.bound(12, 40, 0.1, is_complex=is_complex)).mean()
    assert rate == pytest.approx(0.1, abs=0.02)
