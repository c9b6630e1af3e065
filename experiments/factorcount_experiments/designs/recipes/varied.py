"""Our own recipes. Each returns a T x N panel with k factors."""

import numpy as np
from numpy.random import Generator
from scipy.linalg import toeplitz

from factorcount.spectrum import Floats
from factorcount_experiments.designs.general import GeneralModel, autoregress
from factorcount_experiments.designs.innovations import Gaussian
from factorcount_experiments.designs.linked import LinkedModel
from factorcount_experiments.designs.literature import BandedModel
from factorcount_experiments.designs.recipes.parts import (
    log_uniform,
    membership,
    orthonormal,
    trait_scores,
)


def spikes(rng: Generator, N: int, T: int, k: int) -> Floats:
    """White noise, and dense factors from twice the detection edge to overwhelming."""
    edge = (N / T) ** 0.5
    weakest = edge * log_uniform(rng, 2, 10)
    sizes = weakest * np.cumprod([1] + [log_uniform(rng, 1, 2.5) for _ in range(k)])[:k]
    for j in range(rng.integers(min(k, 2) + 1)):
        sizes[-1 - j] += N * log_uniform(rng, 0.3, 3)
    common = rng.normal(size=(T, k)) * np.sqrt(sizes) @ orthonormal(rng, N, k).T
    return common + rng.normal(size=(T, N))


def faint(rng: Generator, N: int, T: int, k: int) -> Floats:
    """White noise, one overwhelming factor, and others that fall to near the detection edge."""
    sizes = (N / T) ** 0.5 * rng.uniform(1.5, 3) * rng.uniform(1.2, 2.2) ** np.arange(k)
    sizes[-1] += N * log_uniform(rng, 0.5, 10)
    common = rng.normal(size=(T, k)) * np.sqrt(sizes) @ orthonormal(rng, N, k).T
    return common + rng.normal(size=(T, N))


def tiny(rng: Generator, N: int, T: int, k: int) -> Floats:
    """Plain factors in white noise, for panels with few series and few rows."""
    common = rng.normal(size=(T, k)) @ rng.normal(size=(k, N))
    return common * log_uniform(rng, 0.7, 2) + rng.normal(size=(T, N))


def mixed_noise(rng: Generator, N: int, T: int, k: int) -> Floats:
    """Factors of any fair strength, in noise that has each of several faults by chance."""
    weakest = max(log_uniform(rng, 0.05, 1), 6 / (N * T) ** 0.5)
    model = GeneralModel(
        strong=tuple(weakest * log_uniform(rng, 1, 8) for _ in range(k)),
        factor_ar=rng.uniform(0, 0.8),
        ar=(ar := float(rng.choice([0, rng.uniform(-0.5, 0.7)]))),
        ar_max=rng.uniform(ar, 0.9) if rng.random() < 0.3 else None,
        neighbour_correlation=float(rng.choice([0, rng.uniform(0, 0.6)])),
        df=rng.uniform(3, 8) if rng.random() < 0.3 else None,
        series_spread=log_uniform(rng, 1, 10),
        period_spread=log_uniform(rng, 1, 10),
    )
    return model.draw(rng, N, T, Gaussian()).panel()


def overdifferenced(rng: Generator, N: int, T: int, k: int) -> Floats:
    """The changes of a panel whose noise was stationary, and whose factors may have been too."""
    F = rng.normal(size=(T + 1, k))
    F = F.cumsum(axis=0) if rng.random() < 0.5 else F
    noise = autoregress(rng.normal(size=(T + 1, N)), rng.choice([0, rng.uniform(0, 0.6)]))
    return np.diff(F @ rng.normal(size=(k, N)) * log_uniform(rng, 0.5, 1.5) + noise, axis=0)


def banded_noise(rng: Generator, N: int, T: int, k: int) -> Floats:
    """Bai and Ng's banded noise, of any width up to a fifth of the series."""
    model = BandedModel(
        factors=k,
        theta=log_uniform(rng, 0.5, 3),
        rho=rng.uniform(0, 0.7),
        beta=rng.uniform(0.05, 0.5),
        neighbours=int(rng.integers(1, min(max(N // 10, 2), 20) + 1)),
        rescaled=True,
    )
    return model.draw(rng, N, T, Gaussian()).panel()


def neighbours(rng: Generator, N: int, T: int, k: int) -> Floats:
    """Blocks, groups, maps and networks, of up to a twelfth of the series."""
    model = LinkedModel(
        factors=k,
        layout=rng.choice(["blocks", "uneven_groups", "map", "network"]),
        size=int(rng.integers(2, min(max(N // 12, 2), 20) + 1)),
        share=rng.uniform(0.2, 0.8),
        theta=log_uniform(rng, 0.5, 3),
        rho=rng.uniform(0, 0.5),
    )
    return model.draw(rng, N, T, Gaussian()).panel()


def long_memory(rng: Generator, N: int, T: int, k: int) -> Floats:
    """Noise whose correlation across the series falls only as a power of their distance."""
    correlations = toeplitz((1.0 + np.arange(N)) ** -rng.uniform(0.6, 1.5))
    noise = rng.normal(size=(T, N)) @ np.linalg.cholesky(correlations).T
    return rng.normal(size=(T, k)) @ rng.normal(size=(k, N)) * log_uniform(rng, 0.4, 1) + noise


def local(rng: Generator, N: int, T: int, k: int) -> Floats:
    """Factors that each move from a sixth to a half of the series, and no other."""
    moved = max(round(N * log_uniform(rng, 1 / 6, 1 / 2)), 3)
    is_moved = np.array([rng.permutation(N) < moved for _ in range(k)])
    loadings = is_moved * rng.choice([-1, 1], (k, N)) * rng.uniform(0.6, 1.4, (k, N))
    return autoregress(rng.normal(size=(T, k)), 0.5) @ loadings + mixed_noise(rng, N, T, 0)


def sectors(rng: Generator, N: int, T: int, k: int) -> Floats:
    """One factor of all the series, and one for each of k - 1 sectors of them."""
    moved = np.vstack([np.ones(N), membership(N, k)[1:] * rng.uniform(0.5, 1.2)])
    loadings = moved * rng.normal(1, rng.uniform(0.2, 1), (k, N))
    return rng.normal(size=(T, k)) @ loadings + mixed_noise(rng, N, T, 0)


def stacked(rng: Generator, N: int, T: int, k: int) -> Floats:
    """Two to five groups of series, each with factors of its own, and up to two for them all."""
    moved = np.ones((k, N))
    shared = rng.integers(min(k // 2, 2) + 1)
    groups = membership(N, int(rng.integers(2, 6)))
    moved[shared:] = groups[np.arange(k - shared) % len(groups)]
    F = autoregress(rng.normal(size=(T, k)), rng.uniform(0, 0.6))
    noise = banded_noise(rng, N, T, 0) if rng.random() < 0.5 else mixed_noise(rng, N, T, 0)
    return F @ (moved * rng.normal(size=(k, N))) + noise


def populations(rng: Generator, N: int, T: int, k: int) -> Floats:
    """Genotypes of people who descend from k + 1 populations, in pure or in mixed shares."""
    drift = log_uniform(rng, 0.03, 0.2)
    ancestral = rng.uniform(0.1, 0.9, N)
    frequencies = rng.beta(ancestral / drift, (1 - ancestral) / drift, (k + 1, N))
    ancestry = rng.dirichlet(np.full(k + 1, log_uniform(rng, 0.02, 0.3)), T)
    return rng.binomial(2, (ancestry @ frequencies).clip(0, 1)).astype(float)


def scales(rng: Generator, N: int, T: int, k: int) -> Floats:
    """People's scores on tests, each of which measures one of k correlated traits."""
    loadings = membership(N, k) * (rng.uniform(0.55, 0.8) + rng.uniform(-0.1, 0.1, N))
    loadings += rng.normal(0, rng.uniform(0, 0.08), (k, N))
    return trait_scores(rng, T, loadings, rng.uniform(0, 0.5))


def questionnaire(rng: Generator, N: int, T: int, k: int) -> Floats:
    """Such scales with two to seven answers, and with minor facets and like wordings beneath."""
    X = scales(rng, N, T, k) + mixed_noise(rng, N, T, 0) * rng.uniform(0, 0.8)
    minor = max(N // 3, 2)
    X += rng.normal(size=(T, minor)) @ rng.normal(0, rng.uniform(0, 0.4) / minor**0.5, (minor, N))
    facets = membership(N, max(N // int(rng.integers(2, 5)), k))
    X += rng.normal(size=(T, len(facets))) @ facets * rng.uniform(0, 0.35)
    answers = rng.choice([2, 4, 5, 7])
    X = (X + rng.normal(0, 0.5, N)) * rng.choice([-1, 1], N)
    return np.floor(answers * (X / 4 + 0.5)).clip(0, answers - 1)


def curves(rng: Generator, N: int, T: int, k: int) -> Floats:
    """Smooth curves, as of yields, with noise that neighbouring points share."""
    grid = np.linspace(0, 1, N) ** rng.uniform(0.5, 1)
    shapes = np.cos(np.pi * np.arange(k)[:, None] * grid)
    deviations = rng.uniform(0.3, 0.7) ** np.arange(k)
    noise = autoregress(rng.normal(size=(N, T)), rng.uniform(0, 0.7)).T
    faintness = deviations[-1] * log_uniform(rng, 0.05, 0.6)
    return rng.normal(size=(T, k)) * deviations @ shapes + faintness * noise


def wavering_curves(rng: Generator, N: int, T: int, k: int) -> Floats:
    """Curves that were themselves fitted, so that their only noise is a wavering and a rounding."""
    grid = np.linspace(0, 1, N) ** np.exp(rng.normal(0, log_uniform(rng, 0.005, 0.05), (T, 1)))
    deviations = rng.uniform(0.3, 0.7) ** np.arange(k)
    X = sum(rng.normal(0, deviations[j], (T, 1)) * np.cos(np.pi * j * grid) for j in range(k))
    return np.round(X, rng.integers(2, 4)) + rng.normal(0, 1e-3, (T, N))


def spectra(rng: Generator, N: int, T: int, k: int) -> Floats:
    """Mixtures of k substances, whose peaks waver a little from one sample to the next."""
    grid = np.linspace(0, 1, N) + rng.normal(0, log_uniform(rng, 1e-5, 1e-3), (T, 1))
    X = np.zeros((T, N))
    for amounts in rng.random((k, T, 1)):
        for _ in range(rng.integers(2, 6)):
            distance = (grid - rng.random()) / log_uniform(rng, 0.03, 0.2)
            X += amounts * rng.uniform(0.3, 1) / (1 + distance**2)
    X -= log_uniform(rng, 1e-4, 2e-2) * X**2  # Beer's law fails a little
    noise = autoregress(rng.normal(size=(N, T)), rng.uniform(0, 0.9)).T
    return X + log_uniform(rng, 1e-4, 3e-2) * noise


def odd_rows(rng: Generator, N: int, T: int, k: int) -> Floats:
    """Plain factors, with a wild row, or with two rows that share their noise as relatives do."""
    noise = rng.normal(size=(T, N))
    first, second = rng.permutation(T)[:2]
    if rng.random() < 0.5:
        noise[first] *= log_uniform(rng, 3, 30)
    else:
        noise[first] = 0.7 * (noise[first] + noise[second])
    return rng.normal(size=(T, k)) @ rng.normal(size=(k, N)) * log_uniform(rng, 0.3, 1) + noise


ALLOW_NO_FACTOR = (spikes, tiny, mixed_noise, banded_noise, neighbours, long_memory, odd_rows)
RECIPES = (
    *ALLOW_NO_FACTOR,
    faint,
    overdifferenced,
    local,
    sectors,
    stacked,
    populations,
    scales,
    questionnaire,
    curves,
    wavering_curves,
    spectra,
)
