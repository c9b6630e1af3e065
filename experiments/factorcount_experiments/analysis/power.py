"""Size-adjusted power: each test's critical value comes from its own p-values under the null."""

from collections.abc import Iterator, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.spectrum import Floats
from factorcount_experiments.analysis.scores import Sample
from factorcount_experiments.analysis.study import ELEMENT, Study
from factorcount_experiments.fingerprint import digest
from factorcount_experiments.scoring.metrics import LEVELS, with_element
from factorcount_experiments.scoring.outputs import PValue
from factorcount_experiments.scoring.statistics import size_adjusted_power

_RESAMPLES = 400


def is_power(metric: str) -> bool:
    return metric.rpartition(".")[2] in {f"power_{ending}" for ending in LEVELS}


def rejection_rate(metric: str) -> str:
    """The stored metric that a power is the size-adjusted form of."""
    return metric.replace(".power_", ".reject_")


def power_rows(study: Study, metric: str, null: Mapping[str, Any]) -> pd.DataFrame:
    """Rows like `study.rows`. Each is set against the row whose keys differ only by `null`."""
    level = LEVELS[metric.rpartition("_")[2]]
    rows = study.metric(rejection_rate(metric))
    others = [key for key in (*study.keys, "estimator") if key not in null]

    def sample_and_stream(row: pd.Series) -> tuple[Sample | None, object]:
        run, key = study.run_of(SimpleNamespace(**row))
        run.require_replications()
        output = PValue(with_element(metric, row.get(ELEMENT, "")).rpartition(".")[0])
        return run.samples(key)[row["estimator"]].get(output), run.stream(key)

    is_null = (rows[list(null)] == pd.Series(null, dtype=object)).all(axis=1)
    nulls = {tuple(row[others]): row for _, row in rows[is_null].iterrows()}
    values = []
    resampled = []
    for _, row in rows.iterrows():
        if tuple(row[others]) not in nulls:
            wanted = {**row[others], **null}
            where = ", ".join(f"{key}={value}" for key, value in wanted.items())
            raise InputError(f"There is no null to take a critical value from at {where}.")
        alternative, stream = sample_and_stream(row)
        under_null, null_stream = sample_and_stream(nulls[tuple(row[others])])
        if alternative is None or under_null is None:
            values.append(np.nan)
            resampled.append(np.full(_RESAMPLES, np.nan))
            continue
        values.append(size_adjusted_power(alternative.values, under_null.values, level))
        pairs = zip(
            _resamples(alternative, stream), _resamples(under_null, null_stream), strict=True
        )
        powers = [
            size_adjusted_power(a, b, level) if len(a) and len(b) else np.nan for a, b in pairs
        ]
        resampled.append(np.array(powers))
    # The error is bootstrapped, so that it holds the critical value's own.
    errors = [pd.Series(own).std() for own in resampled]
    by_row = pd.Series(resampled, rows.index, dtype=object)
    return rows.assign(metric=metric, value=values, mcse=errors, resampled=by_row)


def _resamples(sample: Sample, stream: object) -> Iterator[Floats]:
    """A Poisson bootstrap. A replication is drawn equally often in every cell of its stream."""
    rng = np.random.default_rng(int(digest(str(stream)), 16))
    times = rng.poisson(size=(sample.replications.max() + 1, _RESAMPLES))[sample.replications]
    return (np.repeat(sample.values, own) for own in times.T)
