"""Figures 1 and 2: the noise estimators' errors against N."""

from collections.abc import Iterator
from math import ceil
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from factorcount.presentation.document import Figure
from factorcount_experiments.papers.wang_jiang import names
from factorcount_experiments.papers.wang_jiang.names import KEY
from factorcount_experiments.reports import style

_TWINS = ["passemier", "kritchman_nadler"]
_LOOKS = {name: style.line(k) for k, name in enumerate(names.NOISE)}
_HOLLOW: dict[str, Any] = {"linestyle": "", "markerfacecolor": "none", "markeredgewidth": 0.7}


def noise_figures(
    rows: pd.DataFrame, compared: pd.DataFrame, folder: Path, mark: str
) -> Iterator[Figure]:
    """One per model, those with published values first."""
    errors = rows[(rows["metric"] == "log10_mae") & rows["estimator"].isin(names.NOISE)]
    errors = errors.merge(compared[[*KEY, "published"]], on=KEY, how="left")
    for model in ("model1_tabulated", "model2_tabulated", "model1", "model2"):
        if len(of_model := errors[errors["model"] == model]):
            yield _figure(model, of_model, folder, mark)


def _figure(model: str, rows: pd.DataFrame, folder: Path, mark: str) -> Figure:
    groups = list(rows.groupby(names.group_titles(rows), sort=False))
    columns = min(2, len(groups))
    lines = ceil(len(groups) / 2)
    figure = style.canvas(6.8, 3.1 * lines + 0.8)
    axes = figure.subplots(2 * lines, columns, height_ratios=[3.6, 1] * lines, squeeze=False)
    for k, (title, group) in enumerate(groups):
        line, column = divmod(k, 2)
        main = axes[2 * line, column]
        strip = axes[2 * line + 1, column]
        _curves(main, group)
        _twin_gap(strip, group)
        main.set_title(f"({'abcd'[k]}) {title}", loc="left")
        main.sharex(strip)
        main.tick_params(labelbottom=False)
        if k:
            main.sharey(axes[0, 0])
        if column == 0:
            main.set_ylabel(r"$\log_{10}$ MAE")
            strip.set_ylabel("P $-$ KN")

    marked = set(rows.dropna(subset="published")["estimator"])
    overlaid = bool(marked)
    key = [
        Line2D(
            [], [], label=_label(name), ms=4 if name in marked else 0, mfc="none", **_LOOKS[name]
        )
        for name in names.NOISE
        if name in set(rows["estimator"])
    ]
    if overlaid:
        key.append(Line2D([], [], label="markers: published", color="0.4", marker="o", **_HOLLOW))
    figure.legend(handles=key, loc="outside lower center", ncols=4, columnspacing=1.2)
    figure.suptitle(names.model_title(model) + mark)
    caption = (
        f"Figure {model[5]}, {names.model_title(model)}. Lines are ours, in bands of two Monte "
        f"Carlo standard errors{'; hollow markers are published' if overlaid else ''}. The strips "
        "show passemier (P) minus kritchman_nadler (KN), whose curves nearly coincide."
    )
    return style.save(figure, folder, f"figure{model[5]}{'' if overlaid else '_printed'}", caption)


def _label(name: str) -> str:
    symbol = names.NOISE[name]
    return symbol.text if name == "adaptive" else f"${symbol.latex}$ {symbol.text}"


def _curves(axes: Axes, rows: pd.DataFrame) -> None:
    for name, look in _LOOKS.items():
        curve = rows[rows["estimator"] == name]
        style.band(axes, curve["N"], curve, **look | {"marker": "." if len(curve) == 1 else ""})
        axes.plot(curve["N"], curve["published"], markersize=4.2, **look | _HOLLOW)
    axes.grid(axis="y", color="0.92", linewidth=0.5)


def _twin_gap(axes: Axes, rows: pd.DataFrame) -> None:
    for column, look in (("value", {}), ("published", {"marker": "o", **_HOLLOW})):
        wide = rows.pivot(index="N", columns="estimator", values=column).reindex(columns=_TWINS)
        axes.plot(wide.index, wide[_TWINS[0]] - wide[_TWINS[1]], color="0.25", **look)
    axes.axhline(0, color="0.8", linewidth=0.5, zorder=0)
    axes.margins(y=0.15)
    axes.set_xticks(rows["N"].unique())
    axes.set_xlabel("$N$", labelpad=1)
