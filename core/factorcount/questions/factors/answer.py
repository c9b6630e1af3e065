"""`estimate`: a user's panel in, the number of factors out."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from factorcount.api import checks
from factorcount.api.asking import ask
from factorcount.api.counting import Options, Request, account
from factorcount.cells.dates import show
from factorcount.criteria.options import check_whole
from factorcount.errors import InputError
from factorcount.preparation.gaps import Missing
from factorcount.preparation.outliers import Outliers
from factorcount.preparation.pipeline import Prepared, Transform
from factorcount.presentation.results import FIXED
from factorcount.questions import FACTORS
from factorcount.questions.breaks.regimes import inflating_regimes, regime_table
from factorcount.questions.factors.counts import StaticCounts, count_by_criteria, criterion_curves
from factorcount.questions.factors.extraction import extract
from factorcount.questions.factors.result import FactorEstimate
from factorcount.record import Kind, Note, Record
from factorcount.spectrum import Floats
from factorcount.words import plural


def estimate(
    X: Any,
    *,
    method: str = "auto",
    max_factors: int | None = None,
    demean: bool = True,
    standardize: bool = True,
    start: Any = None,
    end: Any = None,
    transform: Transform = "auto",
    missing: Missing | None = None,
    criteria: str | Iterable[str] | None = None,
    options: Options | None = None,
    seed: int = 0,
    outliers: Outliers = "keep",
    sample_size: int | None = None,
    n_factors: int | None = None,
    ordered: bool | None = None,
) -> FactorEstimate:
    """Count the factors in a panel.

    Parameters
    ----------
    X : (T, N) array or DataFrame
        Periods in rows and series in columns, with NaN for gaps. It is never modified. A column of
        dates or row numbers labels the periods.
    method : str
        The criterion whose count is the answer.
    max_factors : int, optional
        The largest count allowed. By default 8, or what a small panel allows, and no cap on
        ``auto``.
    demean, standardize : bool
        Whether to remove each series' mean, and to divide by its standard deviation.
    start, end : optional
        The first and last periods to use, such as "1970-01" and "2019Q4".
    transform : {"auto", "none", "diff", "logdiff"}
        By default series that wander are differenced, in logs where that suits them.
    missing : {"balance", "drop-series", "drop-periods", "em"}, optional
        By default series with a gap inside the window are dropped, and an end of the window that
        is not given is moved to keep the largest balanced block.
    criteria : list of str or "all", optional
        The criteria to run beside `method`. By default, all but the slow ones.
    options : mapping, optional
        Options by criterion, such as ``{"kn": {"level": 0.01}}``.
    seed : int
        For ``missing="em"`` and the criteria that draw random numbers.
    outliers : {"keep", "fred"}
        "fred" takes a value over ten interquartile ranges from its series' median as missing, and
        fills it by EM, as McCracken and Ng (2016) do.
    sample_size : int, optional
        If X is a covariance or correlation matrix: the number of periods behind it. Only the
        criteria that need nothing but eigenvalues run, and ``ed`` or ``gr`` stands in for ``auto``.
    n_factors : int, optional
        Fixes the count. The criteria are still run, and the result's `method` is "fixed".
    ordered : bool, optional
        False if the rows are people or samples, and so have no order in time. By default they are
        periods if they have dates, or if neighbouring rows are alike.

    Returns
    -------
    FactorEstimate
        The count as `n_factors`, its `plausible` range, every criterion's `counts`, the `factors`,
        `loadings` and `residuals`, and any `warnings`.

    Raises
    ------
    InputError
        If the panel or an argument cannot be used.

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 3)) @ rng.normal(size=(3, 40)) + rng.normal(size=(100, 40))
    >>> result = estimate(X)
    >>> result.n_factors, result.plausible, result.counts["ic_p2"]
    (3, (3, 3), 3)
    >>> estimate(X, n_factors=2).loadings.shape
    (40, 2)
    """
    if n_factors is not None:
        check_whole("n_factors", n_factors, least=0)
    return ask(FACTORS, count_factors, **locals())


def count_factors(
    data: Prepared, record: Record, asked: Request, n_factors: int | None = None
) -> FactorEstimate:
    """`estimate`, from the point where the panel is prepared: count, extract, check."""
    _require_possible(n_factors, data)
    counted = count_by_criteria(data, asked, record)
    method = counted.method if n_factors is None else FIXED
    k = counted.counts[method] if n_factors is None else int(n_factors)
    # A break is itself a sign of order, so only the user's word rules one out.
    may_break = method == "auto" and data.ordered is not False and np.isrealobj(data.X)
    if counted.diagnosis is not None and data.ordered is None:
        data = replace(data, ordered=counted.diagnosis.ordered)

    parts = extract(data, k, counted.diagnosis if method == "auto" else None, record)
    if may_break:
        regimes = inflating_regimes(data, parts["factors"].to_numpy(), asked.max_factors)
    else:
        regimes = regime_table(data.periods, [], [k])
    record.warnings += _warnings(data, counted, method, k, parts["factors"].to_numpy(), asked)
    record.warnings += [
        Note(Kind.FEW_PERIODS, factor=name, count=len(periods), labels=list(map(show, periods)))
        for name, periods in parts["few_periods"].items()
    ]
    return FactorEstimate(
        n_factors=k,
        method=method,
        counts=counted.counts,
        not_applicable=counted.not_applicable,
        max_factors=counted.cap,
        diagnosis=counted.diagnosis,
        curves=criterion_curves(counted, data, asked.options),
        regimes=regimes,
        ordered=data.ordered is not False,
        **parts,
        **account(record, ordered=data.ordered is not False),
    )


def _require_possible(n_factors: int | None, data: Prepared) -> None:
    most = data.exact_rank or data.spectrum.size - 1
    if n_factors is not None and n_factors > most:
        raise InputError(f"n_factors={n_factors} is too many: this panel allows at most {most}.")


def _warnings(
    data: Prepared, counted: StaticCounts, method: str, k: int, factors: Floats, asked: Request
) -> list[Note | str]:
    warnings: list[Note | str] = []
    diagnosis = counted.diagnosis
    if data.exact_rank is None:
        is_capped = counted.method != "auto" or asked.max_factors is not None
        warnings += checks.about_the_cap(
            counted.counts, counted.method, counted.cap, data, is_capped
        )
        warnings += checks.beyond_the_cap(counted.counts, counted.cap, data.spectrum, diagnosis)
    else:
        warnings.append(_about_exact_rank(data.exact_rank, counted.cap))
    if not data.is_matrix:
        warnings += checks.about_the_panel(data, factors)
    if diagnosis is not None and method == "auto":
        warnings += diagnosis.warnings
    if diagnosis is not None and method == FIXED:
        low, high = diagnosis.plausible
        if not low <= k <= high:
            warnings.append(f"The fixed count, {k}, is outside auto's range of {low} to {high}.")
    return warnings


def _about_exact_rank(rank: int, cap: int) -> str:
    factors = plural(rank, "factor")
    finding = f"The panel has no noise: every series is an exact combination of {factors}"
    if rank > cap:
        return f"{finding}, but the count is held at max_factors = {cap}. Raise it or leave it out."
    return f"{finding}. If some series were computed from the others, remove them."
