"""The count: a factor must be significant and, where the rest is not white, also large."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto.evidence import Evidence
from factorcount.criteria.counting import last
from factorcount.criteria.penalties import g2
from factorcount.spectrum import Floats, Panel, column_squares, gram

FIRST_PRICE = 4.5  # in z^2
LEAST_PRICE = 1.0  # and as much again where the noise beneath is not white
EDGE_WIDTH = 4.0  # in Tracy-Widom units: the range of the largest noise eigenvalue
GAP = 3.0  # a component this many times as strong as the next is followed by a gap
MURKY = (0.8, 1.2)  # the murkiness at which size starts to matter, and at which it does in full
LEAST_NOISE = 0.1  # added to the residual share, so that smooth series do not make all else large
PLAUSIBLE_LOSS = 3.0  # of support: odds of about 1 to 4.5 against the best count
PLAUSIBLE_SIZE = 1.25  # the factor by which a size may be off


@dataclass(frozen=True)
class Decision:
    count: int
    plausible: tuple[int, int]
    significant: int
    has_gap: bool


def support(evidence: Evidence) -> Floats:
    """Twice the log odds of 0, 1, 2, ... factors against none: each earns z^2 and pays a price.

    The next factor's strength could be anything below the last one's. The wider that range, the
    less likely it is to fall just at the edge, so the price grows with its logarithm.
    """
    room = 2 * np.log(np.maximum(evidence.height[:-1] / EDGE_WIDTH, 1))
    price = np.append(FIRST_PRICE, np.maximum(room, LEAST_PRICE)) + LEAST_PRICE * evidence.doubt
    return np.append(0, np.cumsum(np.maximum(evidence.z, 0) ** 2 - price))


def sizes(l: Floats, N: int, T: int, count: int) -> Floats:
    """Each plain component's variance over the least that Bai and Ng's penalty g2 lets pass."""
    left = np.cumsum(l[::-1])[::-1][1 : count + 1] / l.sum()
    return l[:count] / l.sum() / (g2(N, T) * (left + LEAST_NOISE))


def non_whiteness(residuals: Panel, removed: int, dof: int) -> float:
    """The log of the variance of the residuals' spectrum over that of white noise's."""
    matrix = gram(residuals / np.sqrt(column_squares(residuals) + np.finfo(float).tiny))
    n, m = sorted((residuals.shape[1] - removed, dof - removed))
    variance = n * column_squares(matrix).sum() / np.trace(matrix).real ** 2 - 1
    return float(np.log(max(variance * (m - 1) / max(n - 1, 1), 1)))


def decide(evidence: Evidence, size: Floats, murkiness: Callable[[int], float]) -> Decision:
    """The last significant component that is large enough, or that a gap follows.

    `murkiness` says how far from white the rest is, once so many components are removed. It sets
    the size that is asked: none in white noise, and in full from the upper end of `MURKY`.
    """
    total = support(evidence)
    best = int(total.argmax())
    # An eigenvalue that is small even for noise speaks against a factor hidden there.
    total[best + 1 :] -= np.cumsum(np.minimum(evidence.z[best:], 0) ** 2)
    near = np.flatnonzero(total >= total[best] - PLAUSIBLE_LOSS)
    settled = len(near) == 1 and (not best or evidence.drop[best - 1] > GAP * PLAUSIBLE_SIZE)
    asked = 0.0 if settled else float(np.interp(murkiness(best), MURKY, (0, 1)))

    has_gap = not best or evidence.drop[best - 1] > GAP or 1 > asked < size[best - 1]
    # With no gap in a murky panel, the test has no sure end, and the count does not wait on it.
    by_size = asked == 1 and not has_gap

    def count(significant: int, slack: float) -> int:
        gap = int(last(evidence.drop[:significant] > GAP * slack))
        return max(gap, int(last(size[: None if by_size else significant] > asked * slack)))

    plausible = count(near[0], PLAUSIBLE_SIZE), count(near[-1], 1 / PLAUSIBLE_SIZE)
    return Decision(count(best, 1), plausible, best, bool(has_gap))
