"""The steps of `auto`, in order. docs/auto.md explains each."""

from dataclasses import dataclass, replace

import numpy as np

from factorcount.criteria.ahn_horenstein import gr
from factorcount.criteria.auto import ranges, size
from factorcount.criteria.auto.bulk import ceiling_for
from factorcount.criteria.auto.constants import (
    FALSE_LINKS,
    GROUP_GAP,
    LEEWAY,
    SMALLEST_GROUP,
    WANDERING,
)
from factorcount.criteria.auto.degenerate import Noiseless, Reduced, reduce_panel
from factorcount.criteria.auto.evidence import Evidence, weigh
from factorcount.criteria.auto.groups import Spread, Ties
from factorcount.criteria.auto.order import shows_order
from factorcount.criteria.auto.over_time import autoregression
from factorcount.criteria.auto.ranges import Decision
from factorcount.criteria.auto.size import Components
from factorcount.criteria.auto.whitening import Whitened, whiten
from factorcount.errors import InputError, NotApplicableError
from factorcount.spectrum import (
    Floats,
    Panel,
    Spectrum,
    as_floating,
    autocorrelations,
    column_squares,
)

MIN_SIZE = 3


@dataclass(frozen=True)
class Residuals:
    """What is kept of the panel less its significant principal components."""

    rho: complex  # of one AR(1) for all series
    autocorrelations: Floats
    row_lengths: Floats


@dataclass(frozen=True)
class Fit:
    reduced: Reduced
    whitened: Whitened  # in which the factors were found
    components: Components
    residuals: Residuals
    few_rows: dict[int, list[int]]
    left_out_groups: bool
    decision: Decision


def fit_panel(
    panel: Panel,
    demeaned: bool = True,
    ordered: bool | None = None,
    known: tuple[Panel, Floats] | None = None,
) -> Fit | Noiseless:
    """Everything that `auto` finds in a panel. `diagnose` documents the arguments."""
    reduced = reduce_panel(_checked(panel, demeaned), demeaned, ordered, known)
    if isinstance(reduced, Noiseless):
        return reduced
    _require_size(reduced.panel.shape[1], reduced.dof, demeaned)
    if ordered is None:
        has_stale_periods = len(reduced.rows) < len(panel)
        ordered = has_stale_periods or shows_order(reduced)
    reduced = replace(reduced, ordered=ordered)
    whitened = whiten(reduced)
    components, residuals = _measure(reduced, whitened)
    return _decide(reduced, whitened, components, residuals)


def decision_of(fit: Fit | Noiseless) -> Decision:
    """Without noise the count is the rank, though components too faint to matter are doubtful."""
    if isinstance(fit, Fit):
        return fit.decision
    rank = len(fit.l)
    return Decision(rank, (ranges.enough_to_explain(fit.l), rank), rank, has_gap=True)


def _test(reduced: Reduced, whitened: Whitened) -> Evidence:
    N = reduced.panel.shape[1]
    ceiling = ceiling_for(N, reduced.dof)
    return weigh(whitened.eigenvalues, N, reduced.dof, ceiling, np.iscomplexobj(reduced.panel))


def _measure(reduced: Reduced, whitened: Whitened) -> tuple[Components, Residuals]:
    """Steps 4 and 5: the test and the size of each component."""
    evidence = _test(reduced, whitened)
    E = reduced.residuals(evidence.significant.best)
    rho = autoregression(E) if reduced.ordered else 0
    residuals = Residuals(rho, autocorrelations(E), np.sqrt(column_squares(E.T)))
    return size.measure(reduced, whitened, evidence, E), residuals


def _decide(
    reduced: Reduced, whitened: Whitened, components: Components, residuals: Residuals
) -> Fit:
    """Steps 6 and 7, in the usual reading, in strict ones, and in a lenient one."""
    least, best, most = components.evidence.significant
    readings = [(best, 1.0), (least, LEEWAY), (best, LEEWAY), (most, 1 / LEEWAY)]
    large = [size.by_size(components, *reading) for reading in readings]
    unlinked, n_groups, their_gap = _large_groups(reduced, whitened, components)
    drops = components.evidence.drop
    ties = Ties(reduced, residuals.rho, max(*large, n_groups))
    spread = Spread(whitened, drops, ties, max(large), components.asks_size)
    spread_of_groups = Spread(unlinked, drops, ties, n_groups, is_far_from_white=False)

    def factors_among(n: int, strictness: float) -> int:
        if n > 0 and not components.is_coarse:  # a questionnaire's scales are its factors
            n = spread.factors_among(n, bool(components.gaps[n - 1] > strictness), strictness)
        if n_groups > n and their_gap > strictness:
            n = max(n, spread_of_groups.factors_among(n_groups, True, strictness))
        return n

    count, *others = (
        factors_among(n, reading) for n, (_, reading) in zip(large, readings, strict=True)
    )
    left_out_groups = count < large[0]
    are_large_groups = count == n_groups and their_gap > 1
    if are_large_groups:
        whitened = unlinked
    if components.linked_share > FALSE_LINKS and not components.asks_size:
        # A series with very many links, as a network's hub has, can pass for a weak factor.
        others.append(_by_growth_ratio(reduced, count))
    few_rows = ranges.components_of_few_rows(whitened, reduced, count)
    counted = ranges.without_negligible(count, reduced.l) - len(few_rows)
    decision = ranges.with_range(counted, [count, *others], components, reduced.l)
    if are_large_groups and counted == count:
        decision = replace(decision, significant=max(decision.significant, count), has_gap=True)
    return Fit(reduced, whitened, components, residuals, few_rows, left_out_groups, decision)


def _by_growth_ratio(reduced: Reduced, count: int) -> int:
    """Ahn and Horenstein's count of the plain panel, up to `count`."""
    N = reduced.panel.shape[1]
    spectrum = Spectrum(reduced.l, N, reduced.dof + reduced.demeaned, reduced.demeaned)
    return int(gr(spectrum, count)) if count else 0


def _large_groups(
    reduced: Reduced, whitened: Whitened, components: Components
) -> tuple[Whitened, int, float]:
    """In a small panel, links can undo a group that is large. So it is whitened without them too.

    Returns that panel, its significant components if they are few enough to be large groups, and
    the gap after them in units of `GROUP_GAP`.
    """
    if components.is_coarse or not (whitened.links and components.is_small_panel):
        return whitened, 0, 0.0
    if reduced.ordered and np.quantile(autocorrelations(reduced.panel), 0.9) > WANDERING:
        return whitened, 0, 0.0
    unlinked = whiten(reduced, with_links=False)
    evidence = _test(reduced, unlinked)
    k = evidence.significant.best
    most = min(reduced.panel.shape[1] / SMALLEST_GROUP, ranges.enough_to_explain(reduced.l))
    if not 0 < k <= most:
        return whitened, 0, 0.0
    return unlinked, k, float(evidence.drop[k - 1] / GROUP_GAP)


def _checked(panel: Panel, demeaned: bool) -> Panel:
    X = as_floating(panel)
    if X.ndim != 2 or not np.isfinite(X).all():
        raise InputError("auto needs a T x N array of finite numbers.")
    _require_size(X.shape[1], len(X) - demeaned, demeaned)
    return X


def _require_size(N: int, dof: int, demeaned: bool) -> None:
    if min(N, dof) < MIN_SIZE:
        raise NotApplicableError(
            f"auto needs at least {MIN_SIZE} distinct series and {MIN_SIZE + demeaned} periods; "
            f"this panel has {N} and {dof + demeaned}."
        )
