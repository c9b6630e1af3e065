"""What `auto` found, as a user gets it."""

from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto import findings
from factorcount.criteria.auto.degenerate import Noiseless
from factorcount.criteria.auto.fitting import Fit, decision_of
from factorcount.criteria.auto.shape import groups_beneath
from factorcount.criteria.counting import leading

_EXTRA_SHOWN = 3  # components after the factors
_NEGLIGIBLE = 0.01  # of the variance


@dataclass(frozen=True)
class Diagnosis:
    """The count of `auto`, how sure it is, and why.

    Attributes
    ----------
    n_factors : int
        The most probable count.
    plausible : (int, int)
        The shortest run of counts that has it, and 90% of the probability.
    probabilities : tuple of float
        Of the counts 0, 1, 2, ..., whatever the cap. They are calibrated on the panels to which
        `auto` was fitted. Without a gap they are those of a cut-off, since no count is true.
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
        Each standardised principal component's variance, over what Bai and Ng's penalty asks.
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
    probabilities: tuple[float, ...] = ()


def of_exact_rank(fit: Noiseless, max_factors: int | None, ordered: bool) -> Diagnosis:
    """The diagnosis of a panel without noise. Components too faint to matter are doubtful."""
    decision = decision_of(fit)
    rank = decision.count
    ceiling = rank if max_factors is None else min(rank, max_factors)
    enough = int(leading(np.cumsum(fit.l) < (1 - _NEGLIGIBLE) * fit.l.sum())) + 1 if rank else 0
    low = min(enough, ceiling)
    return Diagnosis(
        n_factors=ceiling,
        plausible=(low, ceiling),
        probabilities=tuple(decision.probabilities.tolist()),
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
    evidence = findings.shown_by(fit).evidence
    sizes = fit.measures.sizes
    ceiling = len(sizes) if max_factors is None else min(len(sizes), max_factors)
    low, high = (min(limit, ceiling) for limit in decision.plausible)
    n_groups, group_size = _groups(fit)
    are_large = n_groups > 0 and bool(sizes[decision.count] > 1)
    said = [
        *findings.about_factors(fit, left_out_groups=are_large),
        *findings.about_noise(fit, n_groups, group_size),
    ]
    if left_out:
        said.append(f"Left out {left_out} series that are constant or implied by the others.")
    shown = slice(decision.count + _EXTRA_SHOWN)
    return Diagnosis(
        n_factors=min(decision.count, ceiling),
        plausible=(low, high),
        probabilities=tuple(decision.probabilities.tolist()),
        n_strong=low,
        ceiling=ceiling,
        findings=tuple(said),
        warnings=tuple(findings.warnings(fit, ceiling)),
        edge_ratios=tuple(evidence.ratio[shown].tolist()),
        z_scores=tuple(evidence.z[shown].tolist()),
        has_gap=findings.has_gap(fit),
        n_significant=evidence.significant,
        sizes=tuple(sizes[shown].tolist()),
        ordered=fit.reduced.ordered,
        may_be_more=decision.count > ceiling or decision.count == len(sizes),
        n_groups=n_groups,
        group_size=group_size,
    )


def _groups(fit: Fit) -> tuple[int, int]:
    count, sizes = fit.decision.count, fit.measures.sizes
    if count == len(sizes) or not (fit.whitened.links or sizes[count] > 1):
        return 0, 0
    number, size = groups_beneath(fit.reduced, count, len(sizes))
    # As many small ones as the panel can show are no count of groups.
    return (0, 0) if count + number == len(sizes) and sizes[count] <= 1 else (number, size)
