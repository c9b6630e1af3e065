"""A summary's rows laid out as tables."""

import numpy as np
import pandas as pd

from factorcount.presentation.document import Table
from factorcount_experiments.store.layout import CELL
from factorcount_experiments.store.results import Results

HEADLINES = {"hit_rate": 2, "log10_mae": 3}  # the metric of each kind of estimator, and its digits
TITLES = {
    "hit_rate": "Hit rate",
    "log10_mae": "log10 mean absolute error",
    "mean": "Mean count",
    "bias": "Bias",
}


def title(metric: str) -> str:
    return TITLES.get(metric, metric)


def leader(rows: pd.DataFrame, metric: str) -> str:
    """A sentence on the best estimators by a headline metric."""
    means = rows.groupby("estimator", observed=True, sort=False)["value"].mean().dropna()
    best = means.sort_values(ascending=metric != "hit_rate", kind="stable").index[:3]
    parts = [f"{name} {mean_text(rows[rows['estimator'] == name], 3)}" for name in best]
    return f"{title(metric)} over all cells (s.e.), the best first: {', '.join(parts) or 'none'}."


def number(value: float, digits: int, error: float | None = None) -> str:
    """A value, with its standard error in brackets if one is given."""
    if np.isnan(value):
        return "n/a"
    shown = error is not None and np.isfinite(error)
    return f"{value:z.{digits}f}" + (f" ({error:.{digits}f})" if shown else "")


def in_order(results: Results, metric: str) -> pd.DataFrame:
    """One metric's rows, with `estimator` a category in the order of the config."""
    rows = results.metric(metric)
    present = set(rows["estimator"])
    order = [name for name in results.estimators if name in present]
    return rows.assign(estimator=pd.Categorical(rows["estimator"], order, ordered=True))


def by_cell(rows: pd.DataFrame, metric: str, digits: int, *, errors: bool = False) -> Table:
    """One line per cell and one column per estimator."""
    text = [
        number(row.value, digits, row.mcse if errors else None)
        + (f" [{row.failures} failed]" if row.failures else "")
        for row in rows.itertuples()
    ]
    wide = rows.assign(text=text).pivot(index=CELL, columns="estimator", values="text").fillna("")
    lines = [[*map(str, key), *line] for key, line in zip(wide.index, wide.values, strict=True)]
    caption = title(metric) + (" (Monte Carlo standard error)" if errors else "")
    return Table([*CELL, *wide.columns], lines, caption, text_columns=2)


def by_estimator(rows: pd.DataFrame, metric: str) -> Table:
    """One line per estimator, over the cells where it has a value."""
    lines = []
    for name, own in rows.groupby("estimator", observed=True):
        values = own["value"].dropna()
        spread = (number(value, 3) for value in (values.min(), values.max()))
        counts = len(values), own["failures"].sum()
        lines.append([str(name), mean_text(own, 3), *spread, *map(str, counts)])
    header = ["estimator", "mean (s.e.)", "lowest", "highest", "cells", "failures"]
    return Table(header, lines, f"{title(metric)} over cells", shown=12)


def mean_text(rows: pd.DataFrame, digits: int) -> str:
    """The mean over cells, which are independent, with its Monte Carlo standard error."""
    rows = rows.dropna(subset="value")
    error = (rows["mcse"] ** 2).sum(skipna=False) ** 0.5 / max(len(rows), 1)
    return number(rows["value"].mean(), digits, error)
