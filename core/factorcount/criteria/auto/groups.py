"""Step 6: leave out the components that are groups of series, and not factors.

A factor moves a share of the series, however many there are. A group has a bounded number of them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from factorcount.criteria.auto.constants import (
    FEWEST_GROUPS,
    GAP,
    LARGE_GROUP,
    LEEWAY,
    LOOSE_TIE,
    NO_FALL,
    RISE,
    SMALL_PANEL,
)
from factorcount.criteria.auto.degenerate import Reduced, all_components, paths_of_components
from factorcount.criteria.auto.evidence import weigh
from factorcount.criteria.auto.links import MEDIAN_ABS_NORMAL
from factorcount.criteria.auto.over_time import SAMPLE, TINY, autoregression, filtered
from factorcount.criteria.auto.whitening import Whitened
from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.spectrum import Floats, Panel, column_squares

GAUSSIAN_REACH = 1 / 3  # that of normal loadings, whose kurtosis is 3


class Ties:
    """How closely a typical pair of series is tied, once the leading components are taken out.

    Taking out a factor loosens that tie. Taking out a mixture of groups tightens it, since it
    joins each group to the others. The panel's persistence is undone, but not its links.
    """

    def __init__(self, reduced: Reduced, rho: complex, most: int) -> None:
        self._reduced = reduced
        self._rho = rho
        self._most = most
        self._known: dict[int, float] = {}
        self.chance = MEDIAN_ABS_NORMAL / reduced.dof**0.5  # the tie of independent series

    def after(self, k: int) -> float:
        """The median size of the correlations that k components leave, in units of `chance`."""
        if k not in self._known:
            correlations, loadings = self._sample
            left = correlations - loadings[:k].conj().T @ loadings[:k]
            scales = np.sqrt(abs(left.diagonal()) + np.finfo(float).eps)
            sizes = abs(left / np.outer(scales, scales))[np.triu_indices(len(left), 1)]
            lost = (1 - k / self._reduced.dof) ** 0.5  # each component takes a degree of freedom
            self._known[k] = float(np.median(sizes) * lost / self.chance)
        return self._known[k]

    def mean(self, first: int, last: int) -> float:
        return float(np.mean([self.after(k) for k in range(first, last + 1)]))

    @cached_property
    def _sample(self) -> tuple[Panel, Panel]:
        """The correlations of some of the series, and their loadings."""
        Z = _without_persistence(self._reduced.panel, self._rho)
        paths = all_components(Z, self._most)[1]
        some = Z[:, :SAMPLE]
        return some.conj().T @ some, paths.conj().T @ some


@dataclass(frozen=True)
class Spread:
    """How the first `most` components of a whitened panel are spread over the series."""

    whitened: Whitened
    drops: Floats  # from each component to the next
    ties: Ties
    most: int
    is_far_from_white: bool

    def factors_among(self, n: int, ends_in_a_gap: bool, strictness: float) -> int:
        """How many of the first n components are factors: none, those before a gap, or all."""
        if n == 0:
            return 0
        gap = self._widest_gap_before(n)
        narrow = [k for k in (0, gap) if self._are_narrow(k, n, ends_in_a_gap, strictness)]
        if not narrow:
            return n
        # If taking out those before the gap tightens the tie, they are groups as well.
        tightens = self.ties.after(0) < min(self.ties.after(1), self.ties.after(gap))
        k = 0 if tightens else gap
        if k not in narrow or not self._leave_pairs_apart(k, n, ends_in_a_gap, max(strictness, 1)):
            return n
        # A band of noise has gaps of its own, so a long run before one may still hold groups.
        return self.factors_among(k, False, strictness) if k > DEFAULT_MAX_FACTORS else k

    def _widest_gap_before(self, n: int) -> int:
        """By Ahn and Horenstein's growth ratio. Late in a long run it would find a band's gaps."""
        last = min(n - 1, max(n // 2, DEFAULT_MAX_FACTORS))
        tails = np.cumsum(self.whitened.eigenvalues[::-1])[::-1]
        growth = -np.diff(np.log(tails[: last + 2]))
        return int((growth[:-1] / growth[1:]).argmax()) + 1 if n > 1 else 0

    def _leave_pairs_apart(self, k: int, n: int, ends_in_a_gap: bool, strictness: float) -> bool:
        """Whether the first k components are all that ties a typical pair of series."""
        tie = self.ties.after(k)
        if (tie - 1) * self.ties.chance > LOOSE_TIE:  # as along a smooth curve
            return False
        if tie < LEEWAY * strictness:
            return True
        if not self.is_far_from_white:
            return self.ties.mean(k + 1, min(k + FEWEST_GROUPS, n)) * strictness > NO_FALL * tie
        # The sectors of real panels tighten the tie a little, so a marked rise is asked for there,
        # unless the only gap is an overwhelming one after the first k.
        is_plain = k > 0 and not ends_in_a_gap and self.drops[k - 1] * strictness > GAP**2
        rise = 1 if is_plain else RISE
        half_way = (k + n + 1) // 2
        return self.ties.mean(k + 1, half_way) * strictness > rise * tie

    def _are_narrow(self, k: int, n: int, ends_in_a_gap: bool, strictness: float) -> bool:
        """Whether components k + 1 to n each move too few series to be factors."""
        if strictness < 1 and n - k <= FEWEST_GROUPS:  # so few remain in doubt
            return False
        if ends_in_a_gap or (strictness <= 1 and self._are_too_few(k, n)):
            return reach(self._directions[:, k:n], others_only=True) < LARGE_GROUP * strictness
        # Size cuts through a crowd of groups at random, and what it keeps of them can look wide.
        if self.is_far_from_white:
            return True
        return reach(self._directions[:, k:n]) < GAUSSIAN_REACH * max(strictness, 1) ** 0.5

    def _are_too_few(self, k: int, n: int) -> bool:
        """Whether components k + 1 to n are too few to show that they come from a crowd."""
        if k == 0:
            return n <= FEWEST_GROUPS and self.whitened.panel.shape[1] <= SMALL_PANEL
        return n - k < FEWEST_GROUPS and not self.is_far_from_white

    @cached_property
    def _directions(self) -> Panel:
        """Orthonormal loadings of the whitened series, each of which is scaled to length 1."""
        W = self.whitened.panel
        paths = paths_of_components(W, self.whitened.matrix, self.whitened.eigenvalues, self.most)
        loadings = paths.conj().T @ W / np.sqrt(column_squares(W))
        return np.linalg.qr(loadings.conj().T)[0]


def reach(directions: Panel, *, others_only: bool = False) -> float:
    """The share of the series that one of these orthonormal loadings moves, however they are mixed.

    It is the participation ratio, (sum p^2)^2 / sum p^4, of the rows p of their projection, over N.
    For blocks of m series that is m / N. A series' own entry makes any great number of loadings
    look narrow, so `others_only` leaves it out.
    """
    rows = np.argsort(-column_squares(directions.T))[:SAMPLE]
    squares = abs(directions[rows] @ directions.conj().T) ** 2
    if others_only:
        squares[np.arange(len(rows)), rows] = 0
    moved = (squares.sum(axis=1) ** 2).sum() / ((squares**2).sum() + TINY) + others_only
    return float(moved / len(directions))


def groups_beneath(reduced: Reduced, count: int, ceiling: int) -> tuple[int, int]:
    """The number of groups in what `count` factors leave, and the series in a typical one."""
    E = reduced.residuals(count)
    E = _without_persistence(E, autoregression(E) if reduced.ordered else 0)
    N = E.shape[1] - count
    dof = reduced.dof - count
    l, paths = all_components(E, ceiling - count)
    number = weigh(l[: min(N, dof)], N, dof, ceiling - count, np.iscomplexobj(E)).significant.best
    if number == 0:
        return 0, 0
    loadings = E.conj().T @ paths[:, :number]
    directions = np.linalg.qr(loadings)[0]
    if reach(directions) >= GAUSSIAN_REACH:
        return 0, 0
    # A series' group has those whose entry in the projection is at least half of its own.
    diagonal = column_squares(directions.T)
    rows = np.flatnonzero(diagonal >= diagonal.mean())[:SAMPLE]
    members = abs(directions[rows] @ directions.conj().T) > diagonal[rows, None] / 2
    return number, max(round(np.median(members.sum(axis=1))), 2)


def _without_persistence(X: Panel, rho: complex) -> Panel:
    """X less an AR(1) with this root, and with series of length 1."""
    Z = filtered(X, rho)
    Z /= np.sqrt(column_squares(Z) + np.finfo(float).tiny)
    return Z
