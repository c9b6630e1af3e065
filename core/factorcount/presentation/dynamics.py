"""The plots of shocks, of trends, and of counts in rolling windows."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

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
    ticks = {
        0: "0",
        1 / 16: f"{pi}/16\n32",
        1 / 4: f"{pi}/4\n8",
        1 / 2: f"{pi}/2\n4",
        1: f"{pi}\n2",
    }
    axes.set_xticks(np.pi * np.array(list(ticks)), ticks.values())
    axes.set(xlabel="Frequency, and the cycle's length in periods", xlim=(0, np.pi), yscale="log")
    axes.set_ylabel("Dynamic eigenvalue (% of the panel's variance)")
    axes.yaxis.set_major_formatter("{x:g}")


def over_time(axes: Axes, result: Trends) -> None:
    periods = _on_an_axis(result.factors.index)
    _lines(axes, periods, result.factors, result.n_trends, "Trend", "Stationary factors")
    if result.factors.empty:
        axes.text(0.5, 0.5, "No common factor was found", transform=axes.transAxes, ha="center")
    axes.set(xlabel="Period", ylabel="Level, in standard deviations of its changes")


def by_window(axes: Axes, counts: pd.DataFrame) -> None:
    ends = _on_an_axis(counts.index)
    # Each count has a band one unit high, so that a range of one count still shows.
    axes.fill_between(
        ends,
        counts["least"] - 0.5,
        counts["greatest"] + 0.5,
        step="mid",
        color=_COLOURS[0],
        alpha=0.18,
        linewidth=0,
        label="Plausible counts",
    )
    marker = "o" if len(counts) <= 60 else None
    axes.step(
        ends, counts["count"], where="mid", color=_COLOURS[0], marker=marker, ms=3, label="Count"
    )
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="End of the window", ylabel="Number of factors")
    axes.set_ylim(-0.5, counts["greatest"].max() + 1.5)
    axes.legend(frameon=False, fontsize="small", loc="upper left", ncols=2)


def _on_an_axis(periods: pd.Index) -> pd.Index:
    if isinstance(periods, pd.PeriodIndex):
        return periods.to_timestamp()
    if is_dated(periods) or (periods.dtype.kind in "iuf" and periods.is_monotonic_increasing):
        return periods
    return pd.RangeIndex(1, len(periods) + 1)


def _lines(axes: Axes, x: pd.Index, table: pd.DataFrame, count: int, noun: str, rest: str) -> None:
    for j, (_, values) in enumerate(table.items()):
        if j < count:
            axes.plot(x, values, color=_COLOURS[j % len(_COLOURS)], label=f"{noun} {j + 1}")
        else:
            label = rest if j == count else ""
            axes.plot(x, values, color=_OTHER, linewidth=0.8, zorder=1, label=label)
    if not table.empty:
        axes.legend(frameon=False, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
