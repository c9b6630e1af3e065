"""The leaderboard's figures."""

import pandas as pd
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import LogLocator

from factorcount_experiments.analysis.leaderboard import Board
from factorcount_experiments.reports import style

_LEADERS = 4
_MOST_NAMES = 80
_PAPERS = ("pc_star_p1", "pc_p1")


def family_map(scores: Board, leaders: int | None = None) -> Canvas:
    rates = scores.by_family[scores.ranking[:leaders]].T
    rates.insert(0, "all", scores.mean(scores.success), allow_duplicates=True)
    figure = style.canvas(2.6 + 0.32 * rates.shape[1], 1.3 + 0.17 * len(rates))
    axes = figure.subplots()
    figure.colorbar(
        style.heat_map(axes, rates, most_ticks=_MOST_NAMES),
        **style.share_bar("Success rate"),
        shrink=0.5,
    )
    axes.xaxis.tick_top()
    axes.tick_params(length=0)
    axes.set_xticks(*style.ticks(rates.columns, _MOST_NAMES), rotation=45, ha="left")
    return figure


def against_signal(scores: Board) -> Canvas:
    """The leaders and the paper's criteria, in each design that has several strengths."""
    names = [
        n for n in dict.fromkeys([*scores.ranking[:_LEADERS], *_PAPERS]) if n in scores.success
    ]
    ladders = scores.ladders
    figure, axes = style.panels(len(ladders), 4, (1.7, 1.4), sharey=True)
    key = {}
    for panel, (title, cells) in zip(axes, ladders, strict=True):
        levels = {signal: of_signal.index for signal, of_signal in cells.groupby("signal")}
        means = pd.DataFrame([scores.success.loc[index].mean() for index in levels.values()])
        errors = pd.DataFrame([scores.errors(index) for index in levels.values()])
        for k, name in enumerate(names):
            rows = pd.DataFrame({"value": means[name], "mcse": errors[name]})
            key[name] = style.band(panel, list(levels), rows, **style.line(k))
        panel.set(title=title, xscale="log", ylim=(-0.03, 1.03))
        panel.xaxis.set_major_locator(LogLocator(base=2))
        panel.xaxis.set_major_formatter("{x:g}")
        panel.set_xticks([], minor=True)
    figure.supylabel("Success rate", size="medium")
    axes[-1].set_xlabel("Weakest factor / detection edge")
    figure.legend(key.values(), key, loc="outside lower center", ncols=min(len(key), 3 + len(axes)))
    return figure
