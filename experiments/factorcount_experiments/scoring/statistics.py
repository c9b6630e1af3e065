"""Statistics of the replications, each with its Monte Carlo standard error.

The errors are those of Morris, White and Crowther (2019), Statistics in Medicine 38, Table 6,
except that the standard deviation's does not assume normal estimates.
"""

from typing import Any, NamedTuple

import numpy as np

from factorcount.spectrum import Floats


class Statistic(NamedTuple):
    value: float
    mcse: float


UNKNOWN = Statistic(np.nan, np.nan)

# Another CPU or BLAS moves an estimate by about 1e-15 of itself.
ROUNDING = 1e-9
# With fewer replications beyond a quantile, its estimated error can be under half of the true one.
FEWEST_BEYOND = 5


def mean(x: Floats) -> Statistic:
    n = len(x)
    error = float(x.std(ddof=1)) / n**0.5 if n > 1 else np.nan
    return Statistic(float(x.mean()), error)


def share(events: np.ndarray) -> Statistic:
    n = len(events)
    p = float(events.mean())
    error = (p * (1 - p) / n) ** 0.5 if n > 1 else np.nan
    return Statistic(p, error)


def quantile(x: Floats, p: float) -> Statistic:
    """Its error is half the distance between the quantiles one binomial error either side."""
    step = (p * (1 - p) / len(x)) ** 0.5
    low, value, high = np.quantile(x, np.clip([p - step, p, p + step], 0, 1))
    is_known = round(len(x) * min(p, 1 - p), 9) >= FEWEST_BEYOND
    return Statistic(float(value), float(high - low) / 2 if is_known else np.nan)


def root_mean_square(x: Floats) -> Statistic:
    """Its error is the delta method's, from that of the mean square."""
    square, error = mean(x**2)
    if square == 0:
        return Statistic(0.0, error)
    return Statistic(square**0.5, error / (2 * square**0.5))


def standard_deviation(x: Floats) -> Statistic:
    n = len(x)
    if n == 1:
        return UNKNOWN
    spread, error = root_mean_square(x - x.mean())
    bessel = (n / (n - 1)) ** 0.5
    return Statistic(spread * bessel, error * bessel)


def log10(statistic: Statistic) -> Statistic:
    value, error = statistic
    if value == 0:
        return Statistic(-np.inf, 0.0)
    return Statistic(np.log10(value), error / (value * np.log(10)))


def gap_in_distance(apart: Statistic, together: Statistic) -> Statistic:
    """|a| - |b|, from a - b and a + b.

    The distances are equal if either of those is zero, so both must differ from zero for the gap
    to count (an intersection-union test). The error is the one that gives the lesser z of the two.
    """
    size = min(abs(apart.value), abs(together.value))
    errors = [error * (size / abs(value) if value else 1) for value, error in (apart, together)]
    return Statistic(float(np.sign(apart.value * together.value)) * size, float(np.max(errors)))


def cautious_share_error(p: Any, n: Any) -> Any:
    """Agresti and Coull's error, which is not zero for a share of 0 or 1."""
    shrunk = (p * n + 2) / (n + 4)
    return (shrunk * (1 - shrunk) / (n + 4)) ** 0.5


def size_adjusted_power(p_values: Floats, under_null: Floats, level: float) -> float:
    """The rejection rate at the critical value that rejects `level` of the null's p-values.

    Of p-values equal to the critical one, the share is rejected that makes the size exact.
    """
    critical = np.quantile(under_null, level, method="inverted_cdf")
    at_ties = (level - np.mean(under_null < critical)) / np.mean(under_null == critical)
    return float(np.mean(p_values < critical) + at_ties * np.mean(p_values == critical))
