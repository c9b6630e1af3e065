import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import fsolve

from factorcount import InputError, NotApplicableError, Spectrum, noise_interval, noise_variance
from factorcount.marchenko_pastur import median
from factorcount.noise import NOISE_ESTIMATORS, adaptive, kritchman_nadler
from factorcount.noise.population import PopulationBulk, resolve_spikes

SPIKES = np.array([25.0, 16, 16, 9])


def panel(N, T, bulk=(1,), seed=0, imaginary=0):
    rng = np.random.default_rng(seed)
    xi = (rng.standard_normal((T, N)) + imaginary * rng.standard_normal((T, N))) / abs(
        1 + imaginary
    )
    return xi * np.sqrt(4 * np.concatenate([SPIKES, np.resize(bulk, N - 4)]))


def eigenvalues(X):
    return np.linalg.eigvalsh(np.cov(X.T))[::-1]


@pytest.mark.parametrize(("N", "T"), [(20, 50), (30, 21)])
def test_closed_forms_match_a_transcription_of_the_paper(N, T):
    X, r, w = panel(N, T), [2, 1], [0.25, 0.75]
    l, c = eigenvalues(X), N / (T - 1)
    s, rbar = l[4:].mean(), 1.25
    b = sum(
        c * a * (s / rbar) * ri * wi / (a - ri) for a in SPIKES for ri, wi in zip(r, w, strict=True)
    )
    e = np.pad(l, (0, T))[4 : T - 1]
    A = [(T - 1 - 4) / (1 / (lk - e)).sum() for lk in l[:4]]
    known = {"bulk": r, "weights": w}
    cases = [
        ("mle", known, s / rbar),
        ("corrected", known | {"spikes": SPIKES}, s / rbar + b / ((N - 4) * rbar)),
        ("corrected", {}, s * (1 + c * 4 / (N - 4))),
        ("passemier", {"spikes": SPIKES}, s + c * s / (N - 4) * (4 + (1 / (SPIKES - 1)).sum())),
        ("median", {}, np.median(X.var(axis=0, ddof=1))),
        ("adaptive", {}, (l.sum() - sum(A)) / (N - 4)),
        ("adaptive", known, (l.sum() - sum(A)) / (N - 4) / rbar),
    ]
    for method, options, expected in cases:
        assert noise_variance(X, 4, method=method, **options) == pytest.approx(expected, rel=1e-9)


def test_kritchman_nadler_solves_its_equations():
    X = panel(40, 81)
    l, N, T = eigenvalues(X), 40, 80

    def equations(unknowns):
        v, rho = unknowns[0], unknowns[1:]
        quadratics = rho**2 - rho * (l[:4] + v - v * (N - 4) / T) + l[:4] * v
        return [v - (l[4:].sum() + (l[:4] - rho).sum()) / (N - 4), *quadratics]

    expected = fsolve(equations, [4, *l[:4]], xtol=1e-12)[0]
    assert noise_variance(X, 4, method="kritchman_nadler") == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("method", NOISE_ESTIMATORS)
@pytest.mark.parametrize(("N", "T", "imaginary"), [(200, 400, 0), (300, 250, 0), (200, 400, 1j)])
def test_every_estimator_finds_the_variance_of_white_noise(method, N, T, imaginary):
    X = panel(N, T, imaginary=imaginary)
    assert noise_variance(X, 4, method=method) == pytest.approx(4, rel=0.06)


def test_the_corrections_remove_the_bias_of_the_mle():
    known = {"bulk": [2, 1], "demean": False}
    options = {"mle": {}, "corrected": {"spikes": SPIKES}, "adaptive": {}}
    panels = [panel(60, 60, (2, 1), seed) for seed in range(300)]
    bias = {
        method: np.mean([noise_variance(X, 4, method=method, **known, **own) for X in panels]) - 4
        for method, own in options.items()
    }
    assert bias["mle"] < -0.25
    assert max(abs(bias["corrected"]), abs(bias["adaptive"])) < 0.04


@pytest.mark.parametrize("c", [0.5, 1.5])
@pytest.mark.parametrize("t", [(2, 1), (8, 1)])
def test_mu_x_is_zero(c, t):
    """Integrate both printed terms around the spectrum, with the equation of m solved for it."""
    t, points = np.array(t)[:, None], 4000
    radius = 1.3 * t.max() * (1 + c**0.5) ** 2
    z = radius * np.exp(2j * np.pi * (np.arange(points) + 0.5) / points)
    m = -1 / z
    for _ in range(300):
        m = -1 / (z - c * (t / (1 + t * m)).mean(axis=0))

    def H(power, over):
        return (t**power / (1 + t * m) ** over).mean(axis=0)

    lead, below = c * m**2 * (c * m * H(1, 1) - 1), 1 - c * m**2 * H(2, 2)
    for integrand in (lead * H(2, 3) / below**2, lead * H(1, 1) * H(0, 2) / below):
        assert abs((integrand * z).mean()) < 1e-10 * abs(integrand * z).mean()
    # The same quadrature sees a term that does not vanish: m falls only like 1/z.
    assert (m * z).mean() == pytest.approx(-1)


def test_estimated_spikes_invert_the_limit_of_a_sample_spike():
    bulk, alpha = PopulationBulk.of([2, 1], None), np.array([20.0, 8.0])
    limits = [a + 0.5 * a * (1 / (a - 2) + 0.5 / (a - 1)) for a in alpha]
    spectrum = Spectrum(np.array([*limits, *[1.5] * 48]), N=50, T=100)
    np.testing.assert_allclose(resolve_spikes("estimated", spectrum, 2, bulk), alpha)


def test_a_spike_inside_the_bulk_is_put_at_the_detection_threshold():
    spectrum = Spectrum(np.ones(25), N=25, T=100)
    assert resolve_spikes("estimated", spectrum, 1, PopulationBulk.of(None, None)) == pytest.approx(
        1.5
    )


@pytest.mark.parametrize("estimator", [adaptive, kritchman_nadler])
@pytest.mark.parametrize("M", [4, 5, 9])
def test_tied_eigenvalues_are_all_noise(estimator, M):
    assert estimator(Spectrum(np.full(10, 3.0), N=10, T=40), M) == pytest.approx(3)


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    st.lists(st.sampled_from([0, 0.5, 1, 1 + 1e-15, 7, 1e12]), min_size=3, max_size=9), st.data()
)
def test_corrections_lie_between_the_residual_mean_and_the_mean(values, data):
    l, extra = np.sort(np.array(values, dtype=float))[::-1], data.draw(st.integers(-9, 9))
    spectrum = Spectrum(l, N=len(l) + max(extra, 0), T=len(l) + max(-extra, 0))
    M = data.draw(st.integers(0, len(l) - 1))
    low, high = spectrum.residual_mean(M), spectrum.residual_mean(0)
    for estimator in (adaptive, kritchman_nadler):
        assert low * (1 - 1e-9) <= estimator(spectrum, M) <= high * (1 + 1e-9)


@pytest.mark.parametrize("method", NOISE_ESTIMATORS)
@pytest.mark.parametrize("scale", [1e-120, 1e120])
def test_estimates_scale_with_the_data_and_ignore_its_mean(method, scale):
    X = panel(12, 30)
    expected = noise_variance(X, 4, method=method) * scale**2
    assert noise_variance((X + 5) * scale, 4, method=method) == pytest.approx(
        expected, rel=1e-9, abs=0
    )


def test_ulfarsson_solo_counts_the_zeros_and_stops_at_c_of_two():
    X = panel(30, 21)
    expected = np.median(eigenvalues(X)[4:]) / median(1.5)
    assert noise_variance(X, 4, method="ulfarsson_solo") == pytest.approx(expected)
    with pytest.raises(NotApplicableError, match="below 2T"):
        noise_variance(panel(40, 21), 4, method="ulfarsson_solo")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "corected"}, "Did you mean 'corrected'"),
        ({"n_factors": -1}, "whole number"),
        ({"n_factors": 12}, "needs 13 eigenvalues"),
        ({"method": "corrected", "spikes": [9, 9]}, "one value per factor"),
        ({"method": "corrected", "spikes": [9, 9, 9, 1]}, "must exceed"),
        ({"bulk": [2, 1], "weights": [1, 1]}, "add to 1"),
        ({"weights": [1]}, "give bulk too"),
        ({"method": "median", "bulk": [2]}, "does not use bulk"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        noise_variance(panel(12, 30), **{"n_factors": 4} | arguments)


@pytest.mark.parametrize("shape", [1, 2, 1e6])
def test_the_interval_covers_at_its_level_whatever_the_kurtosis(shape):
    rng, scale = np.random.default_rng(0), np.sqrt([*SPIKES, *[2, 1] * 48])
    draws = ((rng.gamma(shape, size=(100, 100)) - shape) / shape**0.5 for _ in range(800))
    intervals = [noise_interval(xi * scale, 4) for xi in draws]
    assert 0.92 <= np.mean([i.low <= 1.5 <= i.high for i in intervals]) <= 0.98
