"""Figures of one model and innovation over a grid of sizes."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Patch

from factorcount_experiments.reports import style
from factorcount_experiments.scoring.metrics import measure_of, title

_MOST_PANELS = 8
_MOST_TICKS = 10
_MOST_SIZES = 30  # that are labelled
_REACH = 3  # counts further than this from the truth share a colour


def curves(rows: pd.DataFrame, metric: str) -> Canvas:
    """A metric along whichever direction the grid has. Rows without T are means over it."""
    x, titles = _direction(rows) if "T" in rows else ("N", pd.Series("mean over T", rows.index))
    names = list(rows["estimator"].unique())
    teams = [names[k : k + style.MOST_LINES] for k in range(0, len(names), style.MOST_LINES)]
    groups = list(rows.groupby(titles, sort=False))
    width = 3.0 if x else max(4.5, 0.45 * len(rows) / len(names))
    columns = len(groups) if len(teams) > 1 else 3
    figure, axes = style.panels(len(groups) * len(teams), columns, (width, 2.5), sharey=True)
    for k, team in enumerate(teams):
        key: dict[str, Any] = {}
        for j, (heading, own) in enumerate(groups):
            panel = axes[k * len(groups) + j]
            key |= _along(panel, own, team, x) if x else _by_cell(panel, own, team)
            panel.set_title(str(heading))
            if panel.get_subplotspec().is_first_col():  # type: ignore[union-attr]
                panel.set_ylabel(title(metric))
        if len(teams) > 1:
            panel.legend(key.values(), key, loc="center left", bbox_to_anchor=(1, 0.5))
        else:
            across = min(4, len(key), int(figure.get_figwidth() / 1.9))
            figure.legend(key.values(), key, loc="outside lower center", ncols=across)
    if measure_of(metric).is_share:
        axes[0].set_ylim(-0.03, 1.03)
    return figure


def is_crowded(rows: pd.DataFrame) -> bool:
    """Whether the cells lie on no few curves, and are too many to be drawn one by one."""
    return _direction(rows)[0] is None and len(rows[["N", "T"]].drop_duplicates()) > 2 * _MOST_SIZES


def heat_maps(rows: pd.DataFrame) -> Canvas:
    """The hit rate over (N, T), for each estimator."""
    groups = list(rows.groupby("estimator", sort=False))
    shape = rows["T"].nunique(), rows["N"].nunique()
    size = max(1.9, 0.3 * min(shape[1], 14)), max(1.5, 0.2 * min(shape[0], 14) + 0.6)
    figure, axes = style.panels(len(groups), 3, size)
    for panel, (name, own) in zip(axes, groups, strict=True):
        grid = own.pivot(index="T", columns="N", values=["value", "lacking"]).iloc[::-1]
        image = style.heat_map(panel, grid["value"], lacking=grid["lacking"])
        panel.set(title=name, xlabel="N", ylabel="T")
        panel.tick_params(axis="x", rotation=90 if shape[1] > 5 else 0)
    figure.colorbar(image, ax=axes, **style.share_bar("Hit rate"), shrink=0.7)
    return figure


def count_shares(counts: pd.DataFrame, rows: pd.DataFrame, truth: int) -> Canvas:
    """How each estimator's counts fall about the truth, cell by cell. `rows` are their means."""
    misses = list(range(-min(truth, _REACH), _REACH + 1))
    table = counts.assign(miss=(counts["count"] - truth).clip(-_REACH, _REACH)).pivot_table(
        "replications", ["estimator", "N", "T"], "miss", aggfunc="sum"
    )
    table = table.reindex(columns=misses).fillna(0)
    drawn = rows.set_index(["estimator", "N", "T"]).eval("answered + failures + undefined")
    shares = table.div(drawn.reindex(table.index), axis=0)
    sizes = shares.droplevel("estimator").index.unique().sort_values()
    names = [name for name in rows["estimator"].unique() if name in shares.index]
    colours = [colormaps["PuOr_r"](0.5 + 0.14 * miss) if miss else "0.35" for miss in misses]

    figure, axes = style.panels(
        len(names), 3, (2.0, 0.16 * min(len(sizes), _MOST_SIZES) + 0.5), sharey=True
    )
    for panel, name in zip(axes, names, strict=True):
        own = shares.loc[name].reindex(sizes).fillna(0).to_numpy()
        edges = np.arange(len(sizes) + 1) - 0.5
        for share, end, colour in zip(own.T, own.cumsum(axis=1).T, colours, strict=True):
            panel.stairs(
                end, edges, baseline=end - share, orientation="horizontal", fill=True, color=colour
            )
        if len(sizes) <= _MOST_SIZES:
            panel.hlines(edges, 0, 1, color="white", linewidth=2)
        panel.set(title=name, xlim=(0, 1), xticks=(0, 0.5, 1), ylim=(len(sizes) - 0.5, -0.5))
    axes[0].set_yticks(*style.ticks([f"N={N}, T={T}" for N, T in sizes], _MOST_SIZES))
    words = {0: " (true)", _REACH: " or more"}
    if truth > _REACH:
        words[-_REACH] = " or fewer"
    key = [
        Patch(color=colour, label=f"{truth + miss}{words.get(miss, '')}")
        for miss, colour in zip(misses, colours, strict=True)
    ]
    figure.legend(
        handles=key, loc="outside lower center", ncols=len(key), handlelength=1, columnspacing=1
    )
    return figure


def _direction(rows: pd.DataFrame) -> tuple[str | None, pd.Series]:
    """What goes on the x axis and each row's panel. Scattered cells have no axis in common."""
    ways = [
        ("N", "T = " + rows["T"].astype(str)),
        ("T", "N = " + rows["N"].astype(str)),
        ("N", (rows["N"] / rows["T"]).map("N/T \u2248 {:.2g}".format)),
    ]
    x, titles = min(ways, key=lambda way: way[1].nunique())
    cells = len(rows[["N", "T"]].drop_duplicates())
    if titles.nunique() <= min(_MOST_PANELS, cells / 2):
        return x, titles
    return None, pd.Series("", rows.index)


def _along(axes: Axes, rows: pd.DataFrame, names: list[str], x: str) -> dict[str, Any]:
    ticks = np.sort(rows[x].unique())
    if ticks[-1] > 10 * ticks[0]:
        axes.set_xscale("log")
    if len(ticks) <= _MOST_TICKS:
        axes.set_xticks(ticks, map(str, ticks))
        axes.set_xticks([], minor=True)
    axes.set_xlabel(x)
    own = {name: rows[rows["estimator"] == name].sort_values(x) for name in names}
    return {n: style.band(axes, own[n][x], own[n], **style.line(k)) for k, n in enumerate(names)}


def _by_cell(axes: Axes, rows: pd.DataFrame, names: list[str]) -> dict[str, Any]:
    sizes = rows.set_index(["N", "T"]).index.unique()
    axes.set_xticks(*style.ticks([f"{N}\n{T}" for N, T in sizes], 20))
    axes.set(xlabel="N above T", xlim=(-0.5, len(sizes) - 0.5))
    key = {}
    for k, name in enumerate(names):
        own = rows[rows["estimator"] == name].set_index(["N", "T"]).reindex(sizes)
        x = np.arange(len(sizes)) + 0.7 * ((k + 0.5) / len(names) - 0.5)
        look: dict[str, Any] = style.line(k) | {"linestyle": "", "elinewidth": 0.8}
        key[name] = axes.errorbar(x, own["value"], 2 * own["mcse"], **look)[0]
        style.ring(axes, x, own, look["color"])
    return key
