"""What the recipes are made of."""

import numpy as np
from numpy.random import Generator

from factorcount.spectrum import Floats


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def orthonormal(rng: Generator, rows: int, columns: int) -> Floats:
    return np.linalg.qr(rng.normal(size=(rows, columns)))[0]


def membership(N: int, k: int) -> Floats:
    """k x N: which of k runs, of nearly one length, each series is in."""
    return (np.arange(N) * k // N == np.arange(k)[:, None]).astype(float)


def trait_scores(rng: Generator, T: int, loadings: Floats, correlation: float) -> Floats:
    """Series of variance about 1, on factors that all have this correlation with each other."""
    k, N = loadings.shape
    own, general = rng.normal(size=(T, k)), rng.normal(size=(T, 1))
    F = (1 - correlation) ** 0.5 * own + correlation**0.5 * general
    explained = (1 - correlation) * (loadings**2).sum(axis=0)
    explained += correlation * loadings.sum(axis=0) ** 2
    return F @ loadings + rng.normal(size=(T, N)) * np.sqrt(np.maximum(1 - explained, 0.05))
