"""The Marchenko-Pastur law of ratio c and unit variance."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from factorcount.spectrum import Floats

_BISECTIONS = 60


def edges(c: float) -> tuple[float, float]:
    """The ends of the continuous part: (1 - sqrt c)^2 and (1 + sqrt c)^2."""
    return (1 - c**0.5) ** 2, (1 + c**0.5) ** 2


def quantile(p: ArrayLike, c: float) -> Floats:
    """Quantiles of the law. For c > 1 it has mass 1 - 1/c at zero, which counts."""
    p = np.asarray(p, dtype=float)
    if c > 1:
        positive = 1 - c * (1 - p)
        return np.where(positive > 0, c * quantile(positive.clip(0), 1 / c), 0.0)
    # With x = 1 + c - 2 sqrt(c) cos(angle), the distribution function has a closed form.
    root = c**0.5
    low, high = np.zeros_like(p), np.full_like(p, np.pi)
    for _ in range(_BISECTIONS):
        angle = (low + high) / 2
        turn = np.arctan2(root * np.sin(angle), 1 - root * np.cos(angle))
        below = (angle + np.sin(angle) / root - (1 - c) / c * turn) / np.pi < p
        low, high = np.where(below, angle, low), np.where(below, high, angle)
    return 1 + c - 2 * root * np.cos((low + high) / 2)


@lru_cache(maxsize=256)
def median(c: float) -> float:
    """The median, which is zero from c = 2 on."""
    return float(quantile(0.5, c))
