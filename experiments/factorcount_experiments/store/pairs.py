"""Differences between criteria on the same draws, whose errors the summary alone cannot give."""

from itertools import combinations

import numpy as np
import pandas as pd

from factorcount_experiments.scoring.outputs import COUNT
from factorcount_experiments.store import layout
from factorcount_experiments.store.files import write_csv
from factorcount_experiments.store.results import Results
from factorcount_experiments.store.tables import read_table

COLUMNS = ["estimator", "other", "mcse"]


def write(results: Results) -> None:
    """For each pair, the Monte Carlo error of the difference in hit rate, averaged over cells."""
    counting = set(results.metric("hit_rate")["estimator"])
    names = [name for name in results.estimators if name in counting]
    total = np.zeros((len(names),) * 2)
    for key in results.cells if len(names) > 1 and results.config["replications"] > 1 else ():
        rows = results.replications(key)
        is_hit = (rows["output"] == COUNT.name) & (rows["estimate"] == rows["truth"])
        by_replication = is_hit.groupby([rows["replication"], rows["estimator"]]).any()
        hits = by_replication.unstack()[names].to_numpy(dtype=float)
        total += np.cov(hits.T) / len(hits) / len(results.cells) ** 2
    errors = [
        (names[i], names[j], round(max(total[i, i] + total[j, j] - 2 * total[i, j], 0) ** 0.5, 6))
        for i, j in combinations(range(len(names)), 2)
    ]
    write_csv(results.folder / layout.PAIRS, pd.DataFrame(errors, columns=COLUMNS))


def read(results: Results) -> dict[frozenset[str], float]:
    table = read_table(results.folder / layout.PAIRS, COLUMNS)
    return {frozenset(pair): error for *pair, error in table.itertuples(index=False)}
