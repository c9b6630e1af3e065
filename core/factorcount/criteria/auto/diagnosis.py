"""What `auto` found, as a user gets it."""

from dataclasses import dataclass

from factorcount.criteria.auto import findings
from factorcount.criteria.auto.fitting import Fit
from factorcount.criteria.auto.groups import groups_beneath
from factorcount.criteria.auto.ranges import Decision

_EXTRA_SHOWN = 3  # components after the factors


@dataclass(frozen=True)
class Diagnosis:
    """The count of `auto`, how sure it is, and why.

    Attributes
    ----------
    n_factors : int
    plausible : (int, int)
        The least and the greatest count that the data do not reject. Every doubt is in it, and it
        is one count only where there is a gap.
    n_strong : int
        The first `n_strong` factors are clear: every plausible count has them.
    ceiling : int
        The largest count that could have been returned.
    findings, warnings : tuple of str
        Sentences on the factors and the noise, and reasons to distrust the count.
    edge_ratios, z_scores : tuple of float
        The evidence for at least 1, 2, ... factors: that eigenvalue of the whitened panel over the
        edge of the noise, and the test of it on the scale of a normal score.
    has_gap : bool
        False if the components shade into the noise, so that the count is a cut-off.
    n_significant : int
        How many components pass the test, whatever their size.
    sizes : tuple of float
        Each standardised principal component's variance, over what a panel without a gap asks.
    ordered : bool
        Whether the rows were taken as periods in time order.
    may_be_more : bool
        Whether the count was held by the cap, or by the size of the panel.
    n_groups, group_size : int
        About how many small groups of series share noise beneath the factors, and how many series
        a typical one has. Such groups are not counted as factors. Both are 0 if none was found.
    """

    n_factors: int
    plausible: tuple[int, int]
    n_strong: int
    ceiling: int
    findings: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    edge_ratios: tuple[float, ...] = ()
    z_scores: tuple[float, ...] = ()
    has_gap: bool = True
    n_significant: int = 0
    sizes: tuple[float, ...] = ()
    ordered: bool = True
    may_be_more: bool = False
    n_groups: int = 0
    group_size: int = 0


def of_exact_rank(decision: Decision, max_factors: int | None, ordered: bool) -> Diagnosis:
    """The diagnosis of a panel without noise."""
    rank = decision.count
    ceiling = rank if max_factors is None else min(rank, max_factors)
    low = min(decision.plausible[0], ceiling)
    return Diagnosis(
        n_factors=ceiling,
        plausible=(low, ceiling),
        n_strong=low,
        ceiling=ceiling,
        findings=(f"The panel has no noise: its rank is exactly {rank}.",),
        warnings=(findings.capped(rank, ceiling),) if ceiling < rank else (),
        n_significant=rank,
        ordered=ordered,
        may_be_more=ceiling < rank,
    )


def of_fit(fit: Fit, max_factors: int | None, left_out: int) -> Diagnosis:
    """The diagnosis of a fit that ignored `left_out` redundant series."""
    decision = fit.decision
    evidence = fit.components.evidence
    sizes = fit.components.sizes
    ceiling = len(sizes) if max_factors is None else min(len(sizes), max_factors)
    low, high = (min(limit, ceiling) for limit in decision.plausible)
    n_groups = group_size = 0
    if (fit.whitened.links or fit.left_out_groups) and decision.count < len(sizes):
        n_groups, group_size = groups_beneath(fit.reduced, decision.count, len(sizes))
    if decision.count + n_groups == len(sizes) and not fit.left_out_groups:
        n_groups = group_size = 0  # as many as the panel can show, which is no count of groups
    said = [
        *findings.about_factors(decision, fit),
        *findings.about_noise(fit, n_groups, group_size),
    ]
    if left_out:
        said.append(f"Left out {left_out} series that are constant or implied by the others.")
    shown = slice(decision.count + _EXTRA_SHOWN)
    return Diagnosis(
        n_factors=min(decision.count, ceiling),
        plausible=(low, high),
        n_strong=low,
        ceiling=ceiling,
        findings=tuple(said),
        warnings=tuple(findings.warnings(fit, ceiling)),
        edge_ratios=tuple(evidence.ratio[shown].tolist()),
        z_scores=tuple(evidence.z[shown].tolist()),
        has_gap=decision.has_gap,
        n_significant=decision.significant,
        sizes=tuple(sizes[shown].tolist()),
        ordered=fit.reduced.ordered,
        may_be_more=decision.count > ceiling or decision.count == len(sizes),
        n_groups=n_groups,
        group_size=group_size,
    )
