"""`estimate_shocks`, and its result."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from factorcount.api import checks
from factorcount.api.asking import ask
from factorcount.api.counting import Options, Request, account
from factorcount.api.results import Shown, labelled
from factorcount.dynamic import Density
from factorcount.dynamic.density import Band, check_band
from factorcount.dynamic.shocks.automatic import fit_shocks
from factorcount.preparation.components import principal_components
from factorcount.preparation.gaps import Missing
from factorcount.preparation.outliers import Outliers
from factorcount.preparation.pipeline import Prepared, Transform
from factorcount.presentation.results import Shocks
from factorcount.presentation.summary import Details, plausible_counts
from factorcount.questions import SHOCKS
from factorcount.record import Record
from factorcount.words import plural

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN = 12  # dynamic eigenvalues


class ShockEstimate(Shown, Shocks):
    """The number of shocks that drive a panel, with the evidence."""

    _question = SHOCKS

    def _details(self) -> Details:
        facts = [*plausible_counts(self, self.plausible), ("Static factors", str(self.n_factors))]
        return Details(plural(self.n_shocks, "shock"), facts)

    def _draw(self, figure: Figure) -> None:
        from factorcount.presentation import dynamics

        axes = figure.subplots()
        table = self.dynamic_eigenvalues.iloc[:, : self.n_shocks + 4] * 100 / self.N
        dynamics.lines(axes, table.index, table, self.n_shocks, "Shock", "The next eigenvalues")
        if self.band:
            axes.axvspan(*self.band, color=dynamics.OTHER, alpha=0.15, linewidth=0)
        pi = "\N{GREEK SMALL LETTER PI}"
        ticks = {
            0: "0",
            1 / 16: f"{pi}/16\n32",
            1 / 4: f"{pi}/4\n8",
            1 / 2: f"{pi}/2\n4",
            1: f"{pi}\n2",
        }
        axes.set_xticks(np.pi * np.array(list(ticks)), ticks.values())
        axes.set(
            xlabel="Frequency, and the cycle's length in periods", xlim=(0, np.pi), yscale="log"
        )
        axes.set_ylabel("Dynamic eigenvalue (% of the panel's variance)")
        axes.yaxis.set_major_formatter("{x:g}")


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
    transform: Transform = "auto",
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
    band = check_band(band)
    return ask(SHOCKS, _answer, **locals(), ordered=True)


def _answer(data: Prepared, record: Record, asked: Request, band: Band) -> ShockEstimate:
    fit = fit_shocks(data.X)
    density = Density(data.X)
    fields = asked.beside_auto(
        fit.n_shocks, fit.plausible, data, record, density=density, band=band
    )
    F, loadings = principal_components(data.X, data.gram, data.spectrum.eigenvalues, fit.n_factors)
    dynamic = density.eigenvalues[:, : max(_SHOWN, fit.n_shocks + 4)]
    if band and "band" not in SHOCKS.criteria[asked.method].options:
        record.warnings.append(
            f"The band applies to der, dgr and ddr alone, and not to {asked.method}."
        )
    record.warnings += checks.about_the_panel(data, F[:, :0])
    if fit.n_shocks > fit.n_factors:
        record.warnings.append(
            f"auto finds more shocks ({fit.n_shocks}) than static factors ({fit.n_factors}). "
            "Shocks that reach the series with various delays do this: each delay makes a static "
            "factor that is too faint to count."
        )
    return ShockEstimate(
        n_shocks=fields["counts"][asked.method],
        n_factors=fit.n_factors,
        band=band,
        dynamic_eigenvalues=pd.DataFrame(
            dynamic, pd.Index(density.frequencies, name="frequency"), range(1, dynamic.shape[1] + 1)
        ),
        factors=labelled(F, data.periods),
        loadings=labelled(loadings * data.unit, data.series),
        **fields,
        **account(record),
    )
