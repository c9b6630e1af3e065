"""Demeaning and standardising, at any scale and offset that a float can hold."""

import numpy as np

from factorcount.spectrum import Floats


def is_constant(high: Floats, low: Floats) -> np.ndarray:
    """Whether each series, given its extremes, varies by no more than rounding."""
    return high / 2 - low / 2 <= 2 * np.finfo(float).eps * np.maximum(abs(high), abs(low))


def standardized(X: Floats, size: Floats, *, demean: bool) -> tuple[Floats, Floats]:
    """A copy of X whose series have unit variance, and their standard deviations.

    `size` is each series' largest absolute value. Gaps are passed over. Without `demean` the mean
    is taken to be zero.
    """
    # Scaling by a power of two is exact, and keeps the squares within range.
    exponent = np.frexp(size)[1].clip(-1021, 1022)
    Z = X * np.ldexp(1.0, -exponent)
    gaps = np.isnan(Z) if np.isnan(Z.sum()) else None
    count = len(Z) if gaps is None else len(Z) - gaps.sum(axis=0)
    for _ in range(2):  # the second pass removes the rounding of a large mean
        if gaps is not None:
            Z[gaps] = 0.0
        if demean:
            Z -= Z.sum(axis=0) / count
    if gaps is not None:
        Z[gaps] = 0.0
    deviation = np.sqrt(np.einsum("ij,ij->j", Z, Z) / (count - demean))
    Z *= 1 / deviation
    if gaps is not None:
        Z[gaps] = np.nan
    with np.errstate(over="ignore"):
        return Z, np.ldexp(deviation, exponent).clip(5e-324, np.finfo(float).max)
