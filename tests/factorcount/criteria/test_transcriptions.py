"""The criteria that need the panel, against plain transcriptions on panels where they disagree."""

from itertools import combinations

import numpy as np
from scipy.signal import lfilter

from factorcount import Spectrum, criteria

T, N, CAP = 50, 24, 6


def panels(count=25):
    for seed in range(count):
        rng = np.random.default_rng(seed)
        noise = lfilter([1], [1, -0.3], rng.standard_t(5, (T, N)), axis=0)
        F = rng.normal(size=(T, 4)) * rng.uniform(0.35, 1, 4).cumprod() * 1.5
        X = F @ rng.normal(size=(4, N)) + noise * np.geomspace(0.6, 1.6, T)[:, None]
        yield X - X.mean(axis=0)


def agree(names, transcription, **inputs):
    def ours(name, X):
        spectrum = Spectrum.from_panel(X)
        return int(criteria.CRITERIA[name](spectrum=spectrum, panel=X, max_factors=CAP, **inputs))

    expected = [tuple(transcription(X)) for X in panels()]
    assert [tuple(ours(name, X) for name in names) for X in panels()] == expected
    columns = list(zip(*expected, strict=True))
    assert len(set(columns)) == len(columns), "the panels must tell the siblings apart"
    assert all(len(set(column)) > 1 for column in columns), "and no constant may pass"


def test_the_two_ratios_on_kendalls_matrix():
    def transcription(X):
        differences = np.array([a - b for a, b in combinations(X, 2)])
        differences /= np.linalg.norm(differences, axis=1, keepdims=True)
        k = np.linalg.eigvalsh(differences.T @ differences)[::-1]
        k = np.append(k.sum() / np.log(N), k)
        growth = np.log([1 + k[j] / k[j:].sum() for j in range(CAP + 2)])
        return np.argmax(k[: CAP + 1] / k[1 : CAP + 2]), np.argmax(growth[:-1] / growth[1:])

    agree(["mker", "mktcr"], transcription)


def test_flipped_signs():
    def transcription(X):
        rng = np.random.default_rng(4)
        signs = (1 - 2 * rng.integers(2, size=X.shape, dtype=np.int8) for _ in range(19))
        null = np.max([np.linalg.svd(X * sign, compute_uv=False) for sign in signs], axis=0)
        return [min(np.argmin(np.linalg.svd(X, compute_uv=False) > null), CAP)]

    agree(["signflip"], transcription, rng=4)


def equalised(X):
    """Landa and Kluger's scales, from the resolvent of the symmetrised matrix itself."""
    t, n = X.shape
    eta = np.median(np.linalg.svd(X, compute_uv=False))
    both = np.block([[np.zeros((t, t)), X], [X.T, np.zeros((n, n))]])
    g = np.linalg.inv(both - 1j * eta * np.eye(t + n)).diagonal().imag
    rows, columns = (
        (1 / own - eta) / np.sqrt(len(own) - eta * own.sum()) for own in (g[:t], g[t:])
    )
    return X / np.sqrt(np.outer(rows, columns))


def test_the_equalizer_and_the_two_recipes_built_on_it():
    def transcription(X):
        above = np.linalg.svd(equalised(X), compute_uv=False) > N**0.5 + T**0.5
        rho = np.mean([x[1:] @ x[:-1] / (x @ x) for x in X.T])
        filtered = X[1:] - rho * X[:-1]
        spectrum = Spectrum.from_panel(equalised(filtered - filtered.mean(axis=0)))
        return min(above.sum(), CAP), criteria.py(spectrum, CAP), criteria.ed(spectrum, CAP)

    agree(["dyson", "baseline", "baseline_ed"], transcription)


def test_bema_with_gamma_variances_finds_the_simulated_edge():
    """Its threshold, found by bisection, is the 90% point of the noise's top eigenvalue."""
    rng = np.random.default_rng(0)

    def noise():
        X = rng.normal(size=(150, 60)) * np.sqrt(rng.gamma(3, 1 / 3, 60))
        return Spectrum.from_panel(X).eigenvalues

    spectra = np.array([noise() for _ in range(300)])
    tops = np.linspace(1, 3, 200) * spectra[:, 0].mean()
    raised = np.column_stack([tops, np.tile(spectra.mean(axis=0)[1:], (200, 1))])
    thresholds = [
        tops[np.argmax(rule(Spectrum(raised, 60, 150, True), CAP) > 0)]
        for rule in (criteria.bema_gamma, criteria.bema)
    ]
    truth = np.quantile(spectra[:, 0], 0.9)
    assert abs(thresholds[0] / truth - 1) < 0.1 < abs(thresholds[1] / truth - 1)
