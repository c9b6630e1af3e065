"""`estimate`: a user's panel in, the number of factors out."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, get_args

import numpy as np
import pandas as pd

from factorcount.api import checks
from factorcount.api.results import FactorEstimate
from factorcount.criteria import CRITERIA
from factorcount.criteria.auto import Diagnosis, diagnose
from factorcount.errors import InputError, NotApplicableError, unknown
from factorcount.limits import default_max_factors
from factorcount.noise import adaptive
from factorcount.preparation.complex_valued import decompose_complex
from factorcount.preparation.components import principal_components
from factorcount.preparation.gaps import Missing
from factorcount.preparation.pipeline import Prepared, Transform, decompose, select
from factorcount.reading.record import Record, plural
from factorcount.reading.tabular.convert import as_complex, as_panel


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
    options: Mapping[str, Mapping[str, Any]] | None = None,
    seed: int = 0,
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

    Raises
    ------
    InputError
        If the panel or an argument cannot be used.
    """
    options = {} if options is None else options
    names = _criteria_to_run(method, criteria, options)
    _check_arguments(max_factors, seed, transform, missing, demean=demean, standardize=standardize)
    if (panel := as_complex(X)) is None:
        panel, record = as_panel(X)
        panel = select(panel, start, end, transform, missing, record)
        data = decompose(panel, bool(demean), bool(standardize), seed, record)
    elif start is None and end is None and transform == "none" and missing is None:
        data = decompose_complex(panel, bool(demean), bool(standardize), record := Record())
    else:
        raise InputError("start, end, transform and missing do not apply to a complex panel.")
    cap = _cap(data, max_factors)

    if data.exact_rank is None:
        counts, failures, diagnosis = _run(names, data, cap, max_factors, options, seed)
        if method in failures:
            raise NotApplicableError(
                f"{method} cannot be used on this panel. {failures[method]} "
                "Choose another with --method (method=)."
            )
        capped = method != "auto" or max_factors is not None
        record.warnings += checks.about_the_cap(
            counts, method, cap, data.spectrum.size, capped=capped
        )
    else:
        counts, failures, diagnosis = dict.fromkeys(names, min(data.exact_rank, cap)), {}, None
        record.warnings.append(_about_exact_rank(data.exact_rank, cap))
    record.warnings += checks.about_the_panel(data)
    if diagnosis is not None and method == "auto":
        record.warnings += diagnosis.warnings

    k, l = counts[method], data.spectrum.eigenvalues
    unit = _reporting_unit(data, record)
    factors, loadings = principal_components(data.X, data.gram, l, k)
    labels = pd.Index([f"F{j + 1}" for j in range(k)])
    eigenvalues = l * unit**2
    eigenvalues.flags.writeable = False
    return FactorEstimate(
        n_factors=k,
        method=method,
        counts=counts,
        not_applicable=failures,
        max_factors=cap,
        diagnosis=diagnosis,
        noise_variance=float(adaptive(data.spectrum, k)) * unit**2,
        eigenvalues=eigenvalues,
        factors=pd.DataFrame(factors, data.periods.copy(), labels),
        loadings=pd.DataFrame(loadings * unit, data.series.copy(), labels),
        curves=_curves(counts, data, cap, options),
        steps=tuple(record.steps),
        dropped=record.dropped,
        warnings=tuple(record.warnings),
    )


def _criteria_to_run(
    method: str, criteria: str | Iterable[str] | None, options: Mapping[str, Mapping[str, Any]]
) -> list[str]:
    if not isinstance(options, Mapping) or not all(
        isinstance(o, Mapping) for o in options.values()
    ):
        raise InputError("options must map criteria to their options: {'kn': {'level': 0.01}}.")
    if criteria is None:
        asked = [name for name, c in CRITERIA.items() if not c.slow]
    else:
        many = isinstance(criteria, Iterable) and not isinstance(criteria, str)
        asked = list(criteria) if many else [str(criteria)]
        asked = list(CRITERIA) if asked == ["all"] else asked
    for name in [method, *asked, *options]:
        if not isinstance(name, str) or name not in CRITERIA:
            raise unknown("method" if name is method else "criterion", name, CRITERIA)
    for name, given in options.items():
        known = CRITERIA[name].options
        if name != method and name not in asked:
            raise InputError(f"options are given for {name}, which is not among the criteria run.")
        if given and not known:
            raise InputError(f"{name} has no options.")
        for option in set(given) - known:
            raise unknown(f"option of {name}", option, known)
    return [name for name in CRITERIA if name == method or name in asked]


def _check_arguments(
    max_factors: Any, seed: Any, transform: Any, missing: Any, **switches: Any
) -> None:
    for name, value in {
        "max_factors": 0 if max_factors is None else max_factors,
        "seed": seed,
    }.items():
        if isinstance(value, bool) or not isinstance(value, Integral) or value < 0:
            raise InputError(f"{name} must be a whole number, 0 or more; got {value!r}.")
    for name, value in switches.items():
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"{name} must be True or False; got {value!r}.")
    if transform not in get_args(Transform):
        raise unknown("transform", transform, get_args(Transform))
    if missing is not None and missing not in get_args(Missing):
        raise unknown("rule for missing values", missing, get_args(Missing))


def _cap(data: Prepared, max_factors: int | None) -> int:
    spectrum = data.spectrum
    if max_factors is None:
        return max(default_max_factors(spectrum.size), data.exact_rank or 0)
    if max_factors >= spectrum.size:
        raise InputError(
            f"max_factors={max_factors} is too large for a panel of {spectrum.T} periods and "
            f"{spectrum.N} series: it can be at most {spectrum.size - 1}. Lower it or omit it."
        )
    return int(max_factors)


def _run(
    names: list[str],
    data: Prepared,
    cap: int,
    max_factors: int | None,
    options: Mapping[str, Mapping[str, Any]],
    seed: int,
) -> tuple[dict[str, int], dict[str, str], Diagnosis | None]:
    """Each criterion's count, or else why it does not apply; and what `auto` found."""
    counts, failures, diagnosis = {}, {}, None
    for name in names:
        try:
            if name == "auto":
                given = {"demeaned": data.spectrum.demeaned, **options.get(name, {})}
                diagnosis = diagnose(data.standardized, max_factors, **given)
                counts[name] = int(diagnosis.n_factors)
            else:
                # A generator each, so that no count depends on which others are run.
                inputs = {"panel": data.X, "max_factors": cap, "rng": np.random.default_rng(seed)}
                count = CRITERIA[name](spectrum=data.spectrum, **inputs, **options.get(name, {}))
                counts[name] = int(count)
        except NotApplicableError as error:
            failures[name] = str(error)
    return counts, failures, diagnosis


def _curves(
    names: Iterable[str], data: Prepared, cap: int, options: Mapping[str, Mapping[str, Any]]
) -> pd.DataFrame:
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
