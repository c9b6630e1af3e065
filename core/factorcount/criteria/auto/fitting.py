"""The steps of `auto`, in order. docs/auto.md explains each."""

from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto import score
from factorcount.criteria.auto.degenerate import Noiseless, Reduced
from factorcount.criteria.auto.measures import Measures, measure, tested
from factorcount.criteria.auto.order import in_order
from factorcount.criteria.auto.whitening import Whitened, whiten
from factorcount.errors import InputError, NotApplicableError
from factorcount.spectrum import Floats, Panel, as_floating, autocorrelations, column_squares

MIN_SIZE = 3


@dataclass(frozen=True)
class Decision:
    probabilities: Floats  # of the counts 0, 1, 2, ...

    @property
    def count(self) -> int:
        return int(self.probabilities.argmax())

    @property
    def plausible(self) -> tuple[int, int]:
        return score.plausible_range(self.probabilities)


@dataclass(frozen=True)
class Residuals:
    """What is kept of the panel less its significant principal components."""

    autocorrelations: Floats
    row_lengths: Floats


@dataclass(frozen=True)
class Fit:
    reduced: Reduced
    whitened: Whitened  # in which the factors show
    measures: Measures
    residuals: Residuals
    decision: Decision


def fit_panel(
    panel: Panel,
    demeaned: bool = True,
    ordered: bool | None = None,
    known: tuple[Panel, Floats] | None = None,
) -> Fit | Noiseless:
    """Everything that `auto` finds in a panel. `diagnose` documents the arguments."""
    reduced = in_order(_checked(panel, demeaned), demeaned, ordered, known)
    if isinstance(reduced, Noiseless):
        return reduced
    _require_size(reduced.panel.shape[1], reduced.dof, demeaned)
    linked = whiten(reduced)
    # Undoing links can undo a factor that moves few series, so the panel is seen both ways.
    unlinked = whiten(reduced, with_links=False) if linked.links else linked
    E = reduced.residuals(tested(linked, reduced.dof).significant)
    measures = measure(reduced, linked, unlinked, E)
    decision = Decision(score.probabilities(measures))
    # Links that were found among the factors' own series would only weaken those factors.
    seen = measures.linked.significant, measures.unlinked.significant
    links_hide_factors = seen[0] < decision.count < seen[1] or 0 < decision.count == seen[1]
    residuals = Residuals(autocorrelations(E), np.sqrt(column_squares(E.T)))
    return Fit(reduced, unlinked if links_hide_factors else linked, measures, residuals, decision)


def decision_of(fit: Fit | Noiseless) -> Decision:
    """Without noise the count is the rank."""
    return fit.decision if isinstance(fit, Fit) else Decision(np.append(np.zeros(len(fit.l)), 1.0))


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
