"""`estimate_breaks`: a user's panel in, its regimes out."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from factorcount.api import checks
from factorcount.api.asking import ask
from factorcount.api.counting import Options, Request, account
from factorcount.api.results import labelled
from factorcount.criteria.auto import auto
from factorcount.errors import InputError, NotApplicableError
from factorcount.preparation.gaps import Missing
from factorcount.preparation.outliers import Outliers
from factorcount.preparation.pipeline import Prepared, Transform
from factorcount.questions import BREAKS
from factorcount.questions.breaks import automatic, search
from factorcount.questions.breaks.breitung_eickmeier import be_lm_gls, be_sup_lm
from factorcount.questions.breaks.chen_dolado_gonzalo import largest, rejected_date
from factorcount.questions.breaks.dating import qml_dates
from factorcount.questions.breaks.regimes import regime_table
from factorcount.questions.breaks.result import BreakEstimate
from factorcount.record import Record
from factorcount.spectrum import Eigenvectors, Floats
from factorcount.standardizing import standardized

_DATES_BY = {"duan_bai_han": qml_dates, "chen_dolado_gonzalo": rejected_date}
_TEST_COLUMNS = ["test", "date", "factors", "statistic", "p_value", "share_rejected"]
_SHORT = 60  # periods, in which a count has clearly less power


def estimate_breaks(
    X: Any,
    *,
    method: str = "auto",
    criteria: str | Iterable[str] | None = None,
    max_factors: int | None = None,
    demean: bool = True,
    standardize: bool = True,
    start: Any = None,
    end: Any = None,
    transform: Transform = "auto",
    missing: Missing | None = None,
    outliers: Outliers = "keep",
    options: Options | None = None,
    seed: int = 0,
) -> BreakEstimate:
    """Date the breaks in a panel's loadings, and count the factors in each regime.

    The arguments are those of `estimate`. `method` gives the dates, and `max_factors` caps the
    components in which they are sought. The regimes are always counted by ``auto``.

    Returns
    -------
    BreakEstimate
        The `dates`, what `changes` at each, the `regimes` with their counts, and published `tests`.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> halves = [rng.normal(size=(100, 3)) @ rng.normal(size=(3, 60)) for _ in range(2)]
    >>> found = estimate_breaks(np.vstack(halves) + rng.normal(size=(200, 60)))
    >>> found.dates, found.changes, found.n_factors, found.regimes["count"].tolist()
    ([99], ['loadings'], 6, [3, 3])
    """
    return ask(BREAKS, _answer, **locals(), ordered=True)


def _answer(data: Prepared, record: Record, asked: Request) -> BreakEstimate:
    if np.iscomplexobj(data.X):
        raise InputError("Breaks are sought in real panels only.")
    Z = data.standardized
    T = len(Z)
    of_Z = Eigenvectors(Z)
    n_factors = auto(Z, asked.max_factors, demeaned=data.spectrum.demeaned, ordered=True)
    F = of_Z.factors(n_factors)
    dated = automatic.date_breaks(Z, F)
    inputs: dict[str, Any] = {
        "spectrum": data.spectrum,
        "eigenvectors": of_Z if data.X is Z else Eigenvectors(data.X),
        "max_factors": asked.cap(data),
    }
    counts, failures = asked.run({"auto": len(dated.of_loadings)}, **inputs)
    if find := _DATES_BY.get(asked.method):
        dates = find(**inputs, **asked.options.get(asked.method, {}))  # type: ignore[operator]
        dated = automatic.classified(Z, F, dates)
    dates = dated.dates
    in_regimes = automatic.regime_counts(Z, dates, asked.max_factors) if dates else [n_factors]

    if (step := search.grid_step(T)) > 1:
        record.steps.append(
            f"Searched a coarser grid, of one period in {step}, since the panel is long. Each date "
            "was then moved to the best period between its neighbours."
        )
    record.warnings += checks.about_the_panel(data, F[:, :0])
    record.warnings += _warnings(dates, T)
    signs = np.where((data.X.T @ F).sum(axis=0) < 0, -1.0, 1.0)
    return BreakEstimate(
        dates=data.periods[[date - 1 for date in dates]].tolist(),
        changes=dated.changes,
        regimes=regime_table(data.periods, dates, in_regimes),
        tests=_tests(of_Z, n_factors, dates, in_regimes, data.periods),
        n_factors=n_factors,
        method=asked.method,
        counts=counts,
        not_applicable=failures,
        max_factors=inputs["max_factors"],
        factors=labelled(F * signs, data.periods),
        loadings=labelled(data.X.T @ F * signs * data.unit / T, data.series),
        **account(record),
    )


def _warnings(dates: list[int], T: int) -> list[str]:
    warnings = []
    if 2 * automatic.SHORTEST[0] > T:
        warnings.append(f"With {T} periods there is no room for two regimes, so auto finds none.")
    if len(dates) == automatic.MOST_DATES:
        warnings.append(f"The search stops at {len(dates)} dates, so there may be more.")
    if dates and (least := min(np.diff([0, *dates, T]))) < _SHORT:
        warnings.append(
            f"The shortest regime has {least} periods. Faint factors are missed in so few, so a "
            "lower count there need not mean fewer factors."
        )
    return warnings


def _tests(
    of_Z: Eigenvectors, n_factors: int, dates: list[int], counts: list[int], periods: pd.Index
) -> pd.DataFrame:
    """Chen, Dolado and Gonzalo's needs the whole sample's count, and the others the regimes'."""
    Z: Floats = of_Z.panel
    rows: list[dict[str, Any]] = []
    with suppress(NotApplicableError):
        found = largest(of_Z.factors(n_factors), "lm")
        figures = {"statistic": found.statistic, "p_value": found.p_value}
        date = periods[found.date - 1]
        rows.append({"test": "cdg_sup_lm", "date": date, "factors": n_factors} | figures)
    if fitted := max(counts):
        with suppress(NotApplicableError):
            rows.append({"test": "be_sup_lm", "factors": fitted} | be_sup_lm(of_Z, fitted))
    edges = [0, *dates, len(Z)]
    for j, date in enumerate(dates):
        if fitted := max(counts[j : j + 2]):
            both = Eigenvectors(standardized(Z[edges[j] : edges[j + 2]])[0])
            at = (date - edges[j]) / len(both.panel)
            about = {"test": "be_lm_gls", "date": periods[date - 1], "factors": fitted}
            with suppress(NotApplicableError):
                rows.append(about | be_lm_gls(both, fitted, at))
    table = pd.DataFrame(rows, columns=_TEST_COLUMNS)
    return table.assign(date=pd.Series([row.get("date") for row in rows], dtype=object))
