"""`rolling`: the count in a window that moves through time."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from factorcount.api.counting import Options, Request, request
from factorcount.api.intake import Preparation, prepare_panel, within_memory
from factorcount.api.results import Where, written
from factorcount.cells.dates import show
from factorcount.criteria import CRITERIA
from factorcount.criteria.options import check_whole
from factorcount.errors import InputError, PanelWarning
from factorcount.preparation.gaps import Missing
from factorcount.preparation.outliers import Outliers
from factorcount.preparation.pipeline import Transform, transformed_window
from factorcount.presentation import report
from factorcount.questions.factors.counts import count_by_criteria
from factorcount.reading.objects import as_panel
from factorcount.record import Record
from factorcount.words import plural

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMNS = ["count", "least", "greatest"]


class RollingCounts(pd.DataFrame):
    """A DataFrame by window end, with the columns ``count``, ``least`` and ``greatest``."""

    def __repr__(self) -> str:
        return "\n".join([*self._transformed(), super().__repr__()])

    def _transformed(self) -> list[str]:
        return [self.attrs["transformed"]] if "transformed" in self.attrs else []

    def plot(self, path: Where = None) -> Figure:
        """Draw the count and its range over time. With `path` the figure is saved there."""
        from factorcount.presentation import figures

        return figures.shown(lambda figure: figures.rolling(figure, self), path)

    def to_page(self, path: Where = None, *, command: str = "", notes: Sequence[str] = ()) -> str:
        """A self-contained HTML page, also written to `path`. `notes` are shown as warnings."""
        from factorcount.presentation import figures

        picture = figures.as_png(lambda figure: figures.rolling(figure, self))
        notes = [*self._transformed(), *notes]
        return written(report.rolling_page(self, picture, notes, command), path)


def rolling(
    X: Any,
    window: int,
    step: int = 1,
    *,
    method: str = "auto",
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
) -> RollingCounts:
    """Count the factors in each window of a panel, to see how steady the count is.

    Each window is prepared by itself, so a series that starts late joins the later windows. The
    transform is chosen once, for them all. The keyword arguments are those of `estimate`.

    Parameters
    ----------
    X : (T, N) array or DataFrame
    window : int
        The number of periods in a window.
    step : int
        The number of periods from one window to the next.

    Returns
    -------
    DataFrame
        By each window's last period: its ``count``, and the ``least`` and ``greatest`` plausible
        counts. Only ``auto`` has a range; with another method both are the count. A window that
        cannot be counted has gaps, and brings a `PanelWarning`. Its ``plot()`` draws all three.

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> F = rng.normal(size=(200, 2))
    >>> F[:100, 1] = 0  # a second factor appears half way
    >>> X = F @ rng.normal(size=(2, 40)) + rng.normal(size=(200, 40))
    >>> rolling(X, window=50, step=50)["count"].tolist()
    [1, 1, 2, 2]
    """
    check_whole("window", window, least=4)
    check_whole("step", step, least=1)
    asked = request(CRITERIA, method, [], options, max_factors, seed)
    how = Preparation(
        demean=demean,
        standardize=standardize,
        transform=transform,
        missing=missing or "drop-series",
        outliers=outliers,
        seed=seed,
        ordered=True,
    )
    with within_memory(X):
        panel, record = as_panel(X)
        panel = transformed_window(panel, start, end, transform, record)
        if window > len(panel):
            raise InputError(
                f"A window of {window} is longer than the panel's {len(panel)} periods."
            )
        stops = range(window, len(panel) + 1, step)
        each = replace(how, transform="none")
        answers = [_count(panel.iloc[stop - window : stop], each, asked) for stop in stops]

    ends = panel.index[[stop - 1 for stop in stops]].rename("end")
    _report_failures(ends, answers)
    rows = [
        [None] * len(COLUMNS) if isinstance(answer, InputError) else answer for answer in answers
    ]
    is_whole = not any(isinstance(answer, InputError) for answer in answers)
    counts = RollingCounts(rows, ends, COLUMNS, dtype="int64" if is_whole else "float64")
    counts.attrs = {"method": method, "window": int(window), "step": int(step)}
    if record.transformed:
        counts.attrs["transformed"] = record.transformed
    return counts


def _count(panel: pd.DataFrame, how: Preparation, asked: Request) -> list[int] | InputError:
    record = Record()
    try:
        data = prepare_panel(panel, how, record, with_auto=asked.method == "auto")
        counted = count_by_criteria(data, asked, record)
    except InputError as error:
        return error
    count = counted.counts[asked.method]
    return [count, *(counted.diagnosis.plausible if counted.diagnosis else (count, count))]


def _report_failures(ends: pd.Index, answers: list[list[int] | InputError]) -> None:
    failed = [
        (end, answer)
        for end, answer in zip(ends, answers, strict=True)
        if isinstance(answer, InputError)
    ]
    if len(failed) == len(answers):
        raise failed[0][1]
    if failed:
        end, error = failed[0]
        text = f"{plural(len(failed), 'window')} could not be counted. At {show(end)}: {error}"
        warnings.warn(text, PanelWarning, stacklevel=3)
