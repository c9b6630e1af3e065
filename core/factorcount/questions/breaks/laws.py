"""What the tests for a break share: the law of their largest statistic, and long-run variances."""

from functools import cache

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.special import chdtrc, gammaln

from factorcount.errors import NotApplicableError
from factorcount.questions.breaks.dating import check_trim
from factorcount.spectrum import Floats

LEVEL = 0.05

_CELLS = 200
_SMALLEST = 1e-9  # p-value that the table below can tell


def sup_p_value(statistic: Floats | float, df: int, trim: float) -> Floats:
    """For the largest of chi-squared(df) statistics over dates from `trim` to 1 - `trim`.

    This is the limit of Andrews (1993), computed and not simulated.
    """
    return np.exp(np.interp(np.sqrt(statistic), *_table(df, trim)))


@cache
def _table(df: int, trim: float) -> tuple[Floats, Floats]:
    bounds = np.linspace(0.1, df**0.5 + 6, 120)
    duration = 2 * np.log((1 - trim) / trim)
    chances = [_leaves(bound, df, duration) for bound in bounds]
    return bounds, np.log(np.clip(chances, _SMALLEST, 1))


def _leaves(bound: float, df: int, duration: float) -> float:
    """The chance that a stationary Ornstein-Uhlenbeck process in df dimensions leaves a ball.

    In the time ln(p / (1 - p)), that process is the standardised Brownian bridge. Its length
    diffuses between the cells of a fine grid, and is absorbed at the bound.
    """

    def density(length: np.ndarray) -> Floats:
        scale = (df / 2 - 1) * np.log(2) + gammaln(df / 2)
        return np.exp((df - 1) * np.log(length) - length**2 / 2 - scale)

    h = bound / _CELLS
    edges = h * np.arange(1, _CELLS + 1)
    mass = np.maximum(h * density(edges - h / 2), 1e-300)
    flow = density(edges) / (2 * h)
    flow[-1] *= 2  # the bound is half a cell away
    diagonal = (flow + np.append(0, flow[:-1])) / mass
    root = np.sqrt(mass)
    rates, modes = eigh_tridiagonal(diagonal, -flow[:-1] / root[:-1] / root[1:])
    return float(chdtrc(df, bound**2) - (root @ modes) ** 2 @ np.expm1(-rates * duration))


def searched_dates(T: int, trim: float, least: int) -> np.ndarray:
    """The dates from the share `trim` to 1 - `trim`, which leave `least` periods on each side."""
    check_trim(trim)
    first = max(int(np.ceil(round(trim * T, 9))), least)
    if first > T - first:
        raise NotApplicableError(f"{T} periods are too few for this test.")
    return np.arange(first, T - first + 1)


def known_date(T: int, at: float, least: int) -> int:
    """The date after the share `at` of the periods."""
    check_trim(at, "at", most=1)
    date = round(at * T)
    if min(date, T - date) < least:
        raise NotApplicableError(f"This test needs {least} periods on each side of the date.")
    return date


def long_run_variance(z: Floats, lags: int) -> Floats:
    """Newey and West's, with Bartlett's weights and no centring. z is (..., T, k)."""
    T = z.shape[-2]
    # The mean square of moving sums over lags + 1 periods has exactly those weights.
    sums = np.cumsum(z, axis=-2)
    ends = np.arange(T + lags)
    windows = sums[..., np.minimum(ends, T - 1), :]
    windows[..., lags + 1 :, :] -= sums[..., : T - 1, :]
    return np.swapaxes(windows, -1, -2) @ windows / (T * (lags + 1))
