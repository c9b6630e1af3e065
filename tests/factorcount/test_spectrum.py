import subprocess
import sys

import numpy as np
import pytest
from scipy.integrate import quad

from factorcount import marchenko_pastur
from factorcount.spectrum import Spectrum, series_variances


@pytest.mark.parametrize("shape", [(30, 8), (8, 30), (9, 9)])
@pytest.mark.parametrize("demean", [True, False])
@pytest.mark.parametrize("imaginary", [0, 1j])
def test_eigenvalues_are_those_of_the_full_covariance(shape, demean, imaginary):
    rng = np.random.default_rng(0)
    X = rng.standard_normal(shape) + imaginary * rng.standard_normal(shape) + 2
    S = np.cov(X.T) if demean else X.conj().T @ X / len(X)
    spectrum = Spectrum.from_panel(X, demean=demean)
    padded = np.pad(spectrum.eigenvalues, (0, shape[1] - spectrum.size))
    np.testing.assert_allclose(padded, np.linalg.eigvalsh(S)[::-1], atol=1e-10)
    assert spectrum.ratio == shape[1] / (shape[0] - demean)
    assert spectrum.residual_mean(2) == pytest.approx(padded[2:].mean())


@pytest.mark.parametrize("offset", [0, 1e9])
def test_series_variances_survive_a_large_mean(offset):
    X = np.random.default_rng(0).standard_normal((40, 5)) + offset
    np.testing.assert_allclose(series_variances(X), X.var(axis=0, ddof=1), rtol=1e-9)


@pytest.mark.parametrize("c", [0.01, 0.5, 1, 1.5])
@pytest.mark.parametrize("p", [0.4, 0.5, 0.95])
def test_marchenko_pastur_quantiles_integrate_the_density(c, p):
    a, b = marchenko_pastur.edges(c)
    x = marchenko_pastur.quantile(p, c)
    above, _ = quad(lambda t: ((b - t) * (t - a)) ** 0.5 / (2 * np.pi * c * t), x, b)
    assert above == pytest.approx(1 - p, abs=1e-7)


def test_the_library_loads_neither_the_runner_nor_the_plots():
    code = "import sys, factorcount; factorcount.estimate; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"hydra", "joblib", "matplotlib", "factorcount_experiments"} & set(loaded)
