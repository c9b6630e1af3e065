"""What the entry points return: plain data that can show itself."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from factorcount.criteria import CRITERIA
from factorcount.dynamic import SHOCK_CRITERIA, TREND_CRITERIA
from factorcount.presentation import notebook, report, text
from factorcount.presentation.results import Counted, Factors, Shocks, Trends
from factorcount.presentation.spreadsheet import save_tables
from factorcount.registry import Registry

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Where = str | os.PathLike[str] | None


class _Shown(Counted):
    _criteria: ClassVar[Registry]

    def plot(self, path: Where = None) -> Figure:
        """Draw the evidence behind the count.

        With `path` the figure is saved there, in the format of its extension. Without, it is a
        pyplot figure: a notebook shows it, and ``plt.show()`` does elsewhere.
        """
        from factorcount.presentation import figures

        return figures.shown(lambda figure: figures.draw(figure, self), path)

    def to_html(self, path: Where = None, *, command: str = "") -> str:
        """A self-contained page, also written to `path`. `command` is shown as what made it."""
        from factorcount.presentation import figures

        picture = figures.as_png(lambda figure: figures.draw(figure, self))
        return written(report.as_page(self, picture, self._criteria, command), path)

    def to_latex(self, path: Where = None) -> str:
        """Tables for \\input, which need no package; also written to `path`."""
        return written(report.as_latex(self), path)

    def __repr__(self) -> str:
        return text.as_text(self)

    def _repr_html_(self) -> str:
        return notebook.as_html(self)


def written(content: str, path: Where) -> str:
    if path is not None:
        Path(path).write_text(content, encoding="utf-8")
    return content


class FactorEstimate(_Shown, Factors):
    """The number of factors in a panel, with the evidence and what was done to the data."""

    _criteria = CRITERIA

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


class ShockEstimate(_Shown, Shocks):
    """The number of shocks that drive a panel, with the evidence."""

    _criteria = SHOCK_CRITERIA


class TrendEstimate(_Shown, Trends):
    """The number of common trends in a panel in levels, with the evidence."""

    _criteria = TREND_CRITERIA
