"""Each design against the covariance that its definition gives."""

import numpy as np
import pytest

from factorcount_experiments import Results, regenerate
from factorcount_experiments.designs.innovations import Gaussian
from factorcount_experiments.designs.literature import BandedModel, PrimitiveShocksModel


def parts(model, N=12, T=60_000):
    draw = model.draw(np.random.default_rng(0), N, T, Gaussian())
    return draw.truths["factors"](), draw.panel() - draw.truths["common"]()


@pytest.mark.parametrize("rescaled", [False, True])
def test_banded_noise(rescaled):
    _, e = parts(
        BandedModel(factors=1, theta=2, rho=0.5, beta=0.2, neighbours=3, rescaled=rescaled)
    )
    distance = abs(np.subtract.outer(range(12), range(12)))
    B = np.where(distance == 0, 1, 0.2 * (distance <= 3))
    expected = 2 * B @ B / (1 + 6 * 0.2**2 if rescaled else 1 - 0.5**2)
    np.testing.assert_allclose(e.T @ e / len(e), expected, atol=0.1)
    np.testing.assert_allclose(e[1:].T @ e[:-1] / len(e), 0.5 * expected, atol=0.1)


def test_noise_whose_variance_moves():
    _, e = parts(BandedModel(factors=1, variance="alternating"))
    assert e[1::2].var() / e[::2].var() == pytest.approx(2, rel=0.02)
    F, e = parts(BandedModel(factors=3, variance="with_factors"))
    assert (e / np.linalg.norm(F, axis=1, keepdims=True)).var() == pytest.approx(1, rel=0.02)


@pytest.mark.parametrize("mixing", ["scaled_projection", "unit_columns", "orthonormal"])
def test_five_factors_have_three_shocks(mixing):
    roots = (0.2, 0.375, 0.55, 0.725, 0.9)
    F, e = parts(PrimitiveShocksModel(shocks=3, roots=roots, mixing=mixing, rho=0.5), T=20_000)
    assert np.linalg.matrix_rank(F[1:] - F[:-1] * roots, tol=1e-8) == 3
    np.testing.assert_allclose(np.cov(e.T)[0], 0.5 ** np.arange(12), atol=0.04)


def test_moving_averages_at_lags():
    F, _ = parts(PrimitiveShocksModel(shocks=2, roots=(0, 0), moving_average=(0.2, 0.9), lags=2))
    np.testing.assert_array_equal(F[2:, 4:], F[:-2, :2])
    np.testing.assert_allclose((F[:, :2] * F[:, 2:4]).mean(axis=0), [0.2, 0.9], atol=0.03)


@pytest.mark.parametrize("model", ["model1", "model3", "ahn_horenstein_2013_cross"])
def test_demeaning_both_ways(run, model):
    def first(spectrum):
        return {"l": spectrum.eigenvalues[0]}

    run(model=model, estimators=[first], demean="two_way", replications=1)
    X = regenerate("out", model, "gaussian", 12, 20, 0)
    assert max(abs(X.mean(axis=0)).max(), abs(X.mean(axis=1)).max()) < 1e-12
    largest = np.linalg.eigvalsh(np.cov(X.T))[-1]
    assert Results("out").replications()["estimate"].item() == pytest.approx(largest)
