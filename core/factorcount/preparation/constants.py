"""Series that do not vary, or vary only by rounding."""

import numpy as np

from factorcount.spectrum import Floats

# Rounding errors, with room for those of a long sum.
_SINGLE_PRECISION = 1e-6
_DOUBLE_PRECISION = 1e-12
_FAINT = 1e-3  # of the usual series' range
_FEW_VALUES = 16


def is_constant(high: Floats, low: Floats) -> np.ndarray:
    """Whether each series, given its extremes, varies by no more than rounding."""
    return high / 2 - low / 2 <= 2 * np.finfo(float).eps * np.maximum(abs(high), abs(low))


def varies_by_rounding(X: Floats, high: Floats, low: Floats) -> np.ndarray:
    """Whether each series is a constant that was computed, such as the sum of some shares.

    It takes a few values, which differ by little against its level or against the other series.
    """
    spread = high / 2 - low / 2
    usual = np.median(spread[spread > 0]) if (spread > 0).any() else 0
    is_narrow = spread < _SINGLE_PRECISION * np.maximum(abs(high), abs(low))
    is_constant = (is_narrow & (spread < _FAINT * usual)) | (spread < _DOUBLE_PRECISION * usual)
    for j in np.flatnonzero(is_constant):
        is_constant[j] = len(np.unique(X[:, j])) <= min(_FEW_VALUES, len(X) / 2)
    return is_constant
