"""Panels with a known answer, made from a real one that is standardised."""

from typing import Literal

import numpy as np
from numpy.random import Generator

from factorcount.spectrum import Counts, Floats

Scramble = Literal["roll", "groups", "phases"]

GROUP_SIZE = 3
STRENGTHS = (10.0, 60.0)  # of planted factors
NUDGE = 0.05  # the share of the series, and at most of the periods at each end, that is dropped


def scrambled(rng: Generator, Z: Floats, how: Scramble) -> Floats:
    """Z without what its series share, but with what each has of its own.

    ``roll`` turns each series in time by its own offset, and ``groups`` turns up to three close
    series together. Both keep tails and turbulent spells. ``phases`` keeps only each periodogram.
    """
    T, N = Z.shape
    if how == "phases":
        turns = np.exp(2j * np.pi * rng.random((T // 2 + 1, N)))
        if T % 2 == 0:
            turns[-1] = np.sign(turns[-1].real)  # the highest frequency has only a sign
        return np.fft.irfft(np.fft.rfft(Z, axis=0) * turns, T, axis=0)
    group = close_groups(rng, Z) if how == "groups" else np.arange(N)
    # Series that drew the same offset would stay correlated, so offsets repeat as late as can be.
    offsets = np.resize(rng.permutation(T), N)[group]
    return np.take_along_axis(Z, (np.arange(T)[:, None] + offsets) % T, axis=0)


def close_groups(rng: Generator, Z: Floats) -> Counts:
    """Each series' group: in random order, one that is still free takes its closest free two."""
    group = np.full(Z.shape[1], -1)
    for leader in rng.permutation(len(group)):
        if group[leader] < 0:
            free = np.flatnonzero(group < 0)
            closeness = abs(Z[:, leader] @ Z)[free]
            group[free[np.argsort(-closeness, stable=True)[:GROUP_SIZE]]] = group.max() + 1
    return group


def strengths(rng: Generator, count: int, limits: tuple[float, float] = STRENGTHS) -> Floats:
    low, high = np.log(limits)
    return np.exp(rng.uniform(low, high, size=count))


def planted(rng: Generator, Z: Floats, strengths: Floats, ar: float = 0.5) -> Floats:
    """Z plus the factors of `factors_to_plant`."""
    F, loadings = factors_to_plant(rng, Z.shape, strengths, ar)
    return Z + F @ loadings


def planted_in_part(rng: Generator, Z: Floats, k: int, ar: float) -> Floats:
    """Z plus k strong factors, each of which moves a random fifth of the series and no other.

    A factor has variance 1, and loadings of either sign from 0.7 to 1.3.
    """
    T, N = Z.shape
    F = factors_to_plant(rng, Z.shape, np.full(k, (N * T) ** 0.5), ar)[0]
    loadings = rng.choice([-1, 1], (k, N)) * rng.uniform(0.7, 1.3, (k, N))
    for row in loadings:
        row[rng.permutation(N)[max(round(N / 5), 2) :]] = 0
    return Z + F @ loadings


def rolling_windows(T: int) -> list[slice]:
    """Windows of half the periods, or 24, that move by a fifteenth of themselves: a year in 15."""
    length = max(T // 2, min(24, T - 2))
    step = max(round(length / 15), 1)
    return [slice(start, start + length) for start in range(0, T - length + 1, step)]


def factors_to_plant(
    rng: Generator, shape: tuple[int, ...], strengths: Floats, ar: float
) -> tuple[Floats, Floats]:
    """An AR(1) factor (T x k) with Gaussian loadings (k x N) for each of `strengths`.

    A strength is the factor's mean variance per series, in multiples of 1 / sqrt(NT), which is
    where white noise would just hide it.
    """
    T, N = shape
    k = len(strengths)
    F = rng.standard_normal((T, k))
    for t in range(1, T):
        F[t] = ar * F[t - 1] + (1 - ar**2) ** 0.5 * F[t]
    return F * np.sqrt(strengths / (N * T) ** 0.5), rng.standard_normal((k, N))


def nudge(rng: Generator, T: int, N: int) -> tuple[slice, Counts]:
    """What is kept: the periods less up to 5% at each end, and the series less 5%."""
    first, last = rng.integers(int(NUDGE * T) + 1, size=2)
    return slice(first, T - last), np.sort(rng.permutation(N)[round(NUDGE * N) :])
