"""Estimators of the noise variance. Importing a module registers its estimators."""

from factorcount.noise.adaptive import adaptive
from factorcount.noise.wang_jiang import corrected, mle
from factorcount.noise.white import kritchman_nadler, median, passemier, ulfarsson_solo
from factorcount.registry import NOISE_ESTIMATORS

__all__ = [
    "NOISE_ESTIMATORS",
    "adaptive",
    "corrected",
    "kritchman_nadler",
    "median",
    "mle",
    "passemier",
    "ulfarsson_solo",
]
