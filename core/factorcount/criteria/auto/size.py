"""Step 5: a factor must be significant and, where the noise is far from white, also large."""

from dataclasses import dataclass

import numpy as np

from factorcount import marchenko_pastur
from factorcount.criteria.auto.constants import (
    FEW_VALUES,
    GAP,
    LEAST_NOISE,
    NEARLY_LARGE,
    SMALL_PANEL,
)
from factorcount.criteria.auto.degenerate import Reduced
from factorcount.criteria.auto.evidence import Evidence
from factorcount.criteria.auto.whitening import Whitened
from factorcount.criteria.counting import last, leading
from factorcount.criteria.penalties import g2
from factorcount.spectrum import Floats, Panel, column_squares, gram


@dataclass(frozen=True)
class Components:
    """What the test and the sizes show. `horn_sizes` is None where Horn's rule does not apply."""

    evidence: Evidence
    sizes: Floats
    horn_sizes: Floats | None
    dependence: float  # of the noise; from 1 it is far from white
    is_coarse: bool
    is_small_panel: bool
    linked_share: float  # of the series

    @property
    def asks_size(self) -> bool:
        return self.is_coarse or self.dependence > 1

    @property
    def gaps(self) -> Floats:
        """Each component's drop to the next, in units of `GAP`."""
        gaps = self.evidence.drop / GAP
        if self.asks_size:  # noise that two series share reaches a strength of 1, and ends nothing
            gaps = np.minimum(gaps, self.evidence.strength)
        return gaps

    @property
    def test_ends_clearly(self) -> bool:
        """Whether the last significant component is plainly apart from the noise."""
        best = self.evidence.significant.best
        return best == 0 or not self.asks_size or bool(self.gaps[best - 1] > 1)


def measure(
    reduced: Reduced, whitened: Whitened, evidence: Evidence, residuals: Panel
) -> Components:
    """`residuals` are what the significant principal components leave of the panel."""
    N = reduced.panel.shape[1]
    count = len(evidence.z)
    coarse = is_coarse(reduced.panel)
    is_small_panel = N <= SMALL_PANEL
    suits_horn = coarse or (is_small_panel and not reduced.ordered)
    return Components(
        evidence=evidence,
        sizes=bai_ng_sizes(reduced.l, N, reduced.dof + reduced.demeaned, count),
        horn_sizes=horn_sizes(reduced.l, N, reduced.dof, count) if suits_horn else None,
        dependence=non_whiteness(residuals, evidence.significant.best, reduced.dof)
        + whitened.shared,
        is_coarse=coarse,
        is_small_panel=is_small_panel,
        linked_share=len(whitened.links) / N,
    )


def by_size(components: Components, significant: int, strictness: float) -> int:
    """How many components count, if `significant` ones pass the test.

    `strictness` multiplies what is asked: it is 1 for the count, and more or less for its range.
    """
    if not components.asks_size and components.dependence * strictness <= 1:
        return significant
    large = max(
        _last_large(components, significant, strictness),
        _hidden_by_links(components, strictness),
        _last_by_horn(components, significant, strictness),
    )
    if components.is_coarse and strictness > 1:  # items that are worded alike make gaps too
        return large
    return _widest_gap_after(large, components, significant, strictness)


def _last_large(components: Components, significant: int, strictness: float) -> int:
    # Without a gap the test has no sure end, and the count does not wait on it.
    sizes = components.sizes[:significant] if components.test_ends_clearly else components.sizes
    # Among a handful of items, sizes rise again as the variance that is left runs out.
    until = leading if components.is_coarse else last
    return int(until(sizes > strictness))


def _hidden_by_links(components: Components, strictness: float) -> int:
    """Undoing many links can hide large components from the test. Step 6 judges them."""
    if components.is_small_panel or components.linked_share <= 1 / 2:
        return 0
    return int(leading(components.sizes > strictness))


def _last_by_horn(components: Components, significant: int, strictness: float) -> int:
    if components.horn_sizes is None:
        return 0
    passes = components.horn_sizes[:significant] > 1
    # Horn's rule also passes the minor facets of a long test, so items must be nearly large too.
    # The strictest reading asks that of any series, and the most lenient of none.
    if strictness > 1 or (components.is_coarse and strictness == 1):
        passes &= components.sizes[:significant] > NEARLY_LARGE * strictness
    return int(last(passes))


def _widest_gap_after(
    count: int, components: Components, significant: int, strictness: float
) -> int:
    """Smaller components count too, down to the widest gap among the significant ones.

    A gap at the ceiling is passed over: fitting the noise to what lies beneath can make one there.
    """
    gaps = components.gaps[:-1][count:significant]
    if gaps.max(initial=0) > strictness:
        return count + int(gaps.argmax()) + 1
    return count


def bai_ng_sizes(l: Floats, N: int, T: int, count: int) -> Floats:
    """Each component's variance over the least that Bai and Ng's penalty g2 lets pass."""
    shares = l / l.sum()
    left = np.cumsum(shares[::-1])[::-1][1 : count + 1]
    return shares[:count] / (g2(N, T) * (left + LEAST_NOISE))


def horn_sizes(l: Floats, N: int, dof: int, count: int) -> Floats:
    """Each correlation eigenvalue over the one of its rank among independent series (Horn 1965)."""
    expected = marchenko_pastur.quantile(1 - (np.arange(count) + 0.5) / N, N / dof)
    return l[:count] / l.sum() * N / expected


def non_whiteness(residuals: Panel, removed: int, dof: int) -> float:
    """The log of the variance of the residuals' spectrum over that of white noise's."""
    matrix = gram(residuals / np.sqrt(column_squares(residuals) + np.finfo(float).tiny))
    n, m = sorted((residuals.shape[1] - removed, dof - removed))
    variance = n * column_squares(matrix).sum() / np.trace(matrix).real ** 2 - 1
    return float(np.log(max(variance * (m - 1) / max(n - 1, 1), 1)))


def is_coarse(X: Panel) -> bool:
    """Whether the series take only a few values, as the items of a test do.

    No linear model fits those exactly, so a large sample makes trivial components significant.
    """
    if len(X) < 3 * FEW_VALUES:
        return False
    some = X[:, :: X.shape[1] // 20 + 1]
    return bool(np.median([len(np.unique(series)) for series in some.T]) <= FEW_VALUES)
