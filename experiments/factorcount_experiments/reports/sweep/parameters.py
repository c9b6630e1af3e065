"""The report on a sweep: each metric against the values of a key, or of an estimator's option."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from factorcount.presentation.document import Block, Heading, Paragraph
from factorcount.words import plural
from factorcount_experiments.analysis import selection
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.reports import grids, style
from factorcount_experiments.reports.sweep import differences
from factorcount_experiments.reports.writing import write_table
from factorcount_experiments.scoring.metrics import measure_of, title
from factorcount_experiments.store import sweeps

_MOST_PANELS = 9
_MOST_MAPS = 12
_BANDS = "with two Monte Carlo standard errors either side"


def blocks(study: Study, folder: Path) -> Iterator[Block]:
    for place, metric in enumerate(grids.headlines(study)):
        rows = study.metric(metric)
        keys = [key for key in study.swept if rows[key].nunique() > 1] or study.swept
        if place:
            yield Heading(title(metric))
        else:
            runs = f"{plural(len(study.runs), 'run')} over {' and '.join(keys)}"
            yield Paragraph(f"{runs}. {grids.leader(study, metric)}", lead=True)
        if rows["value"].notna().any():
            if len(keys) > 1:
                over = "cells and the other keys" if len(keys) > 2 else "cells"
                caption = f"{title(metric)}. Mean over {over}."
                yield style.save(
                    _maps(study, rows, metric, keys), folder, f"{metric}-heat", caption
                )
            x = max(keys, key=lambda key: rows[key].nunique())
            figure = _curves(study, rows, x, lines="estimator")
            yield style.save(figure, folder, metric, f"{title(metric)}, {_BANDS}.")
        if not place:
            yield Heading("The figures as a table")
        table = grids.by_cell(study, metric)
        write_table(folder, f"tables/{metric}", table)
        yield table
        steps = differences.between_points(study, rows, keys)
        if steps is not None:
            write_table(folder, f"tables/{metric}-differences", steps)
            yield steps
    yield from option_blocks(study, folder)


def option_blocks(study: Study, folder: Path) -> Iterator[Block]:
    """A curve against each option that `over:` varies."""
    for option in study.options:
        yield Heading(f"Against {option}")
        for metric in grids.headlines(study):
            rows = selection.figures_of(study, [metric], null={})
            rows = rows[rows[option] != ""]
            if rows["value"].notna().any():
                figure = _curves(study, rows, option, lines="family")
                caption = f"{title(metric)}, on the same draws, {_BANDS}."
                yield style.save(figure, folder, f"{metric}-{option}", caption)


def _curves(study: Study, rows: pd.DataFrame, x: str, lines: str) -> style.Canvas:
    """A panel for each cell and value of the other keys, or for their mean if there are many."""
    metric = rows["metric"].iloc[0]
    keys = study.keys + study.options if lines == "family" else study.keys
    others = [
        key for key in keys if key != x and rows.groupby(x, sort=False)[key].nunique().max() > 1
    ]
    choices = [others, [key for key in others if key in study.swept], []]
    by = next(
        own for own in choices if not own or rows.groupby(own, sort=False).ngroups <= _MOST_PANELS
    )
    groups = list(rows.groupby(by, sort=False)) if by else [((), rows)]
    leaders = study.ranking(rows, by=lines)[: style.MOST_LINES]
    names = [name for name in rows[lines].unique() if name in leaders]
    values = sorted(rows[x].unique(), key=sweeps.order)

    figure, axes = style.panels(len(groups), 3, (2.4, 2.2) if by else (4.2, 2.6), sharey=True)
    for panel, (point, own) in zip(axes, groups, strict=True):
        places = _axis(panel, values)
        drawn = {}
        for k, name in enumerate(names):
            of_line = own[own[lines] == name]
            means = study.means(of_line, x).reindex(values)
            drawn[name] = style.band(panel, places, means, **style.line(k))
        words = [f"{key} = {value}" for key, value in zip(by, point, strict=True)]
        if by != others:
            words.append("mean over cells")
        panel.set_title(", ".join(words), parse_math=False)
        panel.set_xlabel(x, parse_math=False)
    if measure_of(metric).is_share:
        axes[0].set_ylim(-0.03, 1.03)
    figure.supylabel(title(metric), size="medium")
    figure.legend(drawn.values(), drawn, loc="outside lower center", ncols=min(len(drawn), 4))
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
    if not numeric:
        axes.set_xticks(*style.ticks(values), parse_math=False)
    elif len(values) <= 10:
        axes.set_xticks(places, [f"{value:g}" for value in values])
        axes.set_xticks([], minor=True)
    return places


def _maps(study: Study, rows: pd.DataFrame, metric: str, keys: list[str]) -> style.Canvas:
    x, y = keys[:2]
    groups = list(rows.groupby("estimator", sort=False))[:_MOST_MAPS]
    across, down = (min(rows[key].nunique(), 14) for key in (x, y))
    figure, axes = style.panels(len(groups), 3, (max(2.0, 0.35 * across), 0.9 + 0.25 * down))
    order = {
        "index": sorted(rows[y].unique(), key=sweeps.order, reverse=True),
        "columns": sorted(rows[x].unique(), key=sweeps.order),
    }
    finite = rows["value"][np.isfinite(rows["value"])]
    limits = (0, 1) if metric == "hit_rate" else (finite.min(), finite.max())
    for panel, (name, own) in zip(axes, groups, strict=True):
        means = study.means(own, y, x)
        grid, short = (
            means[part].unstack(sort=False).reindex(**order) for part in ("value", "lacking")
        )
        image = style.heat_map(panel, grid, numbers=metric == "hit_rate", lacking=short)
        panel.tick_params(axis="x", rotation=90 if across > 7 else 0)
        image.set_clim(*limits)
        panel.set(title=name, xlabel=x, ylabel=y)
    bar = style.share_bar(title(metric)) if metric == "hit_rate" else {"label": title(metric)}
    figure.colorbar(image, ax=axes, **bar, shrink=0.7)
    return figure
