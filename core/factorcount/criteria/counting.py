"""From a verdict on each eigenvalue, along the last axis, to a count."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from factorcount.spectrum import Counts, Floats, Spectrum


def leading(passed: NDArray[np.bool_]) -> Counts:
    """How many pass before the first that fails."""
    return np.logical_and.accumulate(passed, axis=-1).sum(axis=-1)


def last(passed: NDArray[np.bool_]) -> Counts:
    """The position, from 1, of the last that passes; 0 if none does."""
    return (passed * np.arange(1, passed.shape[-1] + 1)).max(axis=-1, initial=0)


def rank_or(counts: ArrayLike, spectrum: Spectrum, max_factors: int) -> Counts:
    """The panel's rank where that is at most `max_factors`, and `counts` elsewhere.

    Such a panel has no noise, so a rule that measures factors against the noise is undefined.
    """
    rank = np.count_nonzero(spectrum.eigenvalues, axis=-1)
    return np.where(rank <= max_factors, rank, counts)[()]


def gaps(spectrum: Spectrum, count: int) -> Floats:
    """l_m - l_{m+1} for m = 1..count, with ties that rounding has split put back to zero."""
    l = spectrum.eigenvalues
    gap = l[..., :count] - l[..., 1 : count + 1]
    return np.where(gap > l[..., :1] * spectrum.size * np.finfo(float).eps, gap, 0.0)
