"""Designs after the simulators and examples of R packages, each under its package's name.

They are written from those packages' formulas, for any N, T and k. Where a package leaves a
parameter to its user, it is drawn at random here.
"""

import numpy as np
from numpy.random import Generator

from factorcount.spectrum import Floats
from factorcount_experiments.designs.general import autoregress
from factorcount_experiments.designs.recipes.parts import (
    log_uniform,
    membership,
    orthonormal,
    trait_scores,
)

_BURN_IN = 50  # periods


def cate(rng: Generator, N: int, T: int, k: int) -> Floats:
    """`gen.sim.data`: orthonormal loadings of falling strength, and uneven noise."""
    strengths = np.linspace(1, rng.uniform(0.2, 1), k) * N**0.5
    noise = rng.normal(size=(T, N)) * np.sqrt(2 / rng.gamma(3, size=N))
    return rng.normal(size=(T, k)) * strengths @ orthonormal(rng, N, k).T + noise


def denoiser(rng: Generator, N: int, T: int, k: int) -> Floats:
    """`LRsim`: the leading part of a normal matrix, at a signal-to-noise ratio."""
    U, d, V = np.linalg.svd(rng.normal(size=(T, N)), full_matrices=False)
    signal = U[:, :k] * (d[:k] / np.linalg.norm(d[:k])) @ V[:k]
    return signal + rng.normal(size=(T, N)) / (log_uniform(rng, 0.5, 4) * (N * T) ** 0.5)


def factorcpt(rng: Generator, N: int, T: int, k: int) -> Floats:
    """The example before its break: loadings about 1, and noise of variance k."""
    return rng.normal(size=(T, k)) @ rng.normal(1, 1, (k, N)) + rng.normal(0, k**0.5, (T, N))


def factorstochvol(rng: Generator, N: int, T: int, k: int) -> Floats:
    """`fsvsim`: stochastic volatility in the factors and in the noise."""

    def volatile(mean: Floats | float, root: Floats, spread: Floats) -> Floats:
        shape = T, len(root)
        log_variance = autoregress(rng.normal(size=shape), root) * spread / np.sqrt(1 - root**2)
        return np.exp((mean + log_variance) / 2) * rng.normal(size=shape)

    F = volatile(0, np.resize([0.99, 0.95, 0.97], k), np.resize([0.1, 0.3, 0.1], k))
    noise = volatile(np.linspace(-2, -1.1, N), np.linspace(0.8, 0.98, N), np.linspace(0.6, 0.15, N))
    loadings = np.triu(rng.uniform(0.1, 0.9, (k, N)), 1) + np.eye(k, N)
    return F @ loadings + noise


def farmselect(rng: Generator, N: int, T: int, k: int) -> Floats:
    """The example: normal factors, loadings and noise, in a wide panel."""
    return rng.normal(size=(T, k)) @ rng.normal(size=(k, N)) + rng.normal(size=(T, N))


def farmtest(rng: Generator, N: int, T: int, k: int) -> Floats:
    """The example: uniform loadings, in a very short panel."""
    return rng.normal(size=(T, k)) @ rng.uniform(-2, 2, (k, N)) + rng.normal(size=(T, N))


def fdapace(rng: Generator, N: int, T: int, k: int) -> Floats:
    """`MakeGPFunctionalData`: curves on a cosine basis, observed with white noise."""
    basis = 2**0.5 * np.cos(np.pi * np.arange(k)[:, None] * np.linspace(0, 1, N))
    basis[0] = 1
    deviations = np.arange(1, k + 1) ** -rng.uniform(0, 1)
    noise = rng.normal(0, log_uniform(rng, 0.1, 1), (T, N))
    return rng.normal(size=(T, k)) * deviations @ basis + noise


def fmradio(rng: Generator, N: int, T: int, k: int) -> Floats:
    """`FAsim`: a simple structure, with one high loading for each series and the rest low."""
    sizes = np.where(membership(N, k), rng.uniform(0.7, 0.9, (k, N)), rng.uniform(0.1, 0.3, (k, N)))
    return trait_scores(rng, T, sizes * rng.choice([-1, 1], (k, N)), correlation=0)


def fnets(rng: Generator, N: int, T: int, k: int) -> Floats:
    """`sim.restricted` and `sim.var`: a VAR's present and last values, and sparse VAR noise."""
    shocks = (k + 1) // 2
    transition = rng.uniform(0, 0.3, (shocks, shocks))
    np.fill_diagonal(transition, rng.uniform(0.5, 0.8, shocks))
    states = _var(rng, T + 1, 0.7 * transition / np.linalg.norm(transition, 2))
    F = np.hstack([states[1:], states[:-1]])[:, :k]
    network = 0.275 * (rng.random((N, N)) < 1 / N)
    noise = _var(rng, T, network / max(float(np.linalg.norm(network, 2)), 1))
    common = F @ rng.normal(size=(k, N))
    return common / common.std(axis=0) + noise / noise.std(axis=0)


def gfm(rng: Generator, N: int, T: int, k: int) -> Floats:
    """`gendata`: faint orthogonal loadings, with even or uneven noise."""
    Q, d, _ = np.linalg.svd(rng.normal(size=(N, k)), full_matrices=False)
    loadings = (Q * np.sqrt(d) * rng.uniform(1, 4)).T
    variances = 0.1 + 4 * rng.random(N) if rng.random() < 0.5 else 1
    return rng.normal(size=(T, k)) @ loadings + rng.normal(size=(T, N)) * np.sqrt(variances)


def grfa(rng: Generator, N: int, T: int, k: int) -> Floats:
    """`gendata`: two global factors, two for each stacked group, and banded noise."""
    groups = max((k - 1) // 2, 1)
    moved = np.vstack([np.ones((2, N)), membership(N, groups).repeat(2, axis=0)])[:k]
    F = autoregress(rng.normal(size=(T, k)), 0.5)
    band = 0.8 * np.eye(N) + 0.2 * (abs(np.arange(N)[:, None] - np.arange(N)) <= 8)
    noise = autoregress(rng.normal(size=(T, N)) @ band, 0.5)
    return F @ (moved * rng.normal(size=(k, N))) + 2**0.5 * noise / noise.std()


def hdrfa(rng: Generator, N: int, T: int, k: int) -> Floats:
    """The example of `PCA_FN`, and the joint Student's t law that the package was made for."""
    X = farmselect(rng, N, T, k)
    return X if rng.random() < 0.5 else X / np.sqrt(rng.chisquare(3, (T, 1)) / 3)


def hdtsa(rng: Generator, N: int, T: int, k: int) -> Floats:
    """The example of `Factors`: autoregressive factors, with loadings that may be weak."""
    roots = np.resize([0.6, -0.5, 0.3], k)
    F = autoregress(rng.normal(size=(T, k)), roots) / np.sqrt(1 - roots**2)
    loadings = rng.uniform(-1, 1, (k, N)) / N ** rng.choice([0, 0.25])
    return F @ loadings + rng.normal(size=(T, N))


def latentfactor(rng: Generator, N: int, T: int, k: int) -> Floats:
    """`simulate_factors`: correlated scales with small cross-loadings, in numbers or categories."""
    loadings = np.where(membership(N, k), rng.uniform(0.45, 0.65, N), rng.normal(0, 0.05, (k, N)))
    X = trait_scores(rng, T, loadings, rng.choice([0, 0.3, 0.5]))
    return X if rng.random() < 0.5 else (3 + X).round().clip(1, 5)


def pesel(rng: Generator, N: int, T: int, k: int) -> Floats:
    """The example: a signal of variance 1 in every series, and white noise."""
    signal = rng.normal(size=(T, k)) @ rng.normal(size=(k, N))
    return signal / signal.std(axis=0) + rng.normal(0, rng.uniform(0.5, 1.5), (T, N))


def rospca(rng: Generator, N: int, T: int, k: int) -> Floats:
    """`dataGen`: correlated blocks in falling units, a fifth of idle series, and unit noise."""
    blocks = np.zeros((k, N))
    blocks[:, : N - N // 5] = membership(N - N // 5, k)
    loadings = blocks * np.sqrt(np.linspace(0.9, 0.5, k))[:, None]
    units = 2 + np.linspace(8, 3, k) @ blocks
    return trait_scores(rng, T, loadings, correlation=0) * units + rng.normal(size=(T, N))


def sparsepca(rng: Generator, N: int, T: int, k: int) -> Floats:
    """The example, after Zou, Hastie and Tibshirani: near copies of a few hidden variables."""
    hidden = rng.normal(0, 295, (T, k))
    hidden[:, -1] = rng.normal(0, 100, T) + hidden[:, :-1] @ np.resize([-0.1, 0.1], k - 1)
    return hidden @ membership(N, k) + rng.normal(size=(T, N))


def _var(rng: Generator, T: int, transition: Floats) -> Floats:
    states = rng.normal(size=(T + _BURN_IN, len(transition)))
    for t in range(1, len(states)):
        states[t] += transition @ states[t - 1]
    return states[_BURN_IN:]


RECIPES = (
    cate,
    denoiser,
    factorcpt,
    factorstochvol,
    farmselect,
    farmtest,
    fdapace,
    fmradio,
    fnets,
    gfm,
    grfa,
    hdrfa,
    hdtsa,
    latentfactor,
    pesel,
    rospca,
    sparsepca,
)
