"""What the plots over time or frequency share, and that of counts in rolling windows."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from factorcount.cells.dates import is_dated

_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#000000")
OTHER = "#9a9a9a"


def by_window(axes: Axes, counts: pd.DataFrame) -> None:
    ends = on_an_axis(counts.index)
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


def on_an_axis(periods: pd.Index) -> pd.Index:
    if isinstance(periods, pd.PeriodIndex):
        return periods.to_timestamp()
    if is_dated(periods) or (periods.dtype.kind in "iuf" and periods.is_monotonic_increasing):
        return periods
    return pd.RangeIndex(1, len(periods) + 1)


def lines(axes: Axes, x: pd.Index, table: pd.DataFrame, count: int, noun: str, rest: str) -> None:
    for j, (_, values) in enumerate(table.items()):
        if j < count:
            axes.plot(x, values, color=_COLOURS[j % len(_COLOURS)], label=f"{noun} {j + 1}")
        else:
            label = rest if j == count else ""
            axes.plot(x, values, color=OTHER, linewidth=0.8, zorder=1, label=label)
    if not table.empty:
        axes.legend(frameon=False, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
