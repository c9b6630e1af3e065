"""What the entry points return: plain data that can show itself."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

import pandas as pd

from factorcount.presentation import notebook, report, text
from factorcount.presentation.results import Counted
from factorcount.presentation.summary import Details, Summary, extent, summarise
from factorcount.questions.question import Question
from factorcount.spectrum import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Where = str | os.PathLike[str] | None


class Shown(Counted):
    """A result that can show itself. Its question's folder says what it shows."""

    _question: ClassVar[Question]

    def _details(self) -> Details:
        raise NotImplementedError

    def _draw(self, figure: Figure) -> None:
        raise NotImplementedError

    @property
    def _summary(self) -> Summary:
        return summarise(self, self._details())

    def _paint(self, figure: Figure) -> None:
        title = f"{self._summary.headline}: {extent(self)}"
        figure.suptitle(title, fontweight="bold", parse_math=False, wrap=True)
        self._draw(figure)
        for axes in figure.axes:
            axes.spines[["top", "right"]].set_visible(False)

    def plot(self, path: Where = None) -> Figure:
        """Draw the evidence behind the count.

        With `path` the figure is saved there, in the format of its extension. Without, it is a
        pyplot figure: a notebook shows it, and ``plt.show()`` does elsewhere.
        """
        from factorcount.presentation import figures

        return figures.shown(self._paint, path)

    def to_html(self, path: Where = None, *, command: str = "") -> str:
        """A self-contained page, also written to `path`. `command` is shown as what made it."""
        from factorcount.presentation import figures

        picture = figures.as_png(self._paint)
        page = report.as_page(self, self._summary, picture, self._question.criteria, command)
        return written(page, path)

    def to_latex(self, path: Where = None) -> str:
        """Tables for \\input, which need no package; also written to `path`."""
        return written(report.as_latex(self, self._summary), path)

    def to_text(self, *, warnings: bool = True) -> str:
        """What `print` shows."""
        return text.as_text(self._summary, self.warnings if warnings else ())

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        return notebook.as_html(self._summary, self.warnings)


def labelled(columns: Floats, index: pd.Index) -> pd.DataFrame:
    """A table whose columns are F1, F2, ..."""
    names = [f"F{j + 1}" for j in range(columns.shape[1])]
    return pd.DataFrame(columns, index.copy(), pd.Index(names))


def written(content: str, path: Where) -> str:
    if path is not None:
        Path(path).write_text(content, encoding="utf-8")
    return content
