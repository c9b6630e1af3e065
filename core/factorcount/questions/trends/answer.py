"""`estimate_trends`, and its result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from factorcount.api import checks
from factorcount.api.asking import ask
from factorcount.api.counting import Options, Request, account
from factorcount.api.results import Shown, labelled
from factorcount.dynamic.trends.automatic import fit_trends
from factorcount.preparation.gaps import Missing
from factorcount.preparation.outliers import Outliers
from factorcount.preparation.pipeline import Prepared, Transform
from factorcount.presentation.results import Trends
from factorcount.presentation.summary import Details, plausible_counts
from factorcount.questions import TRENDS
from factorcount.record import Record
from factorcount.spectrum import Spectrum
from factorcount.words import plural

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class TrendEstimate(Shown, Trends):
    """The number of common trends in a panel in levels, with the evidence."""

    _question = TRENDS

    def _details(self) -> Details:
        facts = plausible_counts(self, self.plausible)
        facts.append(("Factors in changes", str(self.n_factors)))
        return Details(plural(self.n_trends, "common trend"), facts)

    def _draw(self, figure: Figure) -> None:
        from factorcount.presentation import dynamics

        axes = figure.subplots()
        periods = dynamics.on_an_axis(self.factors.index)
        dynamics.lines(axes, periods, self.factors, self.n_trends, "Trend", "Stationary factors")
        if self.factors.empty:
            axes.text(0.5, 0.5, "No common factor was found", transform=axes.transAxes, ha="center")
        axes.set(xlabel="Period", ylabel="Level, in standard deviations of its changes")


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
    return ask(TRENDS, _answer, **locals(), ordered=True, by_changes=standardize)


def _answer(data: Prepared, record: Record, asked: Request, by_changes: bool) -> TrendEstimate:
    fit = fit_trends(data.X)
    if by_changes:
        sd = np.diff(data.X, axis=0).std(axis=0, ddof=1)
        levels = data.X / np.where(sd > 1e-9 * sd.max(), sd, np.inf)
        spectrum = Spectrum.from_panel(levels, demean=data.spectrum.demeaned)
        data = replace(data, X=levels, spectrum=spectrum)
        record.steps.append("Scaled each series so that its changes have variance 1.")
    fields = asked.beside_auto(fit.n_trends, fit.plausible, data, record)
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
        n_trends=fields["counts"][asked.method],
        n_factors=len(signs),
        factors=labelled(fit.factors * signs, data.periods),
        loadings=labelled(loadings * signs * data.unit, data.series),
        **fields,
        **account(record),
    )
