"""The report on a sweep over keys: each metric against the swept values."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from factorcount.presentation.document import Block, Heading, Paragraph
from factorcount_experiments.reports import grids, style
from factorcount_experiments.reports.sweep.points import POINT, measured, shown, swept_keys, table
from factorcount_experiments.reports.writing import write_table
from factorcount_experiments.store import sweeps
from factorcount_experiments.store.layout import CELL
from factorcount_experiments.store.results import Results

_MOST_PANELS, _MOST_MAPS = 9, 12


def blocks(runs: Mapping[str, Results], points: sweeps.Points, folder: Path) -> Iterator[Block]:
    for place, (metric, rows) in enumerate(measured(runs, points)):
        keys = [key for key in swept_keys(rows) if rows[key].nunique() > 1] or swept_keys(rows)
        names = " and ".join(key.removeprefix(POINT) for key in keys)
        if place:
            yield Heading(grids.title(metric))
        else:
            yield Paragraph(
                f"{len(runs)} runs over {names}. {grids.leader(rows, metric)}", lead=True
            )
        if rows["value"].notna().any():
            caption = f"{grids.title(metric)}, with two Monte Carlo standard errors either side."
            if len(keys) > 1:
                note = "Mean over cells" + " and the other keys" * (len(keys) > 2)
                yield style.save(
                    _maps(rows, metric, keys),
                    folder,
                    f"{metric}-heat",
                    f"{grids.title(metric)}. {note}.",
                )
            yield style.save(_curves(rows, metric, keys), folder, metric, caption)
        if not place:
            yield Heading("The figures as a table")
        write_table(folder / "tables" / metric, figures := table(rows, metric))
        yield figures


def _pooled(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    groups = rows.assign(variance=rows["mcse"] ** 2).groupby(by, sort=False)
    errors = groups["variance"].sum() ** 0.5 / groups["value"].count().clip(1)
    return pd.DataFrame({"value": groups["value"].mean(), "mcse": errors}).reset_index()


def _curves(rows: pd.DataFrame, metric: str, keys: list[str]) -> style.Canvas:
    """Against the key with most values, with a panel for each cell and value of the others."""
    x = max(keys, key=lambda key: rows[key].nunique())
    apart = [c for c in CELL if rows.groupby(keys)[c].nunique().max() > 1]
    others = [key for key in keys if key != x]
    choices: list[list[str]] = [others + apart, others, []]
    by = next(own for own in choices if not own or rows.groupby(own).ngroups <= _MOST_PANELS)
    groups = list(rows.groupby(by, sort=False)) if by else [((), rows)]
    means = rows.groupby("estimator", sort=False)["value"].mean()
    leaders = means.rank(ascending=metric != "hit_rate", method="first") <= style.MOST_LINES
    names, values = list(means.index[leaders]), list(rows[x].unique())
    figure, axes = style.panels(len(groups), 3, (2.4, 2.2) if by else (4.2, 2.6), sharey=True)
    for panel, (point, own) in zip(axes, groups, strict=True):
        places, lines = _axis(panel, values), {}
        for k, name in enumerate(names):
            curve = _pooled(own[own["estimator"] == name], [x]).set_index(x).reindex(values)
            lines[name] = style.band(panel, places, curve, **style.line(k))
        words = [
            f"{key.removeprefix(POINT)} = {shown(value)}"
            for key, value in zip(by, point, strict=True)
        ]
        panel.set_title(", ".join(words) or "Mean over cells" * bool(apart), parse_math=False)
        panel.set_xlabel(x.removeprefix(POINT), parse_math=False)
    if metric == "hit_rate":
        axes[0].set_ylim(-0.03, 1.03)
    figure.supylabel(grids.title(metric), size="medium")
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=min(len(lines), 4))
    return figure


def _axis(axes: Axes, values: list) -> list[float]:
    """Numbers stand at their own places, and anything else in turn."""
    numeric = all(
        isinstance(value, int | float | np.number) and not isinstance(value, bool)
        for value in values
    )
    places = [float(value) for value in values] if numeric else list(map(float, range(len(values))))
    if numeric and 0 < 10 * min(places) < max(places):
        axes.set_xscale("log")
    if not numeric or len(values) <= 10:
        axes.set_xticks(places, [f"{v:g}" if numeric else str(v) for v in values], parse_math=False)
        axes.set_xticks([], minor=True)
    return places


def _maps(rows: pd.DataFrame, metric: str, keys: list[str]) -> style.Canvas:
    x, y = keys[:2]
    groups = list(rows.groupby("estimator", sort=False))[:_MOST_MAPS]
    figure, axes = style.panels(
        len(groups), 3, (max(2.0, 0.35 * rows[x].nunique()), 0.9 + 0.25 * rows[y].nunique())
    )
    finite = rows["value"][np.isfinite(rows["value"])]
    limits = (0, 1) if metric == "hit_rate" else (finite.min(), finite.max())
    for panel, (name, own) in zip(axes, groups, strict=True):
        grid = own.pivot_table("value", y, x).reindex(
            index=rows[y].unique()[::-1], columns=rows[x].unique()
        )
        image = style.heat_map(panel, grid, numbers=metric == "hit_rate")
        image.set_clim(*limits)
        panel.set(title=name, xlabel=x.removeprefix(POINT), ylabel=y.removeprefix(POINT))
    bar = style.HIT_RATE_BAR if metric == "hit_rate" else {"label": grids.title(metric)}
    figure.colorbar(image, ax=axes, **bar, shrink=0.7)
    return figure
