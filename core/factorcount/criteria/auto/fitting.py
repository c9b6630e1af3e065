"""The steps of `auto`, in order. docs/auto.md explains each."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from factorcount.criteria.auto import ranges, size
from factorcount.criteria.auto.bulk import ceiling_for
from factorcount.criteria.auto.decision import Components, Decision, decide
from factorcount.criteria.auto.degenerate import Noiseless, Reduced, reduce_panel
from factorcount.criteria.auto.evidence import significant, weigh
from factorcount.criteria.auto.groups import with_groups
from factorcount.criteria.auto.order import paths_of_components, shows_order
from factorcount.criteria.auto.whitening import Whitened, whiten
from factorcount.errors import InputError, NotApplicableError
from factorcount.spectrum import Floats, Panel, as_floating, autocorrelations

MIN_SIZE = 3
_NEGLIGIBLE_SHARE = 1e-3  # of the variance


@dataclass(frozen=True)
class Fit:
    reduced: Reduced
    whitened: Whitened
    components: Components
    residuals: Panel  # of the significant principal components
    few_rows: dict[int, list[int]]
    linked_count: int  # before any groups were given back
    decision: Decision

    @cached_property
    def residual_autocorrelations(self) -> Floats:
        return autocorrelations(self.residuals)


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
    whitened = whiten(reduced, with_links=True)
    components, residuals = _measure(reduced, whitened)

    found = decide(components)
    few_rows = ranges.components_of_few_rows(whitened, reduced, found.count)
    found = ranges.without_few_rows(found, len(few_rows))
    found = ranges.allowing_for_links(found, whitened, components.sizes)
    linked_count = found.count
    if whitened.links and not few_rows:
        found = with_groups(found, reduced, len(components.sizes), components.size_asked)
    found = ranges.allowing_for_many_small(found, components)
    found = ranges.allowing_for_no_gap(found, components.sizes)
    return Fit(reduced, whitened, components, residuals, few_rows, linked_count, found)


def decision_of(fit: Fit | Noiseless) -> Decision:
    """Without noise the count is the rank, though components too faint to matter are doubtful."""
    if isinstance(fit, Fit):
        return fit.decision
    rank = len(fit.l)
    clear = int(np.count_nonzero(fit.l > _NEGLIGIBLE_SHARE * fit.l.sum()))
    return Decision(rank, (clear, rank), rank, has_gap=True)


def _measure(reduced: Reduced, whitened: Whitened) -> tuple[Components, Panel]:
    """The test and the size of each component, and what the significant ones leave of the panel."""
    X = reduced.panel
    l = reduced.l
    dof = reduced.dof
    N = X.shape[1]
    ceiling = ceiling_for(N, dof)
    evidence = weigh(whitened.eigenvalues, N, dof, ceiling, np.iscomplexobj(X))
    counts = significant(evidence)
    paths = paths_of_components(X, reduced.matrix, l, counts.best)
    residuals = X - paths @ (paths.conj().T @ X)
    dependence = size.non_whiteness(residuals, counts.best, dof) + whitened.shared
    is_coarse = size.is_coarse(X)
    suits_horn = is_coarse or not reduced.ordered
    components = Components(
        evidence=evidence,
        significant=counts,
        sizes=size.bai_ng_sizes(l, N, dof + reduced.demeaned, ceiling),
        horn_sizes=size.horn_sizes(l, N, dof, ceiling) if suits_horn else None,
        size_asked=1.0 if is_coarse else size.size_asked(dependence),
        is_coarse=is_coarse,
    )
    return components, residuals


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
