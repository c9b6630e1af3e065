"""Every shortcut in the paper's generators, against the plain generator."""

import numpy as np
import pytest
from scipy import stats

from factorcount.spectrum import Spectrum
from factorcount_experiments.config.plan import make_plan
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.innovations import Gamma, Gaussian, Student
from factorcount_experiments.designs.paper import FactorModel, SpikedModel
from factorcount_experiments.designs.rotation import frame, rotated_noise, wishart_root
from factorcount_experiments.simulation.views import View
from tools.speed.plain import plain_panel

# A wide bulk and skewed innovations, so that a wrong rotation shows.
NOISE = {"noise_variance": 2, "bulk": (9, 1)}
MODELS = {
    "spiked": SpikedModel(spikes=(30, 12), **NOISE),
    "spiked, rotated": SpikedModel(spikes=(30, 12), rotate=True, **NOISE),
    "factor": FactorModel(loading_variances=(2, 1), **NOISE),
    "factor, rotated": FactorModel(loading_variances=(2, 1), rotate=True, **NOISE),
}
# Between them these reach every path: few series, as many as periods, and many.
SIZES = [(5, 14), (9, 9), (37, 3)]
each_design = pytest.mark.parametrize(
    "cell",
    [
        pytest.param(Cell("m", "i", N, T, model, law, 1), id=f"{name}-{law}-{N}x{T}")
        for name, model in MODELS.items()
        for law in (Gaussian(), Gamma(2))
        for N, T in SIZES
    ],
)


def features(X):
    l = np.linalg.svd(X, compute_uv=False)
    return [
        *(l[0], l[1], l[-1], l @ l, np.linalg.norm(X - X.mean(axis=0), 2)),
        *(X[0, 0], X[-1, -1], X[:, 0].mean(), X[:, 0] @ X[:, 1], X[0] @ X[1], X[0].sum()),
        *(X[:, 0].var(), X[:, -1].var(), np.median(X.var(axis=0)), (X**3).sum(), (X**4).sum()),
    ]


def same_law(ours, theirs):
    return stats.ks_2samp(ours, theirs, method="asymp").pvalue.min() > 1e-5


@each_design
def test_panels_have_the_law_of_the_plain_generator(cell):
    rng, n = np.random.default_rng(0), 1500
    ours = [features(View(draw, cell, False).panel) for draw in cell.draws(range(n))]
    assert same_law(ours, [features(plain_panel(cell, rng)) for _ in range(n)])


def test_that_comparison_notices_a_missing_rotation():
    rng = np.random.default_rng(0)
    cells = [Cell("m", "i", 37, 3, MODELS[m], Gamma(2), 1) for m in ("factor", "factor, rotated")]
    assert not same_law(*([features(plain_panel(c, rng)) for _ in range(1500)] for c in cells))


@each_design
@pytest.mark.parametrize("demean", [False, True])
def test_a_shortcut_gives_the_spectrum_and_variances_of_its_own_panel(cell, demean):
    view = View(next(cell.draws([3])), cell, demean)
    assert view.panel.shape == (cell.T, cell.N)
    expected = Spectrum.from_panel(view.panel, demean=demean)
    np.testing.assert_allclose(view.spectrum.eigenvalues, expected.eigenvalues, rtol=1e-9)
    np.testing.assert_allclose(view.variances, view.panel.var(axis=0, ddof=1), rtol=1e-9)


@pytest.mark.parametrize("T", [3, 30])
def test_rotated_noise_is_its_innovations_times_a_symmetric_root(T):
    """With D = (9, 1) the root R satisfies R^2 = 4 R - 3, whatever the rotation."""
    xi = np.random.default_rng(1).gamma(2, size=(T, 50))
    values, counts = np.array([9.0, 1.0]), np.array([24, 26])
    X = rotated_noise(np.random.default_rng(2), lambda *_: xi.copy(), T, values, counts)
    np.testing.assert_allclose(X @ xi.T, xi @ X.T, atol=1e-9)
    np.testing.assert_allclose(X @ X.T, 4 * X @ xi.T - 3 * xi @ xi.T, atol=1e-9)


def test_values_that_all_but_coincide_can_be_rotated():
    values, counts = np.array([1e6, 1 + 1e-12, 1.0]), np.array([1, 30, 31])
    X = rotated_noise(np.random.default_rng(0), Gamma(2), 6, values, counts)
    assert np.linalg.svd(X, compute_uv=False)[1] == pytest.approx(62**0.5, rel=0.5)


@pytest.mark.parametrize(("k", "n"), [(3, 40), (9, 9)])
def test_frames_are_orthonormal(k, n):
    Q = frame(np.random.default_rng(0), k, n)
    np.testing.assert_allclose(Q @ Q.T, np.eye(k), atol=1e-13)


def test_bartlett_roots_have_the_wishart_mean_and_variance():
    rng = np.random.default_rng(0)
    W = np.array([B.T @ B for B in (wishart_root(rng, 7, 3) for _ in range(8000))])
    np.testing.assert_allclose(W.mean(axis=0), 7 * np.eye(3), atol=0.17)
    np.testing.assert_allclose(W.var(axis=0), 7 * (1 + np.eye(3)), rtol=0.1)


@pytest.mark.parametrize(
    ("law", "reference"),
    [(Gamma(2), stats.gamma(2)), (Gamma(0.7), stats.gamma(0.7)), (Student(5), stats.t(5))],
)
def test_innovations_are_their_law_standardised(law, reference):
    xi = law(np.random.default_rng(0), (50_000,))
    assert stats.kstest(xi * reference.std() + reference.mean(), reference.cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("model", "N", "expected"),
    [
        ("model1", 50, [100, 64, 64, 36] + [8] * 23 + [4] * 23),
        ("model2", 9, [100, 64, 64, 36] + [8] * 3 + [4] * 2),
        ("model2_tabulated", 50, [100, 64, 64, 36] + [32] * 21 + [4] * 25),
        ("model3", 7, [3] * 7),
        ("model5", 10, [6] * 5 + [3] * 5),
    ],
)
def test_the_configs_state_the_papers_covariances(model, N, expected):
    cell = make_plan(model=model, innovation="gaussian", cells=[(N, 20)]).cells[0]
    assert np.repeat(*cell.model.layout(N)).tolist() == expected
    assert cell.model.rotate == (model[5] in "25")
