"""A sweep's rows and its table. This loads no matplotlib."""

from collections.abc import Iterator, Mapping

import pandas as pd

from factorcount.presentation.document import Table
from factorcount_experiments.reports import grids
from factorcount_experiments.store import sweeps
from factorcount_experiments.store.results import Results

POINT = "point: "  # a swept key may have the name of one of the summary's columns
_MOST_COLUMNS = 8


def measured(
    runs: Mapping[str, Results], points: sweeps.Points
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each headline or user's metric, with its rows over all the runs."""
    own = dict.fromkeys(name for run in runs.values() for name in run.own_metrics["metric"])
    marked = {
        name: {POINT + key: value for key, value in point.items()} for name, point in points.items()
    }
    for metric in (*grids.HEADLINES, *own):
        tables = {
            name: grids.in_order(run, metric).sort_values("estimator", kind="stable")
            for name, run in runs.items()
        }
        if tables := {
            name: rows.astype({"estimator": str}) for name, rows in tables.items() if len(rows)
        }:
            yield metric, sweeps.joined(tables, marked)


def table(rows: pd.DataFrame, metric: str) -> Table:
    """A line for each combination of values, and a column for each estimator; or the reverse."""
    keys, names = swept_keys(rows), list(rows["estimator"].unique())
    lines = [
        [*map(shown, point), *(grids.mean_text(own[own["estimator"] == name], 3) for name in names)]
        for point, own in rows.groupby(keys, sort=False)
    ]
    header = [*(key.removeprefix(POINT) for key in keys), *names]
    caption = f"{grids.title(metric)}: mean over cells (Monte Carlo standard error)"
    if len(keys) == 1 and len(names) > max(len(lines), _MOST_COLUMNS):
        header, *lines = map(list, zip(header, *lines, strict=True))
        return Table(header, lines, caption)
    return Table(header, lines, caption, text_columns=len(keys))


def swept_keys(rows: pd.DataFrame) -> list[str]:
    return [column for column in rows if column.startswith(POINT)]


def shown(value: object) -> str:
    """A swept value as it was typed: 2, though 0.5 has made its column one of floats."""
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
