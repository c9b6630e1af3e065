"""The tables and sentences that sum up a metric."""

import pandas as pd

from factorcount.presentation.document import Table
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.reports.tables.layout import number
from factorcount_experiments.reports.tables.request import lay_out
from factorcount_experiments.scoring.metrics import main_metrics, measure_of, title


def headlines(study: Study) -> list[str]:
    """The main metrics of the outputs, and then the user's own."""
    return list(dict.fromkeys([*main_metrics(study.rows["metric"]), *study.own_metrics]))


def ranking(rows: pd.DataFrame, metric: str) -> list[str]:
    """The estimators, the best first; or as in the config, if the metric has no best."""
    means = rows.groupby("estimator", observed=True, sort=False)["value"].mean().dropna()
    if better := measure_of(metric).better:
        means = means.sort_values(ascending=better == "lower", kind="stable")
    return list(means.index)


def leader(study: Study, metric: str) -> str:
    """A sentence on the first three estimators."""
    rows = study.metric(metric)
    better = measure_of(metric).better
    if better is None:
        return f"{title(metric)} is shown cell by cell: neither high nor low is best in all."
    parts = [
        f"{name} {mean_text(study, rows[rows['estimator'] == name])}"
        for name in ranking(rows, metric)[:3]
    ]
    order = "the highest first" if better == "higher" else "the lowest first"
    return f"{title(metric)} over all cells (s.e.), {order}: {', '.join(parts) or 'none'}."


def in_order(results: Run, metric: str) -> pd.DataFrame:
    """One metric's rows, with `estimator` a category in the order of the config."""
    rows = results.metric(metric)
    present = set(rows["estimator"])
    order = [name for name in results.estimators if name in present]
    return rows.assign(estimator=pd.Categorical(rows["estimator"], order, ordered=True))


def by_cell(study: Study, metric: str, *, errors: bool = True) -> Table:
    """A line for each point and cell, and a column for each estimator."""
    return lay_out(study, metric=metric, errors=errors).table


def by_estimator(study: Study, metric: str) -> Table:
    """One line per estimator, over the cells where it has a value."""
    lines = []
    for name, own in study.metric(metric).groupby("estimator", sort=False):
        values = own["value"].dropna()
        spread = (number(value, 3) for value in (values.min(), values.max()))
        counts = len(values), own["failures"].sum()
        lines.append([str(name), mean_text(study, own), *spread, *map(str, counts)])
    header = ["estimator", "mean (s.e.)", "lowest", "highest", "cells", "failures"]
    return Table(header, lines, f"{title(metric)} over cells", shown=12)


def mean_text(study: Study, rows: pd.DataFrame) -> str:
    """The mean over cells, with its Monte Carlo standard error."""
    value, error = study.mean(rows)
    return number(value, 3, error)
