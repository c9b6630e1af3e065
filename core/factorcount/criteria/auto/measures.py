"""All that the score needs to know of a panel. No weight enters here."""

from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto import size
from factorcount.criteria.auto.bulk import ceiling_for
from factorcount.criteria.auto.degenerate import Reduced
from factorcount.criteria.auto.evidence import Evidence, weigh
from factorcount.criteria.auto.shape import Shapes, shapes_of
from factorcount.criteria.auto.whitening import Whitened
from factorcount.criteria.counting import leading
from factorcount.spectrum import Floats, Panel

_BEYOND = 3  # counts that are scored after the last component that is significant or large


@dataclass(frozen=True)
class Tested:
    """The eigenvalues of a whitened panel, their test, and how far from white the rest still is."""

    eigenvalues: Floats
    evidence: Evidence
    non_whiteness: float

    @property
    def significant(self) -> int:
        return self.evidence.significant


@dataclass(frozen=True)
class Measures:
    """
    Attributes
    ----------
    most : the greatest count that is scored.
    l : the eigenvalues of the standardised panel.
    linked, unlinked : the panel whitened with its links undone, and with them left in.
    sizes : `bai_ng_sizes`, for as many components as the panel can show.
    dependence : the `non_whiteness` of the plain residuals, plus `shared`.
    shared : a series' squared correlations with those linked to it, summed.
    """

    N: int
    dof: int
    most: int
    l: Floats
    linked: Tested
    unlinked: Tested
    sizes: Floats
    shapes: Shapes
    dependence: float
    shared: float
    linked_share: float
    has_items: bool


def tested(whitened: Whitened, dof: int) -> Tested:
    l, N = whitened.eigenvalues, whitened.panel.shape[1]
    evidence = weigh(l, N, dof, ceiling_for(N, dof), np.iscomplexobj(whitened.panel))
    return Tested(l, evidence, size.non_whiteness_beneath(l, evidence.significant, N, dof))


def measure(reduced: Reduced, linked: Whitened, unlinked: Whitened, residuals: Panel) -> Measures:
    """`residuals` are what the significant principal components leave of the plain panel."""
    N, dof = reduced.panel.shape[1], reduced.dof
    with_links, without = tested(linked, dof), tested(unlinked, dof)
    sizes = size.bai_ng_sizes(reduced.l, N, dof + reduced.demeaned, ceiling_for(N, dof))
    notable = max(with_links.significant, without.significant, int(leading(sizes > 1)))
    most = min(notable + _BEYOND, len(sizes))
    return Measures(
        N=N,
        dof=dof,
        most=most,
        l=reduced.l,
        linked=with_links,
        unlinked=without,
        sizes=sizes,
        shapes=shapes_of(unlinked, dof, notable, most),
        dependence=size.non_whiteness(residuals, with_links.significant, dof) + linked.shared,
        shared=linked.shared,
        linked_share=len(linked.links) / N,
        has_items=size.is_coarse(reduced.panel),
    )
