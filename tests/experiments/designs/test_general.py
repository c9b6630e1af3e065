import numpy as np
import pytest
from scipy import stats

from factorcount import InputError, Spectrum
from factorcount_experiments.designs.detection import detection_edge
from factorcount_experiments.designs.general import GeneralModel
from factorcount_experiments.designs.innovations import Gamma, Gaussian


def draw(N, T, seed=0, innovation=None, **fields):
    rng = np.random.default_rng(seed)
    return GeneralModel(**fields).draw(rng, N, T, innovation or Gaussian()).core


def autocorrelation(X, lag=1):
    return (X[lag:] * X[:-lag]).mean(axis=0) / (X**2).mean(axis=0)


def test_the_default_is_the_innovation_itself():
    X = draw(7, 20, innovation=Gamma(2))
    assert (Gamma(2)(np.random.default_rng(0), (20, 7)) == X).all()
    assert GeneralModel().n_factors == 0


@pytest.mark.parametrize("ar", [-0.4, 0.7])
def test_one_autocorrelation(ar):
    X = draw(200, 1000, ar=ar, neighbour_correlation=0.3)
    for lag in (1, 2, 3):
        assert autocorrelation(X, lag).mean() == pytest.approx(ar**lag, abs=0.01)


def test_an_autocorrelation_for_each_series():
    X = draw(5, 30000, ar=0.1, ar_max=0.9, block_size=2, block_correlation=0.5)
    assert np.sort(autocorrelation(X)) == pytest.approx([0.1, 0.3, 0.5, 0.7, 0.9], abs=0.02)


def test_persistent_noise_starts_stationary():
    assert draw(20000, 4, ar=0.95).var(axis=1) == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize("more", [{}, {"ar": 0.5, "series_spread": 9, "df": 8}])
def test_cross_correlation(more):
    i = np.arange(7)
    X = draw(7, 30000, neighbour_correlation=0.6, **more)
    assert np.corrcoef(X.T) == pytest.approx(0.6 ** abs(i[:, None] - i), abs=0.025)
    X = draw(7, 30000, block_size=3, block_correlation=0.4, **more)
    blocks = 0.4 * (i[:, None] // 3 == i // 3) + 0.6 * np.eye(7)
    assert np.corrcoef(X.T) == pytest.approx(blocks, abs=0.025)


@pytest.mark.parametrize("df", [3, 5])
@pytest.mark.parametrize("common", [False, True])
def test_tails(df, common):
    X = draw(2, 40000, df=df, common_tails=common)
    assert stats.kstest(X[:, 0], stats.t(df, scale=((df - 2) / df) ** 0.5).cdf).pvalue > 0.001
    assert (stats.spearmanr(abs(X)).statistic > 0.05) == common


def test_variances_across_series():
    variances = np.sort(draw(5, 50000, series_spread=16).var(axis=0))
    assert variances == pytest.approx(np.array([1, 2, 4, 8, 16]) / 6.2, rel=0.03)


@pytest.mark.parametrize(("pattern", "turns"), [("trend", 0), ("cycle", 5), ("scattered", None)])
def test_variances_over_time(pattern, turns):
    variances = draw(30000, 25, period_spread=100, period_pattern=pattern).var(axis=1)
    levels = np.geomspace(1, 100, 25)
    assert np.sort(variances) == pytest.approx(levels / levels.mean(), rel=0.04)
    found = np.count_nonzero(np.diff(np.sign(np.diff(variances))))
    assert found > 10 if turns is None else found == turns


def test_units_multiply_whole_series():
    ratio = draw(3, 20, strong=(1,), unit_spread=100) / draw(3, 20, strong=(1,))
    assert np.sort(ratio, axis=1) == pytest.approx(np.tile([0.1, 1, 10], (20, 1)))


def test_strengths():
    N, T = 6, 60000  # so the edge is 0.01
    fields = {"strong": (2, 1), "signal": 100, "weak": (3, 1)}
    assert GeneralModel(**fields).n_factors == 4
    l = Spectrum.from_panel(draw(N, T, **fields)).eigenvalues
    assert l == pytest.approx([13, 7, 4, 2, 1, 1], rel=0.025)


def test_persistent_factors_keep_their_variance():
    X = draw(2, 50000, strong=(1e4,), factor_ar=0.8)
    assert autocorrelation(X) == pytest.approx(0.8, abs=0.02)
    assert X.var() == pytest.approx(1e4, rel=0.05)


@pytest.mark.parametrize(("N", "T"), [(1, 1), (8, 1000), (100, 100), (2000, 12)])
def test_the_edge_of_white_noise(N, T):
    assert detection_edge(np.full(N, 3.0), np.ones(T)) == pytest.approx(3 * (N / T) ** 0.5, 1e-4)


@pytest.mark.parametrize(
    "noise",
    [
        {},
        {"ar": 0.6},
        {"ar_max": 0.8},
        {"neighbour_correlation": 0.5, "ar": 0.4},
        {"block_size": 5, "block_correlation": 0.5},
        {"series_spread": 20, "period_spread": 10},
    ],
)
def test_a_factor_leaves_the_noise_at_its_edge(noise):
    def top(signal):
        panels = (draw(300, 200, seed, signal=signal, **noise) for seed in range(12))
        return np.mean([Spectrum.from_panel(X).eigenvalues[0] for X in panels])

    alone = top(None)
    assert top(0.7) < 1.02 * alone
    assert top(1.8) > 1.06 * alone


@pytest.mark.parametrize(
    "fields",
    [
        {"strong": 1},
        {"strong": (0,)},
        {"weak": (2, 3)},
        {"signal": 0},
        {"signal": "high"},
        {"factor_ar": 1},
        {"ar": float("nan")},
        {"ar_max": 0.2, "ar": 0.5},
        {"block_size": 2.5},
        {"block_correlation": 0.5},
        {"neighbour_correlation": 0.2, "block_size": 2, "block_correlation": 0.2},
        {"df": 2},
        {"common_tails": "no"},
        {"unit_spread": 0.5},
        {"period_pattern": "wave"},
    ],
)
def test_a_bad_field_is_named(fields):
    with pytest.raises(InputError, match=next(iter(fields))):
        GeneralModel(**fields)


def test_a_panel_too_small_for_the_model():
    with pytest.raises(InputError, match="3 factors"):
        GeneralModel(strong=(1, 1), signal=2).check(3, 50)
    with pytest.raises(InputError, match="block_size"):
        GeneralModel(block_size=5, block_correlation=0.3).check(5, 50)
