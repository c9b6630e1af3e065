"""The regimes over time, with their counts, above the whole sample's components."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from factorcount.presentation import dynamics
from factorcount.questions.breaks.automatic import LOADINGS, VARIANCE

if TYPE_CHECKING:
    from factorcount.questions.breaks.result import BreakEstimate

_REGIME = "#0072b2"
_DATES = {
    LOADINGS: {"color": "#d55e00", "linestyle": "-", "label": "Loadings change"},
    VARIANCE: {"color": "#555555", "linestyle": ":", "label": "Only the variance changes"},
}
_MOST_COMPONENTS = 8


def draw(figure: Figure, result: BreakEstimate) -> None:
    above, below = figure.subplots(2, sharex=True, height_ratios=[2, 3])
    periods = result.factors.index
    x = dynamics.on_an_axis(periods)
    ends = [*(int(np.flatnonzero(periods == date)[0]) for date in result.dates), len(x) - 1]
    for start, end, count in zip([0, *ends], ends, result.regimes["count"], strict=False):
        label = "In each regime" if start == 0 else ""
        above.plot(x[[start, end]], [count, count], color=_REGIME, linewidth=2.5, label=label)
        middle = x[(start + end) // 2]
        above.annotate(str(count), (middle, count), (0, 4), textcoords="offset points", ha="center")
    above.axhline(result.n_factors, color=dynamics.OTHER, linestyle="--", label="Whole sample")
    for end, change in zip(ends, result.changes, strict=False):
        for axes in (above, below):
            axes.axvline(x[end], linewidth=1, **_DATES[change])
    above.set_ylim(-0.3, 1.2 * max(result.n_factors, result.regimes["count"].max()) + 1)
    above.yaxis.set_major_locator(MaxNLocator(nbins=5, integer=True))
    above.set_ylabel("Factors")
    lines = dict(zip(*reversed(above.get_legend_handles_labels()), strict=True))
    figure.legend(
        lines.values(), lines, frameon=False, fontsize="small", loc="outside lower center", ncols=4
    )

    shown = result.factors.iloc[:, :_MOST_COMPONENTS]
    for j, (_, values) in enumerate(shown.items()):
        below.plot(x, -j + 0.6 * values / abs(values).max(), color="black", linewidth=0.5)
    below.set_yticks(-np.arange(shown.shape[1]), shown.columns)
    below.set(xlabel="Period", ylabel="Whole sample's components")
