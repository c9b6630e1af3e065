"""Differences between criteria on the same draws, whose errors the summary alone cannot give."""

from collections import defaultdict
from itertools import combinations

import numpy as np
import pandas as pd

from factorcount.spectrum import Floats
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
    total = np.zeros((len(names), len(names)))
    if len(names) > 1 and results.config["replications"] > 1:
        streams = defaultdict(list)
        for key in results.cells:
            streams[results.stream(key)].append(key)
        for keys in streams.values():
            total += _covariance(results, keys, names) / len(results.cells) ** 2
    errors = [
        (names[i], names[j], round(max(total[i, i] + total[j, j] - 2 * total[i, j], 0) ** 0.5, 6))
        for i, j in combinations(range(len(names)), 2)
    ]
    write_csv(results.folder / layout.PAIRS, pd.DataFrame(errors, columns=COLUMNS))


def _covariance(results: Results, keys: list[layout.CellKey], names: list[str]) -> Floats:
    """That of the estimators' hit rates, summed over cells that share their random numbers."""
    influences = []
    for key in keys:
        rows = results.replications(key)
        is_hit = (rows["output"] == COUNT.name) & (rows["estimate"] == rows["truth"])
        by_replication = is_hit.groupby([rows["replication"], rows["estimator"]]).any()
        hits = by_replication.unstack()[names].astype(float)
        n = len(hits)
        influences.append((hits - hits.mean()) / (n * (n - 1)) ** 0.5)
    together = pd.concat(influences).groupby(level="replication").sum().to_numpy()
    return together.T @ together


def read(results: Results) -> dict[frozenset[str], float]:
    table = read_table(results.folder / layout.PAIRS, COLUMNS)
    return {frozenset(pair): error for *pair, error in table.itertuples(index=False)}
