"""The tables and sentences that sum up a metric."""

import pandas as pd

from factorcount.presentation.document import Table
from factorcount_experiments.analysis.study import Study, lacking
from factorcount_experiments.reports.tables.layout import metric_number
from factorcount_experiments.reports.tables.request import lay_out
from factorcount_experiments.scoring.metrics import main_metrics, measure_of, title


def headlines(study: Study) -> list[str]:
    """The main metrics of the outputs, and then the user's own."""
    return list(dict.fromkeys([*main_metrics(study.rows["metric"]), *study.own_metrics]))


def leader(study: Study, metric: str) -> str:
    """A sentence on the first three estimators."""
    rows = study.metric(metric)
    better = measure_of(metric).better
    if better is None:
        return f"{title(metric)} is shown cell by cell: neither high nor low is best in all."
    parts = [
        f"{name} {mean_text(study, rows[rows['estimator'] == name])}"
        for name in study.ranking(rows)[:3]
    ]
    nearest = "nearest its level" if metric.endswith("coverage") else "nearest zero"
    best = {"higher": "highest", "lower": "lowest", "nearer": nearest}[better]
    return f"{title(metric)} over all cells (s.e.), the {best} first: {', '.join(parts) or 'none'}."


def by_cell(study: Study, metric: str, *, errors: bool = True) -> Table:
    """A line for each point and cell, and a column for each estimator."""
    return lay_out(study, metric=metric, errors=errors).table


def by_estimator(study: Study, metric: str) -> Table:
    """One line per estimator, over the cells where it has a value."""
    lines = []
    for name, rows in study.metric(metric).groupby("estimator", sort=False):
        values = rows["value"].dropna()
        spread = (metric_number(metric, value) for value in (values.min(), values.max()))
        counts = len(values), rows["failures"].sum()
        lines.append([str(name), mean_text(study, rows), *spread, *map(str, counts)])
    header = ["estimator", "mean (s.e.)", "lowest", "highest", "cells", "failures"]
    return Table(header, lines, f"{title(metric)} over cells", shown=12)


def mean_text(study: Study, rows: pd.DataFrame) -> str:
    """The mean over cells, with its Monte Carlo standard error and what it does not rest on."""
    value, error = study.mean(rows)
    words = []
    if 0 < rows["value"].count() < len(rows):
        words.append(f"{rows['value'].count()} of {len(rows)} cells")
    if unanswered := lacking(rows).sum():
        words.append(f"{unanswered} without an answer")
    text = metric_number(next(iter(rows["metric"]), ""), value, error)
    return text + (f" [{', '.join(words)}]" if words else "")
