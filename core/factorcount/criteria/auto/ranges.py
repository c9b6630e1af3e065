"""Step 7: the count, between those of the strictest and the most lenient reading."""

from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto.constants import FEW_ROWS, NEGLIGIBLE_SHARE, THEIR_SHARE
from factorcount.criteria.auto.degenerate import Reduced, paths_of_components
from factorcount.criteria.auto.size import Components
from factorcount.criteria.auto.whitening import Whitened
from factorcount.criteria.counting import leading
from factorcount.spectrum import Floats, Panel


@dataclass(frozen=True)
class Decision:
    count: int
    plausible: tuple[int, int]
    significant: int
    has_gap: bool


def enough_to_explain(l: Floats) -> int:
    """The fewest components that leave a negligible share of the variance. No more are clear."""
    return int(leading(np.cumsum(l) < (1 - NEGLIGIBLE_SHARE) * l.sum())) + 1 if len(l) else 0


def without_negligible(count: int, l: Floats) -> int:
    """The count, less a run of components that together are negligible, and each imperceptible."""
    enough = enough_to_explain(l)
    if count <= enough + 1:
        return count
    perceptible = int(leading(l > NEGLIGIBLE_SHARE / 10 * l.sum()))
    return min(count, max(enough, perceptible))


def with_range(count: int, others: list[int], components: Components, l: Floats) -> Decision:
    """`others` are the counts of the other readings."""
    significant = components.evidence.significant.best
    low = min(count, *others, enough_to_explain(l))
    high = max(count, *others)
    ends_the_test = count == significant and components.test_ends_clearly and count - low <= 1
    has_gap = ends_the_test or bool(count > 0 and components.gaps[count - 1] > 1)
    if low == high and not has_gap:  # then the component nearest the cut-off is doubtful
        sizes = components.sizes
        if count < len(sizes) and (count <= 1 or sizes[count - 1] * sizes[count] > 1):
            high += 1
        else:
            low = max(low - 1, 0)
    return Decision(count, (low, high), significant, has_gap)


def components_of_few_rows(whitened: Whitened, reduced: Reduced, k: int) -> dict[int, list[int]]:
    """Those of the first k components that a few rows make, and these rows. Both count from 1.

    Two relatives are no factor of a population, nor two wild months one of an economy.
    """
    paths = paths_of_components(whitened.panel, whitened.matrix, whitened.eigenvalues, k)
    rows_by_component = few_rows_of(paths, THEIR_SHARE)
    return {
        j + 1: sorted((reduced.rows[rows] + 1).tolist()) for j, rows in rows_by_component.items()
    }


def few_rows_of(paths: Panel, share: float) -> dict[int, np.ndarray]:
    """The columns in which a few rows have this share of the sum of squares, and those rows."""
    if len(paths) < 10 * FEW_ROWS:  # or else they hold that much by chance
        return {}
    rows_by_column = {}
    for j, squares in enumerate(abs(paths.T) ** 2):
        largest = np.argsort(-squares)[:FEW_ROWS]
        needed = int(np.searchsorted(np.cumsum(squares[largest]), share * squares.sum())) + 1
        if needed <= FEW_ROWS:
            rows_by_column[j] = largest[:needed]
    return rows_by_column
