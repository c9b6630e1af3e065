"""The entry points: the count alone, or with its diagnosis."""

import numpy as np

from factorcount.criteria.auto import diagnosis
from factorcount.criteria.auto.degenerate import Noiseless
from factorcount.criteria.auto.diagnosis import Diagnosis
from factorcount.criteria.auto.fitting import decision_of, fit_panel
from factorcount.criteria.options import check_ordered, check_whole
from factorcount.registry import CRITERIA
from factorcount.spectrum import Floats, Panel


@CRITERIA.register(
    source="factorcount",
    assumes="noise that is correlated only over time or among a few series at a time",
    scale_free=True,
    slow=True,
    published=False,
)
def auto(
    panel: Panel,
    max_factors: int | None = None,
    *,
    demeaned: bool = True,
    ordered: bool | None = None,
) -> int:
    """The most probable count, by a score that was fitted to panels with a known answer.

    The model is X = F L' + B E A, where E is white, B acts over time (an autoregression, and a
    scale for each period and frequency) and A across series (scales, and links among a few). B and
    A are fitted and undone, and each eigenvalue is tested against the Tracy-Widom edge. One linear
    score weighs those tests with the components' sizes, their spread over the series, and the gaps
    between them. The series' units, signs and order do not matter.

    Parameters
    ----------
    panel : (T, N) array, real or complex
    max_factors : int, optional
        Caps the answer. It has no other effect.
    demeaned : bool
        False if the means are known to be zero, and so were not removed.
    ordered : bool, optional
        Whether the rows are periods in time order, and not people or samples. By default they are
        if neighbouring rows are alike.

    Returns
    -------
    int

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 3)) @ rng.normal(size=(3, 40)) + rng.normal(size=(100, 40))
    >>> auto(X)
    3
    """
    _check(max_factors, ordered)
    count = decision_of(fit_panel(panel, demeaned, ordered)).count
    return count if max_factors is None else min(count, int(max_factors))


def diagnose(
    panel: Panel,
    max_factors: int | None = None,
    *,
    demeaned: bool = True,
    ordered: bool | None = None,
    known: tuple[Panel, Floats] | None = None,
) -> Diagnosis:
    """The count of `auto`, with the probability of each count, a range and an explanation.

    The arguments are those of `auto`. `known` spares a decomposition: the `gram` of the
    standardised panel, and the eigenvalues of its correlation matrix in descending order.

    Returns
    -------
    Diagnosis

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 3)) @ rng.normal(size=(3, 40)) + rng.normal(size=(100, 40))
    >>> found = diagnose(X)
    >>> found.n_factors, found.plausible, found.has_gap
    (3, (3, 3), True)
    """
    _check(max_factors, ordered)
    cap = None if max_factors is None else int(max_factors)
    fit = fit_panel(panel, demeaned, ordered, known)
    if isinstance(fit, Noiseless):
        return diagnosis.of_exact_rank(fit, cap, ordered is not False)
    left_out = np.shape(panel)[1] - fit.reduced.panel.shape[1]
    return diagnosis.of_fit(fit, cap, left_out)


def _check(max_factors: int | None, ordered: bool | None) -> None:
    if max_factors is not None:
        check_whole("max_factors", max_factors, least=0)
    check_ordered(ordered)
