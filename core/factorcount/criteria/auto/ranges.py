"""Step 8: widen the plausible range for each uncertainty that the count's rule does not see."""

from dataclasses import replace

import numpy as np

from factorcount.criteria.auto.decision import Components, Decision
from factorcount.criteria.auto.degenerate import Reduced
from factorcount.criteria.auto.order import paths_of_components
from factorcount.criteria.auto.whitening import Whitened
from factorcount.criteria.counting import leading
from factorcount.spectrum import Floats

FEW_ROWS = 3
THEIR_SHARE = 0.8  # of a component's sum of squares
FEWEST_ROWS = 30  # in a shorter panel a few rows hold that much by chance
MANY_SMALL = 12  # components
PLAIN_GAP = 2.0  # between the sizes of two plain components


def components_of_few_rows(whitened: Whitened, reduced: Reduced, k: int) -> dict[int, list[int]]:
    """Those of the first k components that a few rows make, and these rows. Both count from 1."""
    if k == 0 or len(reduced.rows) < FEWEST_ROWS:
        return {}
    paths = paths_of_components(whitened.panel, whitened.matrix, whitened.eigenvalues, k)
    found = {}
    for number, shares in enumerate(abs(paths.T) ** 2, 1):
        largest = np.argsort(-shares)[:FEW_ROWS]
        needed = int(np.searchsorted(np.cumsum(shares[largest]), THEIR_SHARE)) + 1
        if needed <= FEW_ROWS:
            found[number] = sorted((reduced.rows[largest[:needed]] + 1).tolist())
    return found


def without_few_rows(found: Decision, components: int) -> Decision:
    """Two relatives are no factor of a population, nor two wild months one of an economy."""
    count = found.count - components
    low, high = found.plausible
    return replace(found, count=count, plausible=(min(low, count), high))


def allowing_for_links(found: Decision, whitened: Whitened, sizes: Floats) -> Decision:
    """A gap is none if it opens only because many smaller groups of series were undone as links."""
    if not 0 < found.count < len(sizes):
        return found
    links_are_widespread = len(whitened.links) > whitened.panel.shape[1] / 4
    if links_are_widespread and sizes[found.count - 1] < PLAIN_GAP * sizes[found.count]:
        return replace(found, has_gap=False)
    return found


def allowing_for_many_small(found: Decision, components: Components) -> Decision:
    """A long run of significant but small components, ending in no gap, may all be graded noise."""
    large = int(leading(components.sizes > 1))
    if found.count - large <= MANY_SMALL or components.gaps[found.count - 1] > 1:
        return found
    low, high = found.plausible
    return replace(found, plausible=(min(low, large), high), has_gap=False)


def allowing_for_no_gap(found: Decision, sizes: Floats) -> Decision:
    """Without a gap no count stands alone: the component nearest the cut-off is doubtful."""
    k = found.count
    if found.has_gap or found.plausible != (k, k):
        return found
    next_is_nearer = k < len(sizes) and (k <= 1 or sizes[k - 1] * sizes[k] > 1)
    return replace(found, plausible=(k, k + 1) if next_is_nearer else (max(k - 1, 0), k))


def holding(found: Decision, counts: tuple[int, ...]) -> Decision:
    """The range widened to hold the counts of other samples."""
    every = (*found.plausible, *counts)
    return replace(found, plausible=(min(every), max(every)))
