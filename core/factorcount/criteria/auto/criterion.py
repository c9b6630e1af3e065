"""The entry points: the count alone, or with its diagnosis."""

from functools import partial
from numbers import Integral

import numpy as np

from factorcount.criteria.auto.degenerate import Reduced, reduce_panel
from factorcount.criteria.auto.diagnosis import Diagnosis, of_exact_rank, of_fit
from factorcount.criteria.auto.search import search
from factorcount.criteria.auto.stability import window_counts
from factorcount.errors import InputError, NotApplicableError
from factorcount.registry import CRITERIA
from factorcount.spectrum import Panel, as_floating

MIN_SIZE = 3


@CRITERIA.register(
    source="factorcount",
    assumes="noise that is correlated only over time or among a few series at a time",
    scale_free=True,
    slow=True,
)
def auto(panel: Panel, max_factors: int | None = None, *, demeaned: bool = True) -> int:
    """Count the eigenvalues that stand above the noise once the panel is whitened.

    The noise's persistence, volatility, tails, links and scales are fitted to the residuals of the
    clear factors and undone. Each eigenvalue is then tested against a Tracy-Widom edge fitted to
    those beneath it. The series' units, signs and order do not matter.

    Parameters
    ----------
    panel : (T, N) array, real or complex, with its rows in time order.
    max_factors : int, optional
        Caps the answer. It has no other effect.
    demeaned : bool
        False if the means are known to be zero, and so were not removed.
    """
    reduced = _prepare(panel, max_factors, demeaned)
    count = reduced.exact_rank
    if count is None:
        count = search(reduced.panel, reduced.dof, demeaned).scores.count()
    return count if max_factors is None else min(count, int(max_factors))


def diagnose(panel: Panel, max_factors: int | None = None, *, demeaned: bool = True) -> Diagnosis:
    """The count of `auto`, with a plausible range and an explanation."""
    reduced = _prepare(panel, max_factors, demeaned)
    cap = None if max_factors is None else int(max_factors)
    if reduced.exact_rank is not None:
        return of_exact_rank(reduced.exact_rank, cap)
    left_out = np.shape(panel)[1] - reduced.panel.shape[1]
    fit = search(reduced.panel, reduced.dof, demeaned)
    others = window_counts(reduced.panel, fit, partial(auto, max_factors=cap, demeaned=demeaned))
    return of_fit(fit, cap, left_out, others)


def _prepare(panel: Panel, max_factors: int | None, demeaned: bool) -> Reduced:
    if max_factors is not None and (
        isinstance(max_factors, bool) or not isinstance(max_factors, Integral) or max_factors < 0
    ):
        raise InputError(f"max_factors must be a whole number, 0 or more; got {max_factors!r}.")
    X = as_floating(panel)
    if X.ndim != 2 or not np.isfinite(X).all():
        raise InputError("auto needs a T x N array of finite numbers.")
    _require_size(X.shape[1], len(X) - demeaned, demeaned)
    reduced = reduce_panel(X, demeaned)
    if reduced.exact_rank is None:
        _require_size(reduced.panel.shape[1], reduced.dof, demeaned)
    return reduced


def _require_size(N: int, dof: int, demeaned: bool) -> None:
    if min(N, dof) < MIN_SIZE:
        raise NotApplicableError(
            f"auto needs at least {MIN_SIZE} distinct series and {MIN_SIZE + demeaned} periods; "
            f"this panel has {N} and {dof + demeaned}."
        )
