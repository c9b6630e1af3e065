"""The plots of shocks and of trends."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from factorcount.presentation.results import Shocks, Trends
from factorcount.reading.cells.dates import is_dated

_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#000000")
_OTHER = "#9a9a9a"


def by_frequency(axes: Axes, result: Shocks) -> None:
    table = result.dynamic_eigenvalues.iloc[:, : result.n_shocks + 4] * 100 / result.N
    _lines(axes, table.index, table, result.n_shocks, "Shock", "The next eigenvalues")
    if result.band:
        axes.axvspan(*result.band, color=_OTHER, alpha=0.15, linewidth=0)
    pi = "\N{GREEK SMALL LETTER PI}"
    ticks = {0: "0", 1 / 16: "", 1 / 4: f"{pi}/4\n8", 1 / 2: f"{pi}/2\n4", 1: f"{pi}\n2"}
    ticks[1 / 16] = f"{pi}/16\n32"
    axes.set_xticks(np.pi * np.array(list(ticks)), ticks.values())
    axes.set(xlabel="Frequency, and the cycle's length in periods", xlim=(0, np.pi), yscale="log")
    axes.set_ylabel("Dynamic eigenvalue (% of the panel's variance)")
    axes.yaxis.set_major_formatter("{x:g}")


def over_time(axes: Axes, result: Trends) -> None:
    periods = result.factors.index
    if isinstance(periods, pd.PeriodIndex):
        periods = periods.to_timestamp()
    if not is_dated(periods):
        periods = pd.RangeIndex(1, len(periods) + 1)
    _lines(axes, periods, result.factors, result.n_trends, "Trend", "Stationary factors")
    if result.factors.empty:
        axes.text(0.5, 0.5, "No common factor was found", transform=axes.transAxes, ha="center")
    axes.set(xlabel="Period", ylabel="Level, in standard deviations of its changes")


def _lines(axes: Axes, x: pd.Index, table: pd.DataFrame, count: int, noun: str, rest: str) -> None:
    for j, (_, values) in enumerate(table.items()):
        if j < count:
            axes.plot(x, values, color=_COLOURS[j % len(_COLOURS)], label=f"{noun} {j + 1}")
        else:
            axes.plot(x, values, color=_OTHER, linewidth=0.8, zorder=1, label=rest * (j == count))
    if not table.empty:
        axes.legend(frameon=False, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
