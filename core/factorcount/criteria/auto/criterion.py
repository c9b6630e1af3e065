"""The entry points: the count alone, or with its diagnosis."""

from contextlib import suppress
from functools import cache
from numbers import Integral

import numpy as np

from factorcount.criteria.auto import decision, diagnosis
from factorcount.criteria.auto.decision import Decision
from factorcount.criteria.auto.degenerate import Reduced, reduce_panel
from factorcount.criteria.auto.diagnosis import Diagnosis, Fit
from factorcount.criteria.auto.evidence import weigh
from factorcount.criteria.auto.whitening import ceiling_for, whiten
from factorcount.errors import InputError, NotApplicableError
from factorcount.registry import CRITERIA
from factorcount.spectrum import Floats, Panel, as_floating, leading_vectors

MIN_SIZE = 3
# For `window_counts` alone.
_TRIMS, _FEWEST_PERIODS, _MOST_CELLS = (0.05, 0.1), 40, 200_000


@CRITERIA.register(
    source="factorcount",
    assumes="noise that is correlated only over time or among a few series at a time",
    scale_free=True,
    slow=True,
    published=False,
)
def auto(panel: Panel, max_factors: int | None = None, *, demeaned: bool = True) -> int:
    """Count the components that are significant and, where the rest is not white, also large.

    The model is X = F L' + B E A, where E is white, B acts over time (an autoregression, and a
    scale for each period and frequency) and A across series (scales, and links among a few). B and
    A are fitted and undone, and each eigenvalue is tested against the Tracy-Widom edge. The further
    the plain residuals are from white, the more a factor must also pass Bai and Ng's penalty g2,
    unless a gap follows it; a panel that is far from white and has no gap is counted by size alone.
    The series' units, signs and order do not matter.

    Parameters
    ----------
    panel : (T, N) array, real or complex, with its rows in time order.
    max_factors : int, optional
        Caps the answer. It has no other effect.
    demeaned : bool
        False if the means are known to be zero, and so were not removed.
    """
    reduced = _prepare(panel, max_factors, demeaned, None)
    count = reduced if isinstance(reduced, int) else _fit(reduced, demeaned).decision.count
    return count if max_factors is None else min(count, int(max_factors))


def diagnose(
    panel: Panel,
    max_factors: int | None = None,
    *,
    demeaned: bool = True,
    known: tuple[Panel, Floats] | None = None,
) -> Diagnosis:
    """The count of `auto`, with a plausible range and an explanation.

    `known` spares a decomposition: the `gram` of the standardised panel, and the eigenvalues of
    its correlation matrix in descending order.
    """
    reduced = _prepare(panel, max_factors, demeaned, known)
    cap = None if max_factors is None else int(max_factors)
    if isinstance(reduced, int):
        return diagnosis.of_exact_rank(reduced, cap)
    fit, X = _fit(reduced, demeaned), reduced.original()
    # The range takes the fitted links as given, and another sample might show others.
    others = []
    if fit.whitened.links and len(X) >= _FEWEST_PERIODS and X.size <= _MOST_CELLS:
        for cut in (round(trim * len(X)) for trim in _TRIMS):
            for window in (X[cut:], X[:-cut]):
                with suppress(NotApplicableError):
                    others.append(auto(window, cap, demeaned=demeaned))
    return diagnosis.of_fit(fit, cap, np.shape(panel)[1] - X.shape[1], tuple(others))


def _fit(reduced: Reduced, demeaned: bool) -> Fit:
    X, dof, l = reduced.panel, reduced.dof, reduced.l
    (T, N), ceiling = X.shape, ceiling_for(X.shape[1], dof)
    whitened = whiten(X, reduced.matrix, l, dof, demeaned)
    evidence = weigh(whitened.eigenvalues, N, dof, ceiling, np.iscomplexobj(X))
    sizes = decision.sizes(l, N, dof + demeaned, ceiling)

    @cache
    def residuals(k: int) -> Panel:
        X, V = reduced.original(), leading_vectors(reduced.matrix, l, k)
        common = V @ (V.conj().T @ X) if N > T else X @ V @ V.conj().T
        return np.subtract(X, common, out=common)

    def murkiness(k: int) -> float:
        return decision.non_whiteness(residuals(k), k, dof) + whitened.shared

    found = decision.decide(evidence, sizes, murkiness)
    return Fit(whitened, evidence, sizes, found, lambda: residuals(found.significant))


def _prepare(
    panel: Panel, max_factors: int | None, demeaned: bool, known: tuple[Panel, Floats] | None
) -> Reduced | int:
    if max_factors is not None and (
        isinstance(max_factors, bool) or not isinstance(max_factors, Integral) or max_factors < 0
    ):
        raise InputError(f"max_factors must be a whole number, 0 or more; got {max_factors!r}.")
    X = as_floating(panel)
    if X.ndim != 2 or not np.isfinite(X).all():
        raise InputError("auto needs a T x N array of finite numbers.")
    _require_size(X.shape[1], len(X) - demeaned, demeaned)
    reduced = reduce_panel(X, demeaned, known)
    if not isinstance(reduced, int):
        _require_size(reduced.panel.shape[1], reduced.dof, demeaned)
    return reduced


def _require_size(N: int, dof: int, demeaned: bool) -> None:
    if min(N, dof) < MIN_SIZE:
        raise NotApplicableError(
            f"auto needs at least {MIN_SIZE} distinct series and {MIN_SIZE + demeaned} periods; "
            f"this panel has {N} and {dof + demeaned}."
        )


def count_and_whiten(panel: Panel, demeaned: bool = True) -> tuple[Decision, Panel | None]:
    """For the dynamic criteria: the count, and the whitened panel unless it has no noise."""
    reduced = _prepare(panel, None, demeaned, None)
    if isinstance(reduced, int):
        return Decision(reduced, (reduced, reduced), reduced, has_gap=True), None
    fit = _fit(reduced, demeaned)
    return fit.decision, fit.whitened.panel
