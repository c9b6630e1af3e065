"""`estimate_shocks` and `estimate_trends`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from factorcount.api import checks
from factorcount.api.counting import Options, Request, account, request
from factorcount.api.extraction import labelled
from factorcount.api.intake import Preparation, prepare, within_memory
from factorcount.api.results import ShockEstimate, TrendEstimate
from factorcount.dynamic import SHOCK_CRITERIA, TREND_CRITERIA, Density
from factorcount.dynamic.density import Band, check_band
from factorcount.dynamic.shocks.automatic import fit_shocks
from factorcount.dynamic.trends.automatic import fit_trends
from factorcount.errors import NotApplicableError
from factorcount.preparation.components import principal_components
from factorcount.preparation.gaps import Missing
from factorcount.preparation.levels import in_levels
from factorcount.preparation.outliers import Outliers
from factorcount.preparation.pipeline import Prepared, Transform
from factorcount.reading.record import Record
from factorcount.spectrum import Spectrum
from factorcount.words import plural

Fit = TypeVar("Fit")

_SHOWN = 12  # dynamic eigenvalues


def estimate_shocks(
    X: Any,
    *,
    method: str = "auto",
    criteria: str | Iterable[str] | None = None,
    band: Band = None,
    max_factors: int | None = None,
    demean: bool = True,
    standardize: bool = True,
    start: Any = None,
    end: Any = None,
    transform: Transform = "none",
    missing: Missing | None = None,
    outliers: Outliers = "keep",
    options: Options | None = None,
    seed: int = 0,
) -> ShockEstimate:
    """Count the shocks that drive a stationary panel, however many lags each acts with.

    The arguments are those of `estimate`. Every criterion demeans and standardises for itself.

    Parameters
    ----------
    band : (float, float), optional
        The frequencies, in radians, on which ``der``, ``dgr`` and ``ddr`` count. A cycle of p
        periods has the frequency 2 pi / p.

    Returns
    -------
    ShockEstimate
        The count as `n_shocks`, its `plausible` range, and the number of static `n_factors`.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> u = rng.normal(size=201)
    >>> lags = np.column_stack([u[1:], u[:-1]])
    >>> result = estimate_shocks(lags @ rng.normal(size=(2, 50)) + rng.normal(size=(200, 50)))
    >>> result.n_shocks, result.n_factors
    (1, 2)
    """
    how = Preparation(
        demean=demean,
        standardize=standardize,
        start=start,
        end=end,
        transform=transform,
        missing=missing,
        outliers=outliers,
        seed=seed,
        ordered=True,
    )
    band = check_band(band)
    asked = request(SHOCK_CRITERIA, method, criteria, options, max_factors, seed)
    with within_memory(X):
        data, record = prepare(X, how)
        fit = _fitted(fit_shocks, data, "shocks")
        density = Density(data.X)
        found = _counts(asked, fit.n_shocks, data, record, density=density, band=band)
        F, loadings = principal_components(
            data.X, data.gram, data.spectrum.eigenvalues, fit.n_factors
        )
        dynamic = density.eigenvalues[:, : max(_SHOWN, fit.n_shocks + 4)]
    if band and "band" not in SHOCK_CRITERIA[method].options:
        record.warnings.append(f"The band applies to der, dgr and ddr alone, and not to {method}.")
    record.warnings += checks.about_the_panel(data, F[:, :0])
    if fit.n_shocks > fit.n_factors:
        record.warnings.append(
            f"auto finds more shocks ({fit.n_shocks}) than static factors ({fit.n_factors}). "
            "Shocks that reach the series with various delays do this: each delay makes a static "
            "factor that is too faint to count."
        )
    return ShockEstimate(
        n_shocks=found["counts"][method],
        n_factors=fit.n_factors,
        plausible=_plausible(fit.plausible, asked, found),
        band=band,
        dynamic_eigenvalues=pd.DataFrame(
            dynamic, pd.Index(density.frequencies, name="frequency"), range(1, dynamic.shape[1] + 1)
        ),
        factors=labelled(F, data.periods),
        loadings=labelled(loadings * data.unit, data.series),
        **found,
        **account(record),
    )


def estimate_trends(
    X: Any,
    *,
    method: str = "auto",
    criteria: str | Iterable[str] | None = None,
    max_factors: int | None = None,
    demean: bool = True,
    standardize: bool = True,
    start: Any = None,
    end: Any = None,
    transform: Transform = "none",
    missing: Missing | None = None,
    outliers: Outliers = "keep",
    options: Options | None = None,
    seed: int = 0,
) -> TrendEstimate:
    """Count the common stochastic trends of a panel in levels.

    The arguments are those of `estimate`, but `standardize` divides each series by the standard
    deviation of its changes: that of its level depends on its trends. Series that `read_panel`
    has differenced by a FRED file's codes are summed up again.

    Returns
    -------
    TrendEstimate
        The count as `n_trends`, its `plausible` range, and the `trends` themselves.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> walks = rng.normal(size=(200, 2)).cumsum(axis=0)
    >>> estimate_trends(walks @ rng.normal(size=(2, 40)) + rng.normal(size=(200, 40))).n_trends
    2
    """
    how = Preparation(
        demean=demean,
        standardize=standardize,
        start=start,
        end=end,
        transform=transform,
        missing=missing,
        outliers=outliers,
        seed=seed,
        ordered=True,
    )
    asked = request(TREND_CRITERIA, method, criteria, options, max_factors, seed)
    with within_memory(X):
        data, record = prepare(in_levels(X) if transform == "none" else X, how)
        fit = _fitted(fit_trends, data, "trends")
        if standardize:
            sd = np.diff(data.X, axis=0).std(axis=0, ddof=1)
            levels = data.X / np.where(sd > 1e-9 * sd.max(), sd, np.inf)
            data = replace(
                data, X=levels, spectrum=Spectrum.from_panel(levels, demean=bool(demean))
            )
            record.steps.append("Scaled each series so that its changes have variance 1.")
        found = _counts(asked, fit.n_trends, data, record)
    loadings = np.linalg.lstsq(np.diff(fit.factors, axis=0), np.diff(data.X, axis=0))[0].T
    signs = np.where(loadings.sum(axis=0) < 0, -1.0, 1.0)
    record.warnings += checks.about_levels(data, fit.factors @ loadings.T, fit.n_trends)
    if fit.persistent > fit.n_trends:
        record.warnings.append(
            f"{fit.persistent} factors wander like trends, but auto finds only "
            f"{plural(fit.n_shocks, 'shock')} in the changes, and each trend needs its own. The "
            "count is held to that, and the plausible range has both."
        )
    return TrendEstimate(
        n_trends=found["counts"][method],
        n_factors=len(signs),
        plausible=_plausible(fit.plausible, asked, found),
        factors=labelled(fit.factors * signs, data.periods),
        loadings=labelled(loadings * signs * data.unit, data.series),
        **found,
        **account(record),
    )


def _fitted(fit: Callable[[Any], Fit], data: Prepared, what: str) -> Fit:
    try:
        return fit(data.X)
    except NotApplicableError as error:
        raise NotApplicableError(f"The {what} of this panel cannot be counted. {error}") from None


def _counts(
    asked: Request, ours: int, data: Prepared, record: Record, **inputs: Any
) -> dict[str, Any]:
    """The fields of a result that hold the criteria's answers. `ours` is that of `auto`."""
    cap = asked.cap(data)
    capped = asked.max_factors is not None
    known = {"auto": min(ours, cap) if capped else ours}
    counts, failures = asked.run(
        known, panel=data.X, spectrum=data.spectrum, max_factors=cap, **inputs
    )
    capped = capped or asked.method != "auto"
    record.warnings += checks.about_the_cap(counts, asked.method, cap, data, capped)
    if ours > cap:
        record.warnings.append(
            f"auto finds {ours}, more than max_factors = {cap}, so the other criteria may give any "
            "smaller count. Raise --max-factors (max_factors=)."
        )
    return {
        "method": asked.method,
        "counts": counts,
        "not_applicable": failures,
        "max_factors": cap,
    }


def _plausible(ours: tuple[int, int], asked: Request, found: dict[str, Any]) -> tuple[int, int]:
    """The range of `auto`, widened to hold the method's count."""
    count = found["counts"][asked.method]
    cap = asked.max_factors
    low, high = min(ours[0], count), max(ours[1], count)
    return low, high if cap is None else min(high, cap)
