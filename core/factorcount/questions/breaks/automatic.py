"""`auto` for breaks: the dates, what changes at each, and each regime's count."""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np
from scipy.linalg import eigh

from factorcount.criteria.auto import auto
from factorcount.errors import NotApplicableError
from factorcount.questions.breaks.registries import BREAK_CRITERIA
from factorcount.questions.breaks.search import MOST_POINTS, find_dates, regimes_of
from factorcount.spectrum import Eigenvectors, Floats
from factorcount.standardizing import standardized

MOST_DATES = 5
LOADINGS, VARIANCE = "loadings", "variance"

# A regime has a tenth of the periods, within these limits. In fewer, little can be counted.
SHORTEST = (20, 40)
# How far a direction must fall beyond chance. docs/breaks.md gives the false alarms that it leaves.
_FALL = 3.0
_MOST_COMPONENTS = 30  # the search's memory grows with their square
_MEDIAN_SQUARE = 0.4549  # of a standard normal variable


@dataclass(frozen=True)
class Dated:
    dates: list[int]  # each ends a regime with that period, counted from 1
    changes: list[str]

    @property
    def of_loadings(self) -> list[int]:
        pairs = zip(self.dates, self.changes, strict=True)
        return [date for date, change in pairs if change == LOADINGS]


def date_breaks(Z: Floats, F: Floats, points: int = MOST_POINTS) -> Dated:
    """Z is the standardised panel, and F has its leading components."""
    T, N = Z.shape
    leading = F[:, :_MOST_COMPONENTS]
    shortest = max(int(np.clip(ceil(T / 10), *SHORTEST)), 2 * leading.shape[1])
    return classified(Z, leading, find_dates(leading, N, shortest, MOST_DATES, points))


def classified(Z: Floats, F: Floats, dates: list[int]) -> Dated:
    """The dates, with what changes at each.

    If loadings change, one regime has a factor in a direction in which its neighbour has only
    noise. If the factors' variance changes, both have them all.
    """
    if not dates:
        return Dated([], [])
    directions = np.linalg.qr(Z.T @ F)[0]
    seen = [_seen_in(Z[rows], directions) for rows in regimes_of(dates, len(Z))]
    N = Z.shape[1]
    is_new = [_lacks(a, b, N) or _lacks(b, a, N) for a, b in pairwise(seen)]
    return Dated(dates, [LOADINGS if new else VARIANCE for new in is_new])


def _seen_in(Z: Floats, directions: Floats) -> Floats:
    """A regime's scores in these directions, in units of its noise's standard deviation."""
    scores = Z @ directions
    N, r = directions.shape
    noise = ((Z**2).sum(axis=1) - (scores**2).sum(axis=1)) / max(N - r, 1)
    return scores / np.sqrt(max(np.median(noise), 1e-6))  # a panel may have no noise


def _lacks(poor: Floats, rich: Floats, N: int) -> bool:
    """Whether a direction lies in the noise of one regime, and far above that in the other."""
    r = poor.shape[1]
    if r >= min(len(poor), len(rich)):
        return False
    covariances = (np.atleast_2d(np.cov(scores.T)) + 1e-6 * np.eye(r) for scores in (rich, poor))
    directions = eigh(*covariances)[1]
    directions /= np.linalg.norm(directions, axis=0)
    low, high = (_robust_variances(scores @ directions) for scores in (poor, rich))
    edge = (1 + (N / len(poor)) ** 0.5) ** 2  # of white noise's eigenvalues
    by_chance = ((1 + (r / len(rich)) ** 0.5) / (1 - (r / len(poor)) ** 0.5)) ** 2
    return bool(np.any((low < edge) & (high > _FALL * by_chance * low)))


def _robust_variances(scores: Floats) -> Floats:
    """From medians, so that a few wild periods are no regime's factor."""
    return np.median((scores - np.median(scores, axis=0)) ** 2, axis=0) / _MEDIAN_SQUARE


def regime_counts(Z: Floats, dates: list[int], max_factors: int | None = None) -> list[int]:
    """Each regime is standardised afresh, and counted by `auto`."""
    return [_count(Z[rows], max_factors) for rows in regimes_of(dates, len(Z))]


def _count(Z: Floats, max_factors: int | None) -> int:
    try:
        return auto(standardized(Z)[0], max_factors, ordered=True)
    except NotApplicableError:  # hardly a series varies in this regime
        return 0


@BREAK_CRITERIA.register(
    name="auto",
    source="factorcount",
    assumes="regimes of 20 periods or more",
    scale_free=True,
    slow=True,
    published=False,
)
def auto_breaks(panel: Floats, max_factors: int | None = None) -> int:
    """The number of dates at which the loadings change, and not only the factors' variance."""
    Z = standardized(panel)[0]
    F = Eigenvectors(Z).factors(auto(Z, max_factors, ordered=True))
    return len(date_breaks(Z, F).of_loadings)
