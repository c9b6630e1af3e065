"""Figures of one model and innovation over a grid of sizes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Patch

from factorcount_experiments.analysis.study import Study
from factorcount_experiments.reports import style
from factorcount_experiments.reports.plots import drawing
from factorcount_experiments.reports.tables.layout import Layout

_MOST_PANELS = 8
_MOST_SIZES = 30  # that are labelled
_REACH = 3  # counts further than this from the truth share a colour


def curves(study: Study, rows: pd.DataFrame, metric: str) -> Canvas:
    """A metric along whichever direction the grid has."""
    rows = rows.assign(**{"N/T": (rows["N"] / rows["T"]).map("{:.2g}".format).astype(float)})
    cells = len(rows[["N", "T"]].drop_duplicates())
    x, panel = min([("N", "T"), ("T", "N"), ("N", "N/T")], key=lambda way: rows[way[1]].nunique())
    layout = Layout(rows=[x], panels=[panel], columns=["estimator"], metrics=[metric])
    if rows[panel].nunique() <= min(_MOST_PANELS, cells / 2):
        return drawing.curves(rows, layout, drawing.TEXT_WIDTH)
    if cells <= 2 * _MOST_SIZES:  # scattered cells have no axis in common
        return drawing.curves(rows, replace(layout, rows=["N", "T"], panels=[]), drawing.TEXT_WIDTH)
    means = study.means(rows, "estimator", "N").reset_index().assign(T="any: the mean")
    return drawing.curves(means, replace(layout, rows=["N"], panels=["T"]), drawing.TEXT_WIDTH)


def heat_maps(rows: pd.DataFrame) -> Canvas:
    """The hit rate over (N, T), for each estimator."""
    layout = Layout(rows=["N"], columns=["T"], panels=["estimator"], metrics=["hit_rate"])
    return drawing.heat_maps(rows, layout)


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
        of_estimator = shares.loc[name].reindex(sizes).fillna(0).to_numpy()
        edges = np.arange(len(sizes) + 1) - 0.5
        for share, end, colour in zip(
            of_estimator.T, of_estimator.cumsum(axis=1).T, colours, strict=True
        ):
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
