"""The MQ tests of PANIC: Bai and Ng (2004), Econometrica 72, 1127-1177.

IC_p2 counts r factors in the standardised differences, which are then cumulated. From m = r down,
the first m principal components Y of these are tested for having m unit roots, at 5%.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from factorcount.dynamic.tools import (
    checked,
    directions,
    lagged,
    order_by_bic,
    residuals,
    static_count,
)
from factorcount.errors import InputError, NotApplicableError
from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.registry import TREND_CRITERIA
from factorcount.spectrum import Floats, Panel
from factorcount.standardizing import without_units

# For m = 1..12, without and with a linear trend. The first six are Bai and Ng's Table I, and the
# others are from Carrion-i-Silvestre's GAUSS library.
CRITICAL = {
    False: (-13.730, -23.535, -32.296, -40.442, -48.617, -57.040,
            -67.465, -76.042, -83.824, -92.623, -100.265, -108.174),
    True: (-21.313, -31.356, -40.180, -48.421, -55.818, -64.393,
           -74.068, -82.333, -90.896, -98.475, -106.643, -114.876),
}  # fmt: skip

_register = partial(
    TREND_CRITERIA.register,
    source="Bai & Ng 2004",
    assumes="factors that are strong in differences; the noise may have unit roots",
    scale_free=True,
)


@_register()
def mq_c(panel: Panel, max_factors: int = DEFAULT_MAX_FACTORS, *, trend: bool = True) -> int:
    """The first m at which T (v - 1) is not below its 5% point (Bai and Ng 2004).

    v is the `least_root` of Y, corrected by S = sum_{j=1..J} (1 - j/(J+1)) sum_t e_{t-j} e_t'. e
    are the residuals of a VAR(1), and J = 4 ceil((min(N, T)/100)^(1/4)). `trend` allows for drifts.
    """
    J = 4 * int(np.ceil((min(np.shape(panel)) / 100) ** 0.25))

    def root(Y: Floats) -> float:
        e = residuals(Y[1:], Y[:-1])
        return least_root(Y, sum((1 - j / (J + 1)) * e[:-j].T @ e[j:] for j in range(1, J + 1)))

    return _count(panel, max_factors, trend, root)


@_register()
def mq_f(panel: Panel, max_factors: int = DEFAULT_MAX_FACTORS, *, trend: bool = True) -> int:
    """As `mq_c`, with no correction: Y is first filtered by a VAR fitted to its differences.

    BIC chooses its order, up to 4 (Bai and Ng 2004).
    """

    def root(Y: Floats) -> float:
        changes = np.diff(Y, axis=0)
        p = order_by_bic(changes, min(4, len(Y) // (4 * Y.shape[1])))
        slopes = np.linalg.lstsq(lagged(changes, p)[:, 1:], changes[p:])[0]
        return least_root(Y[p:] - lagged(Y, p)[:, 1:] @ slopes, 0.0)

    return _count(panel, max_factors, trend, root)


def least_root(Y: Floats, S: Floats | float) -> float:
    """The least eigenvalue of (A + A')/2 over sum Y_{t-1} Y_{t-1}'; A = sum Y_t Y_{t-1}' - S."""
    A = Y[1:].T @ Y[:-1] - S
    inverse = np.linalg.pinv(np.linalg.qr(Y[:-1], mode="r"))
    return float(np.linalg.eigvalsh(inverse.T @ (A + A.T) @ inverse)[0] / 2)


def _count(panel: Panel, max_factors: int, trend: bool, root: Callable[[Floats], float]) -> int:
    if not isinstance(trend, bool):
        raise InputError(f"trend must be true or false; got {trend!r}.")
    Y = _cumulated_factors(checked(panel), max_factors, trend)
    T, r = Y.shape
    for m in range(r, 0, -1):
        if T * (root(Y[:, :m]) - 1) >= CRITICAL[trend][m - 1]:
            return m
    return 0


def _cumulated_factors(X: Floats, max_factors: int, trend: bool) -> Floats:
    """The factors of the changes, cumulated, less their mean or line, as principal components."""
    changes = np.diff(X, axis=0)
    Z = without_units(changes)
    r = static_count(Z, max_factors)
    if r > len(CRITICAL[trend]):
        raise NotApplicableError(f"The MQ tests are tabulated for 12 factors, and there are {r}.")
    sd = np.where(Z.any(axis=0), changes.std(axis=0, ddof=1), np.inf)
    steps = Z if trend else changes / sd
    F = (steps @ directions(Z, r)).cumsum(axis=0)
    time = np.arange(len(F)) / len(F)
    F = residuals(F, np.vander(time, 2 if trend else 1))
    return F @ directions(F, r) if r else F
