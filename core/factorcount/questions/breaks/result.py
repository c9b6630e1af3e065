"""What `estimate_breaks` returns, and what it says of itself."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from factorcount.api.results import Shown
from factorcount.cells.dates import show
from factorcount.presentation.document import Table
from factorcount.presentation.results import regimes_as_plain
from factorcount.presentation.summary import Details
from factorcount.questions import BREAKS
from factorcount.questions.breaks.automatic import LOADINGS, VARIANCE
from factorcount.questions.breaks.regimes import in_words
from factorcount.words import plural

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CHANGES = {LOADINGS: "the loadings", VARIANCE: "only the factors' variance"}
_ON_THE_TESTS = (
    "Without a break about 5% of the series reject. be_lm_gls takes its date as known, so at a "
    "date that was searched for it rejects more often."
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BreakEstimate(Shown):
    """A panel's regimes. `n_factors`, `factors` and `loadings` are those of the whole sample.

    Attributes
    ----------
    dates : list
        The last period of each regime but the last. For an array, its row from 0.
    changes : list of str
        For each date, "loadings", or "variance" if only the factors' variance changes.
    regimes : DataFrame
        Each one's ``start``, ``end`` and ``count``.
    tests : DataFrame
        The published tests, each with the number of ``factors`` that it was given. It has a
        ``p_value``, or is of each series and has the ``share_rejected`` at 5%.
    counts : dict
        The number of breaks by each criterion.
    """

    dates: list[Hashable]
    changes: list[str]
    regimes: pd.DataFrame
    tests: pd.DataFrame

    _question = BREAKS

    @property
    def n_breaks(self) -> int:
        """The number of dates at which the loadings change."""
        return self.changes.count(LOADINGS)

    def to_dict(self) -> dict[str, Any]:
        tests = self.tests.assign(
            date=[date if date is None else show(date) for date in self.tests["date"]]
        )
        of_breaks = {
            "n_breaks": self.n_breaks,
            "dates": list(map(show, self.dates)),
            "changes": list(self.changes),
            "regimes": regimes_as_plain(self.regimes),
            "tests": tests.astype(object).where(tests.notna(), None).to_dict("records"),
        }
        return of_breaks | super().to_dict()

    def _details(self) -> Details:
        answer = f"{plural(self.n_breaks, 'break')} in the loadings"
        if self.dates:
            lead = f"The factors number {in_words(self.n_factors, self.regimes)}"
        else:
            lead = f"No date was found, and the panel has {plural(self.n_factors, 'factor')}."
        if others := len(self.dates) - self.n_breaks:
            lead += f" At {plural(others, 'date')} only the factors' variance changes."
        tables = [self._regimes_table(), *([self._tests_table()] if len(self.tests) else [])]
        return Details(answer, [], lead, tables=tables)

    def _regimes_table(self) -> Table:
        changes = [*(_CHANGES[change] for change in self.changes), ""]
        columns = *(self.regimes[name] for name in ("start", "end", "count")), changes
        rows = [
            [show(start), show(end), change, str(count)]
            for start, end, count, change in zip(*columns, strict=True)
        ]
        return Table(["From", "To", "What then changes", "Factors"], rows, "Regimes", 3)

    def _tests_table(self) -> Table:
        rows = []
        for test in self.tests.to_dict("records"):
            if np.isnan(test["p_value"]):
                finding = f"{test['share_rejected']:.0%} of the series reject"
            else:
                finding = "p < 0.001" if test["p_value"] < 0.001 else f"p = {test['p_value']:.3f}"
            date = "any" if test["date"] is None else show(test["date"])
            rows.append([test["test"], date, finding, str(test["factors"])])
        header = ["Test", "Date", "Finding", "Factors given"]
        return Table(header, rows, "Published tests", 3, notes=[_ON_THE_TESTS])

    def _draw(self, figure: Figure) -> None:
        from factorcount.questions.breaks import plot

        plot.draw(figure, self)
