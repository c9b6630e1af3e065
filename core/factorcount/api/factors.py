"""`estimate`: a user's panel in, the number of factors out."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from factorcount.api import checks
from factorcount.api.counting import Options, Request, account, request
from factorcount.api.door import Preparation, prepare, within_memory
from factorcount.api.results import FactorEstimate
from factorcount.criteria import CRITERIA
from factorcount.criteria.auto import Diagnosis, diagnose
from factorcount.errors import NotApplicableError
from factorcount.noise import adaptive
from factorcount.preparation.components import principal_components
from factorcount.preparation.gaps import Missing
from factorcount.preparation.outliers import Outliers
from factorcount.preparation.pipeline import Prepared, Transform
from factorcount.reading.record import Record, plural
from factorcount.spectrum import column_squares

_NEXT = 2  # components that are shown after the factors


def estimate(
    X: Any,
    *,
    method: str = "auto",
    max_factors: int | None = None,
    demean: bool = True,
    standardize: bool = True,
    start: Any = None,
    end: Any = None,
    transform: Transform = "none",
    missing: Missing | None = None,
    criteria: str | Iterable[str] | None = None,
    options: Options | None = None,
    seed: int = 0,
    outliers: Outliers = "keep",
    sample_size: int | None = None,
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
    transform : {"none", "diff", "logdiff"}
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

    Raises
    ------
    InputError
        If the panel or an argument cannot be used.
    """
    how = Preparation(
        demean=demean, standardize=standardize, start=start, end=end, transform=transform,
        missing=missing, outliers=outliers, sample_size=sample_size, seed=seed,
    )  # fmt: skip
    asked = request(CRITERIA, method, criteria, options, max_factors, seed)
    with within_memory(X):
        return count_factors(*prepare(X, how, with_auto="auto" in asked.names), asked)


def count_factors(data: Prepared, record: Record, asked: Request) -> FactorEstimate:
    """`estimate`, from the point where the panel is prepared."""
    cap, l = asked.cap(data), data.spectrum.eigenvalues
    if data.is_matrix and asked.method == "auto":
        stand_in = "ed" if len(l) >= cap + 5 else "gr"
        asked = replace(asked, method=stand_in, names=list(dict.fromkeys([*asked.names, stand_in])))
        record.steps.append(f"auto needs the panel, so the count is that of {stand_in}.")
    if data.exact_rank is None:
        known, diagnosis = _known(data, asked)
        counts, failures = asked.run(known, spectrum=data.spectrum, panel=data.X, max_factors=cap)
        capped = asked.method != "auto" or asked.max_factors is not None
        record.warnings += checks.about_the_cap(counts, asked.method, cap, len(l), capped=capped)
        record.warnings += checks.beyond_the_cap(counts, cap, data.spectrum, diagnosis)
    else:
        counts, failures, diagnosis = (
            dict.fromkeys(asked.names, min(data.exact_rank, cap)),
            {},
            None,
        )
        record.warnings.append(_about_exact_rank(data.exact_rank, cap))

    k = counts[asked.method]
    last = max(k, diagnosis.plausible[1]) if diagnosis and asked.method == "auto" else k
    # The directions of noise are slow to find in a large panel, and say nothing.
    named = min(last + _NEXT * (diagnosis is not None and not diagnosis.has_gap), len(l))
    factors, loadings = principal_components(data.X, data.gram, l, named)
    explained = np.full((len(loadings), min(max(named, k + _NEXT), len(l))), np.nan)
    variances = np.maximum(column_squares(data.X) / len(factors), np.finfo(float).tiny)
    explained[:, :named] = abs(loadings) ** 2 / variances[:, None]
    if data.is_matrix:
        loadings *= (len(factors) / data.spectrum.T) ** 0.5
        factors = np.full((data.spectrum.T, k), np.nan)
    else:
        record.warnings += checks.about_the_panel(data, factors[:, :k])
    if diagnosis is not None and asked.method == "auto":
        record.warnings += diagnosis.warnings

    unit = _reporting_unit(data, record)
    labels = pd.Index([f"F{j + 1}" for j in range(explained.shape[1])])
    eigenvalues = l * unit**2
    eigenvalues.flags.writeable = False
    return FactorEstimate(
        n_factors=k,
        method=asked.method,
        counts=counts,
        not_applicable=failures,
        max_factors=cap,
        diagnosis=diagnosis,
        noise_variance=float(adaptive(data.spectrum, k)) * unit**2,
        eigenvalues=eigenvalues,
        factors=pd.DataFrame(factors[:, :k], data.periods.copy(), labels[:k]),
        loadings=pd.DataFrame(loadings[:, :k] * unit, data.series.copy(), labels[:k]),
        explained=pd.DataFrame(explained, data.series.copy(), labels),
        curves=_curves(counts, data, cap, asked.options),
        **account(record),
    )


def _known(data: Prepared, asked: Request) -> tuple[dict[str, int | str], Diagnosis | None]:
    """The answers that do not come from a plain call of the criterion, and what `auto` found."""
    if data.is_matrix:
        needy = [name for name in asked.names if "panel" in CRITERIA[name].parameters]
        return {name: "It needs the panel itself." for name in needy if name != "act"}, None
    if "auto" not in asked.names:
        return {}, None
    spectrum = data.spectrum
    given: dict[str, Any] = {"demeaned": spectrum.demeaned, **asked.options.get("auto", {})}
    if data.X is data.standardized:
        scale = spectrum.N / spectrum.tails[0]
        given["known"] = data.gram, spectrum.eigenvalues * scale
    try:
        diagnosis = diagnose(data.standardized, asked.max_factors, **given)
    except NotApplicableError as error:
        return {"auto": str(error)}, None
    return {"auto": int(diagnosis.n_factors)}, diagnosis


def _curves(names: Iterable[str], data: Prepared, cap: int, options: Options) -> pd.DataFrame:
    curves = {}
    for name in names if data.exact_rank is None else ():
        if curve := CRITERIA[name].curve:
            curves[name] = curve(data.spectrum, cap, **options.get(name, {}))
    return pd.DataFrame(curves, pd.RangeIndex(cap + 1, name="factors"))


def _about_exact_rank(rank: int, cap: int) -> str:
    found = (
        f"The panel has no noise: every series is an exact combination of {plural(rank, 'factor')}"
    )
    if rank > cap:
        return f"{found}, but the count is held at max_factors = {cap}. Raise it or leave it out."
    return (
        f"{found}. That rank is given as every criterion's count. If some series were computed "
        "from the others, remove them."
    )


def _reporting_unit(data: Prepared, record: Record) -> float:
    """What brings the results back to the user's units, if a float can hold their squares."""
    if 1e-140 < data.unit < 1e140:
        return data.unit
    record.steps.append(
        f"Divided the panel by {data.unit:.0e}; variances are in that unit, squared."
    )
    return 1.0
