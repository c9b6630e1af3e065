"""Demeaning and standardising, at any scale and offset that a float can hold."""

import numpy as np

from factorcount.spectrum import Floats, Panel, column_squares


def standardized(X: Panel, *, demean: bool = True) -> tuple[Panel, Floats]:
    """A copy of X (T x N) whose series have variance 1, and their standard deviations.

    Gaps (NaN) are passed over, and a series that does not vary becomes zero. Without `demean` the
    means are taken to be zero, and the variance's divisor is T and not T - 1.
    """
    # Scaling by a power of two is exact, and keeps the squares within range.
    exponent = np.frexp(np.fmax.reduce(abs(X), axis=0))[1].clip(-1021, 1022)
    Z = X * np.ldexp(1.0, -exponent)
    gaps = np.isnan(Z)
    count = len(Z) - gaps.sum(axis=0)
    Z[gaps] = 0.0
    if demean:
        for _ in range(2):  # the second pass removes the rounding of a large mean
            Z -= Z.sum(axis=0) / count
            Z[gaps] = 0.0
    deviation = np.sqrt(column_squares(Z) / (count - demean))
    Z *= 1 / np.where(deviation > 0, deviation, np.inf)
    Z[gaps] = np.nan
    with np.errstate(over="ignore"):
        return Z, np.ldexp(deviation, exponent).clip(5e-324, np.finfo(float).max)


def without_units(X: Panel) -> Panel:
    """The `standardized` panel, for series that were computed and so share one rounding error.

    A series that varies by no more than that error becomes zero.
    """
    Z, deviation = standardized(X)
    Z[:, deviation <= 1e-12 * deviation.max(initial=0)] = 0.0
    return Z
