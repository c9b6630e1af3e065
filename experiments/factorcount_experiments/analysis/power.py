"""Size-adjusted power: each test's critical value comes from its own p-values under the null."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount_experiments.analysis.scores import Sample
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.scoring.metrics import LEVELS
from factorcount_experiments.scoring.outputs import PValue
from factorcount_experiments.scoring.statistics import UNKNOWN, Statistic, size_adjusted_power

_RESAMPLES = 400


def is_power(metric: str) -> bool:
    return metric.rpartition(".")[2] in {f"power_{ending}" for ending in LEVELS}


def rejection_rate(metric: str) -> str:
    """The stored metric that a power is the size-adjusted form of."""
    return metric.replace(".power_", ".reject_")


def power_rows(study: Study, metric: str, null: Mapping[str, Any]) -> pd.DataFrame:
    """Rows like `study.rows`. Each is set against the row whose keys differ only by `null`."""
    output = PValue(metric.rpartition(".")[0])
    level = LEVELS[metric.rpartition("_")[2]]
    rows = study.metric(rejection_rate(metric))
    others = [key for key in (*study.keys, "estimator") if key not in null]

    def sample_and_stream(row: pd.Series) -> tuple[Sample | None, object]:
        run, key = study.run_of(SimpleNamespace(**row))
        run.require_replications()
        return run.samples(key)[row["estimator"]].get(output), run.stream(key)

    is_null = (rows[list(null)] == pd.Series(null, dtype=object)).all(axis=1)
    nulls = {tuple(row[others]): row for _, row in rows[is_null].iterrows()}
    found = []
    for _, row in rows.iterrows():
        if tuple(row[others]) not in nulls:
            wanted = {**row[others], **null}
            where = ", ".join(f"{key}={value}" for key, value in wanted.items())
            raise InputError(f"There is no null to take a critical value from at {where}.")
        alternative, stream = sample_and_stream(row)
        under_null, null_stream = sample_and_stream(nulls[tuple(row[others])])
        if alternative is None or under_null is None:
            found.append(UNKNOWN)
        else:
            found.append(_power(alternative, under_null, level, paired=stream == null_stream))
    values, errors = np.array(found).reshape(-1, 2).T
    return rows.assign(metric=metric, value=values, mcse=errors)


def _power(alternative: Sample, null: Sample, level: float, paired: bool) -> Statistic:
    """The error is bootstrapped, so that it holds the critical value's own."""
    rng = np.random.default_rng(0)
    length = max(alternative.replications.max(), null.replications.max()) + 1

    def times_drawn() -> np.ndarray:
        return np.bincount(rng.integers(length, size=length), minlength=length)

    resampled = []
    for _ in range(_RESAMPLES):
        times = times_drawn()
        null_times = times if paired else times_drawn()
        p_values = np.repeat(alternative.values, times[alternative.replications])
        under_null = np.repeat(null.values, null_times[null.replications])
        if len(p_values) and len(under_null):
            resampled.append(size_adjusted_power(p_values, under_null, level))
    value = size_adjusted_power(alternative.values, null.values, level)
    return Statistic(value, float(np.std(resampled, ddof=1)))
