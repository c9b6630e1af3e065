"""Step 6: the count. A factor must be significant and, where the rest is not white, also large."""

from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto.evidence import Evidence, Significant
from factorcount.criteria.counting import last, leading
from factorcount.spectrum import Floats

GAP = 3.0  # a component this many times as strong as the next is followed by a gap
STRONGEST_PAIR = 1.0  # the strength that noise shared by two series can reach
NEARLY_LARGE = 0.75  # a size
LEEWAY = 1.25  # the factor by which a size or a gap may be off, for the plausible range


@dataclass(frozen=True)
class Components:
    """What steps 4 and 5 found. `horn_sizes` is None for continuous series in time order."""

    evidence: Evidence
    significant: Significant
    sizes: Floats
    horn_sizes: Floats | None
    size_asked: float
    is_coarse: bool

    @property
    def gaps(self) -> Floats:
        """Each component's drop to the next, in units of `GAP`."""
        gaps = self.evidence.drop / GAP
        if self.size_asked:  # in such noise a component that one pair could make ends nothing
            gaps = np.minimum(gaps, self.evidence.strength / STRONGEST_PAIR)
        return gaps

    @property
    def test_ends_clearly(self) -> bool:
        """Whether the last significant component is plainly apart from the noise."""
        best = self.significant.best
        if best == 0:
            return True
        gap_follows = self.gaps[best - 1] > 1
        is_large_in_mild_noise = self.size_asked < min(1, self.sizes[best - 1])
        return bool(gap_follows or is_large_in_mild_noise)


@dataclass(frozen=True)
class Decision:
    count: int
    plausible: tuple[int, int]
    significant: int
    has_gap: bool


def decide(components: Components) -> Decision:
    """The count, and the counts under the strictest and the most lenient reading."""
    least, best, most = components.significant
    count = _count(components, best, strictness=1)
    low = _count(components, least, strictness=LEEWAY)
    high = _count(components, most, strictness=1 / LEEWAY)
    ends_at_a_gap = count > 0 and components.gaps[count - 1] > 1
    has_gap = components.test_ends_clearly or ends_at_a_gap
    return Decision(count, (min(low, count), max(high, count)), best, bool(has_gap))


def _count(components: Components, significant: int, strictness: float) -> int:
    large = _last_large(components, significant, strictness)
    if components.is_coarse and strictness > 1:  # items that are worded alike make gaps too
        return large
    return _widest_gap_after(large, components, significant, strictness)


def _last_large(components: Components, significant: int, strictness: float) -> int:
    """The last significant component that has the size asked."""
    asked = components.size_asked
    sizes = components.sizes
    # Far from white and without a gap, the test has no sure end, and the count does not wait on it.
    if asked < 1 or components.test_ends_clearly:
        sizes = sizes[:significant]
    # Among a handful of items, sizes rise again as the variance that is left runs out.
    until = leading if components.is_coarse else last
    count = int(until(sizes > asked * strictness))
    if components.horn_sizes is None:
        return count
    passes = components.horn_sizes[:significant] > asked
    # Horn's rule also passes the minor facets of a long test, so items must be nearly large too.
    # The strictest reading asks that of any series, and the most lenient of none.
    if strictness > 1 or (components.is_coarse and strictness == 1):
        passes &= components.sizes[:significant] > NEARLY_LARGE * asked * strictness
    return max(count, int(last(passes)))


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
