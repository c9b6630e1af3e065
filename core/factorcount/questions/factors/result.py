"""What `estimate` returns, and what it says of itself."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from factorcount.api.results import Shown
from factorcount.cells.dates import show
from factorcount.presentation.document import Table
from factorcount.presentation.results import Factors
from factorcount.presentation.spreadsheet import save_tables
from factorcount.presentation.summary import Details, plausible_counts
from factorcount.questions import FACTORS
from factorcount.questions.breaks.regimes import in_words
from factorcount.words import plural, shorten

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_COMPONENTS = 14
_MOST_COUNTS = 5
_MOVED = 3  # series that are named for each component


class FactorEstimate(Shown, Factors):
    """The number of factors in a panel, with the evidence and what was done to the data."""

    _question = FACTORS

    def save(self, folder: str | os.PathLike[str], *, origin: str = "") -> list[Path]:
        """Write factors.csv, loadings.csv and residuals.csv, and return their paths.

        scaling.csv goes beside them, with each series' mean and scale.

        Of a covariance matrix only the loadings are known. What was saved there before is removed,
        unless it has the same `origin`, a name for the panel. A file of yours is never replaced.
        """
        tables = {"loadings.csv": self.loadings}
        if self.panel is not None:
            tables = {"factors.csv": self.factors, **tables, "residuals.csv": self.residuals}
        beside = {} if self.scaling is None else {"scaling.csv": self.scaling}
        return save_tables(Path(folder), tables | beside, origin)[: len(tables)]

    def _details(self) -> Details:
        lead, findings = _findings(self)
        if len(self.regimes) > 1:
            lead = (
                f"{in_words(self.n_factors, self.regimes)} A break in the loadings adds factors "
                "that are not there at any one time; see `factorcount breaks` (estimate_breaks). "
                f"{lead}"
            )
        facts = []
        if self.diagnosis and self.plausible:
            may_be_more = self.method == "auto" and self.diagnosis.may_be_more
            facts = plausible_counts(self, self.plausible, may_be_more)
            if facts:
                facts.append(("Probabilities", _probabilities(self.diagnosis.probabilities)))
        facts.append(("Variance explained", f"{self.variance_explained:.1%}"))
        facts.append(("Noise variance", f"{self.noise_variance:.4g}"))
        answer = plural(self.n_factors, "factor")
        return Details(answer, facts, lead, _components(self), {"What auto found": findings})

    def _draw(self, figure: Figure) -> None:
        from factorcount.questions.factors import scree

        scree.draw(figure, self)


def _probabilities(by_count: tuple[float, ...]) -> str:
    """Those of the most probable counts. None is shown as certain, since the fit has its limits."""
    counts = sorted(range(len(by_count)), key=lambda k: -by_count[k])[:_MOST_COUNTS]
    shown = [k for k in sorted(counts) if by_count[k] >= 0.005]
    parts = (f"{k}: {by_count[k]:.0%}".replace("100%", "over 99%") for k in shown)
    return f"{', '.join(parts)} (calibrated on our test panels)"


def _findings(result: Factors) -> tuple[str, list[str]]:
    """The sentences on the factors, which lead if the count is that of auto, and the others."""
    if result.diagnosis is None:
        return "", []
    findings = list(result.diagnosis.findings)
    if result.method != "auto":
        return "", findings
    on_factors = 2 if result.diagnosis.plausible[1] else 1
    return " ".join(findings[:on_factors]), findings[on_factors:]


def verdict(result: Factors, component: int) -> str:
    """Whether a component, numbered from 1, is a factor."""
    if result.diagnosis is None or result.method != "auto":
        return "factor" if component <= result.n_factors else "noise"
    low, high = result.diagnosis.plausible
    if low < component <= high:
        return "doubtful, " + ("counted" if component <= result.n_factors else "left out")
    if component <= low:
        return "clear"
    if component <= result.n_factors + result.diagnosis.n_groups:
        return "groups"
    return "too small" if component <= result.diagnosis.n_significant else "noise"


def _components(result: Factors) -> Table:
    """The factors and the next components; of many factors, the first and the last."""
    shares = result.variance_shares
    rows = []
    for j, (_, explained) in enumerate(result.explained.items()):
        top = explained.dropna().nlargest(_MOVED)
        moved = ", ".join(f"{shorten(str(name), 16)} {share:.0%}" for name, share in top.items())
        if periods := result.few_periods.get(f"F{j + 1}"):
            moved = f"Mostly {', '.join(map(show, periods))}; {moved}"
        word = verdict(result, j + 1)
        eigenvalue = f"{result.eigenvalues[j]:#.4g}".rstrip(".")
        numbers = [eigenvalue, f"{shares[j]:.1%}", f"{shares[: j + 1].sum():.1%}"]
        rows.append([str(j + 1), word, "" if word == "noise" else moved, *numbers])
    if len(rows) > _MOST_COMPONENTS:
        rows[8:-5] = [["...", "", "", "", "", ""]]
    header = [
        "Component",
        "Verdict",
        "Series it explains most",
        "Eigenvalue",
        "Share",
        "Cumulative",
    ]
    return Table(header, rows, "Principal components of the prepared panel", text_columns=3)
