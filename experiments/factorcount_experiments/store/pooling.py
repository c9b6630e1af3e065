"""Means and differences of stored figures, with errors that allow for shared random numbers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from factorcount_experiments.scoring.statistics import UNKNOWN, Statistic, error_of_sum
from factorcount_experiments.store.layout import CellKey
from factorcount_experiments.store.results import Results
from factorcount_experiments.store.samples import Samples, samples


class Pooling:
    """Its methods take rows of `Study.rows`."""

    def __init__(self, runs: Mapping[str, Results]) -> None:
        self._runs = runs
        self._samples = lru_cache(maxsize=1024)(self._read)

    def mean(self, rows: pd.DataFrame) -> Statistic:
        """Over the rows that have a value."""
        rows = rows.dropna(subset="value")
        if rows.empty:
            return UNKNOWN
        return self.combination(rows, np.full(len(rows), 1 / len(rows)))

    def combination(self, rows: pd.DataFrame, weights: Sequence[float] | np.ndarray) -> Statistic:
        """The weighted sum of the values.

        Figures from one stream of random numbers are paired replication by replication. If those
        are not stored, the error is the largest that it could be.
        """
        by_stream = defaultdict(list)
        for row, weight in zip(rows.itertuples(), weights, strict=True):
            by_stream[self._runs[row.run].stream(_key(row))].append((row, weight))
        variance = 0.0
        for group in by_stream.values():
            errors = [weight * row.mcse for row, weight in group]
            influences = [self._influence(row) if len(group) > 1 else None for row, _ in group]
            variance += error_of_sum(errors, influences) ** 2
        return Statistic(float(np.dot(rows["value"], weights)), variance**0.5)

    def _influence(self, row: Any) -> tuple[np.ndarray, np.ndarray] | None:
        for output, sample in self._samples(row.run, _key(row)).get(row.estimator, {}).items():
            influences = output.influences(sample.values, sample.truths)
            if row.metric in influences:
                return sample.replications, influences[row.metric]
        return None

    def _read(self, run: str, key: CellKey) -> dict[str, Samples]:
        results = self._runs[run]
        return samples(results.replications(key)) if results.has_replications else {}


def _key(row: Any) -> CellKey:
    return row.model, row.innovation, row.N, row.T
