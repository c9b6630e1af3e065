"""Panels of the kinds that users bring and the boards lack. Each returns its right counts too."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from factorcount.spectrum import Floats

Drawn = tuple[Floats, set[int]]


def _plain(rng: Generator, T: int, N: int, k: int) -> Floats:
    return rng.normal(size=(T, k)) @ rng.normal(size=(k, N)) + rng.normal(size=(T, N))


def relatives(rng: Generator) -> Drawn:
    """Two populations, in which two people share half of their genes."""
    X = rng.normal(size=(60, 2000)) + rng.choice([-1, 1], (60, 1)) * rng.normal(0, 0.4, 2000)
    X[40] = 0.7 * X[11] + 0.7 * X[40]
    return X, {1}


def yield_curves(rng: Generator, wavering: float = 0.05, digits: int = 2) -> Drawn:
    """Changes of Nelson and Siegel's curves, whose decay wavers, quoted to so many digits."""
    decay = 0.06 * np.exp(wavering * rng.normal(size=(300, 1))) * np.linspace(3, 360, 60)
    slope = (1 - np.exp(-decay)) / decay
    level, tilt, bend = np.cumsum(rng.normal(size=(3, 300, 1)), axis=1) * 0.3
    curves = level + tilt * slope + 2 * bend * (slope - np.exp(-decay))
    return np.diff(curves.round(digits), axis=0), {3, 4}


def fine_yield_curves(rng: Generator) -> Drawn:
    return yield_curves(rng, wavering=0.3, digits=4)


def questionnaire(rng: Generator, scales: int = 5) -> Drawn:
    """Scales of five items, with answers from 1 to 5, and eight trivial factors beneath."""
    N = 5 * scales
    loadings = np.kron(np.eye(scales), np.ones(5)) * rng.uniform(0.5, 0.9, N)
    X = rng.normal(size=(2000, scales)) @ (loadings + 0.05 * rng.normal(size=(scales, N)))
    X += rng.normal(size=(2000, 8)) @ rng.normal(0, 0.08, (8, N))
    return (3 + X + 0.7 * rng.normal(size=X.shape)).round().clip(1, 5), {scales}


def long_questionnaire(rng: Generator) -> Drawn:
    return questionnaire(rng, scales=12)


def small_blocks(rng: Generator) -> Drawn:
    """Twelve blocks of six series, and no factor."""
    blocks = rng.normal(size=(200, 12)).repeat(6, axis=1)
    return 0.75 * blocks + 0.66 * rng.normal(size=(200, 72)), {0}


def wild_period(rng: Generator) -> Drawn:
    X = _plain(rng, 24, 80, 2)
    X[10] += 30 * rng.normal(size=80)
    return X, {2}


def quiet_periods(rng: Generator) -> Drawn:
    """A few periods in which the series hardly move, as on holidays."""
    X = _plain(rng, 120, 40, 2)
    quiet = np.arange(120) % 10 == 0
    X[quiet] = X[~quiet].mean(axis=0) + 1e-3 * rng.normal(size=(12, 1)) * rng.normal(size=40)
    return X, {2}


def seasons(rng: Generator) -> Drawn:
    """Each series has a season of its own phase."""
    own = np.cos(np.pi * np.arange(240)[:, None] / 6 + rng.uniform(0, 7, 60))
    return _plain(rng, 240, 60, 2) + own, {2}


def large_groups(rng: Generator) -> Drawn:
    """Three factors that each move a fifth of 30 series."""
    loadings = np.array([rng.permutation(30) < 6 for _ in range(3)]) * rng.choice([-1, 1], (3, 30))
    return rng.normal(size=(150, 3)) @ loadings + rng.normal(size=(150, 30)), {3}


AWKWARD: dict[str, Callable[[Generator], Drawn]] = {
    draw.__name__: draw
    for draw in (
        relatives,
        yield_curves,
        fine_yield_curves,
        questionnaire,
        long_questionnaire,
        small_blocks,
        wild_period,
        quiet_periods,
        seasons,
        large_groups,
    )
}
