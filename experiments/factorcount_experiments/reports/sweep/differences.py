"""The change in a metric from each point of a sweep to the next, with its paired error."""

from itertools import pairwise

import pandas as pd

from factorcount.presentation.document import Table
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.reports.tables.layout import metric_number
from factorcount_experiments.scoring.metrics import title
from factorcount_experiments.store import sweeps

_SHOWN = 20


def between_points(study: Study, rows: pd.DataFrame, swept: list[str]) -> Table | None:
    """Along the swept key with most values, if the points share their draws."""
    if not any(run.shares_draws for run in study.runs):
        return None
    x = max(swept, key=lambda key: rows[key].nunique())
    others = [
        key
        for key in study.keys
        if key != x and rows.groupby(x, sort=False)[key].nunique().max() > 1
    ]
    estimators = list(rows["estimator"].unique())
    lines = []
    for point, group in rows.groupby(others, sort=False) if others else [((), rows)]:
        for before, after in pairwise(sorted(group[x].unique(), key=sweeps.order)):
            steps = [
                _step(group[group["estimator"] == name], x, before, after, study)
                for name in estimators
            ]
            lines.append([*map(str, point), f"{before} to {after}", *steps])
    if not lines:
        return None
    caption = f"{title(rows['metric'].iloc[0])}: the change between points (paired s.e.)"
    return Table([*others, x, *estimators], lines, caption, len(others) + 1, shown=_SHOWN)


def _step(rows: pd.DataFrame, x: str, before: object, after: object, study: Study) -> str:
    pair = pd.concat([rows[rows[x] == before], rows[rows[x] == after]]).dropna(subset="value")
    if len(pair) != 2:
        return ""
    change, error = study.combination(pair, [-1, 1])
    return metric_number(pair["metric"].iloc[0], change, error)
