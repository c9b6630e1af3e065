"""Serial correlation in the noise: estimate it and filter it out, one lag at a time."""

import numpy as np

from factorcount.criteria.auto.shrinkage import EVIDENCE, inner, signal_share
from factorcount.spectrum import Floats, Panel

MAX_LAGS = 4
PERIODS_PER_LAG = 8
_MAX_CORRELATION = 0.995  # keeps the filter finite at a unit root


def remove_persistence(noise: Panel, paths: Panel) -> tuple[Panel, Panel, Floats]:
    """Whiten `noise` (T x N) over time with Burg's lattice filter, and `paths` (T x k) with it.

    `paths` are the directions already regressed out of the noise. They get the pooled filter: a
    filter for each series would turn one factor into several. Also returns each series' first
    autocorrelation, as used.
    """
    T, N = noise.shape
    first = np.zeros(N)
    noise_back, paths_back = noise, paths
    for lag in range(1, min(MAX_LAGS, T // PERIODS_PER_LAG) + 1):
        own, pooled = _partial_autocorrelations(
            _reflection(noise[lag:], noise_back[:-1]),
            _reflection(paths[lag:], paths_back[:-1]),
            T - lag,
        )
        if not own.any():
            break
        if lag == 1:
            first = own.real
        noise, noise_back = _lattice_step(noise, noise_back, own, lag)
        paths, paths_back = _lattice_step(paths, paths_back, pooled, lag)
    return noise, paths, first


def _reflection(forward: Panel, backward: Panel) -> Panel:
    """The correlation between forward and backward prediction errors, by column."""
    energy = (inner(forward, forward) + inner(backward, backward)).real
    return 2 * inner(backward, forward) / np.maximum(energy, np.finfo(float).tiny)


def _partial_autocorrelations(sample: Panel, paths: Panel, T: int) -> tuple[Panel, Panel]:
    """Each series' coefficient shrunk to the pooled one, and that one shrunk to zero."""
    N, dof = len(sample), T - len(paths) + 1
    mean = sample.mean()
    sampling = np.mean(1 - abs(sample) ** 2) / dof
    own = (sample - mean) * signal_share(sample.var(), sampling, N)
    # Regressing out a path removes the noise along it too, and with it some autocorrelation.
    power = (1 - abs(mean) ** 2) / (1 + abs(mean) ** 2 - 2 * (mean.conj() * paths).real + 1 / T)
    pooled = mean + (2 * mean * (1 - abs(mean) ** 2) + np.sum(power * (paths - mean))) / dof
    if abs(pooled) ** 2 < EVIDENCE**2 / (N * dof):
        pooled = 0 * pooled
    return _bounded(pooled + own), _bounded(pooled)


def _bounded(correlation: Panel) -> Panel:
    return correlation / np.maximum(1, abs(correlation) / _MAX_CORRELATION)


def _lattice_step(errors: Panel, back: Panel, coefficient: Panel, lag: int) -> tuple[Panel, Panel]:
    """Add one lag. Earlier periods keep their shorter filters, so none is lost."""
    gain = (1 - abs(coefficient) ** 2) ** -0.5
    forward, backward = errors[lag:], back[:-1]
    return (
        np.concatenate([errors[:lag], (forward - coefficient * backward) * gain]),
        (backward - coefficient.conj() * forward) * gain,
    )
