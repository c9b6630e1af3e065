"""The report on a sweep: each metric against the values of a key, or of an estimator's option."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from factorcount.presentation.document import Block, Heading, Paragraph
from factorcount.words import plural
from factorcount_experiments.analysis import selection
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.reports import grids, style
from factorcount_experiments.reports.plots import drawing
from factorcount_experiments.reports.sweep import differences
from factorcount_experiments.reports.tables.layout import Layout
from factorcount_experiments.reports.writing import write_table
from factorcount_experiments.scoring.metrics import title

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
                figure = _curves(study, rows, option, lines="stem")
                caption = f"{title(metric)}, on the same draws, {_BANDS}."
                yield style.save(figure, folder, f"{metric}-{option}", caption)


def _curves(study: Study, rows: pd.DataFrame, x: str, lines: str) -> style.Canvas:
    """A panel for each cell and value of the other keys, or for their mean if there are many."""
    metric = rows["metric"].iloc[0]
    keys = study.keys + study.options if lines == "stem" else study.keys
    others = [
        key for key in keys if key != x and rows.groupby(x, sort=False)[key].nunique().max() > 1
    ]
    choices = [others, [key for key in others if key in study.swept], []]
    by = next(
        choice
        for choice in choices
        if not choice or rows.groupby(choice, sort=False).ngroups <= _MOST_PANELS
    )
    leaders = study.ranking(rows, by=lines)[: style.MOST_LINES]
    means = study.means(rows[rows[lines].isin(leaders)], *by, lines, x).reset_index()
    means = means.rename(columns={lines: "estimator"})
    if by != others:
        means, by = means.assign(run="mean over cells"), [*by, "run"]
    layout = Layout(rows=[x], columns=["estimator"], panels=by, metrics=[metric], order=study.order)
    return drawing.curves(means, layout, drawing.TEXT_WIDTH)


def _maps(study: Study, rows: pd.DataFrame, metric: str, keys: list[str]) -> style.Canvas:
    x, y = keys[:2]
    rows = rows[rows["estimator"].isin(rows["estimator"].unique()[:_MOST_MAPS])]
    layout = Layout(
        rows=[x], columns=[y], panels=["estimator"], metrics=[metric], order=study.order
    )
    keys = list(dict.fromkeys(["estimator", x, y]))
    return drawing.heat_maps(study.means(rows, *keys).reset_index(), layout)
