"""Step 7: give back the groups of series that were undone as links, if they are factors.

Noise that a few series share and a factor that moves a few series differ only in degree. So the
panel is whitened a second time, without links, and that reading may raise the count.
"""

from dataclasses import replace

import numpy as np

from factorcount.criteria.auto.bulk import edge_of_twins
from factorcount.criteria.auto.decision import LEEWAY, Decision
from factorcount.criteria.auto.degenerate import Reduced
from factorcount.criteria.auto.evidence import Evidence, significant, weigh
from factorcount.criteria.auto.size import bai_ng_sizes
from factorcount.criteria.auto.whitening import whiten
from factorcount.criteria.counting import leading
from factorcount.spectrum import Floats, Panel, autocorrelations, column_squares, gram

SMALLEST_GROUP = 5  # series to a factor, on average
GROUP_GAP = 2.0  # lower than the usual gap, since the noise beneath must be white as well
MOST_MISFIT = 0.8  # four standard errors
WANDERING = 0.85  # an autocorrelation; series like random walks seem linked by chance


def with_groups(found: Decision, reduced: Reduced, ceiling: int, size_asked: float) -> Decision:
    """`found`, raised to hold the groups that stand over white noise, and those that are large."""
    X = reduced.panel
    N = X.shape[1]
    unlinked = whiten(reduced, with_links=False)
    evidence = weigh(unlinked.eigenvalues, N, reduced.dof, ceiling, np.iscomplexobj(X))
    k = significant(evidence).best
    sizes = _sizes(unlinked.panel, reduced, k) if size_asked == 1 else np.zeros(0)
    many_wander = reduced.ordered and np.quantile(autocorrelations(X), 0.9) > WANDERING

    def count(strictness: float) -> int:
        is_trusted = not many_wander or strictness < 1
        if is_trusted and _stand_over_white_noise(evidence, k, N, strictness):
            return k
        return int(leading(sizes > strictness))

    low, high = found.plausible
    # Whether such groups are factors is the user's question, so the range keeps the lower count.
    plausible = low, max(high, count(strictness=1 / LEEWAY))
    raised = count(strictness=1)
    if raised <= found.count:
        return replace(found, plausible=plausible)
    has_gap = raised == k and _stand_over_white_noise(evidence, k, N, strictness=1)
    return Decision(raised, plausible, max(found.significant, k), has_gap)


def _stand_over_white_noise(evidence: Evidence, k: int, N: int, strictness: float) -> bool:
    """Whether k components leave nothing for links to explain, and a gap follows them."""
    if not 0 < k <= N / SMALLEST_GROUP:
        return False
    is_white = evidence.misfit[k - 1] < MOST_MISFIT
    return bool(is_white and evidence.drop[k - 1] > GROUP_GAP * strictness)


def _sizes(W: Panel, reduced: Reduced, k: int) -> Floats:
    """The first k sizes once the rows are whitened. None may be what pairs of twins could make."""
    N = W.shape[1]
    dof = reduced.dof
    l = np.linalg.eigvalsh(gram(W / np.sqrt(column_squares(W))))[::-1][: len(reduced.l)]
    over_twins = np.minimum(l, reduced.l)[:k] / edge_of_twins(N, dof, twins=2)
    return np.minimum(bai_ng_sizes(l, N, dof + reduced.demeaned, k), over_twins)
