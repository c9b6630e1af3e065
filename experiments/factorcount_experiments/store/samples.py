"""A cell's stored rows, sorted into each estimator's values of each output."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from factorcount.spectrum import Counts, Floats
from factorcount_experiments.scoring.outputs import Output, outputs_of


class Sample(NamedTuple):
    """An entry for each replication in which the estimator gave this output."""

    replications: Counts
    values: Floats  # with a column for each end, if it is an interval
    truths: Floats


Samples = dict[Output, Sample]


def samples(rows: pd.DataFrame) -> dict[str, Samples]:
    """By estimator. One that never answered has no samples."""
    places: dict[str, dict[str, Counts]] = defaultdict(dict)
    for (estimator, part), own in rows.groupby(["estimator", "output"]).indices.items():
        if part:
            places[estimator][part] = own
    replications = rows["replication"].to_numpy()
    estimates = rows["estimate"].to_numpy()
    truths = rows["truth"].to_numpy()

    found: dict[str, Samples] = defaultdict(dict)
    for estimator, by_part in places.items():
        for output in outputs_of(sorted(by_part)):
            first, *others = (by_part[part] for part in output.parts)
            values = estimates[np.column_stack([first, *others]) if others else first]
            found[estimator][output] = Sample(replications[first], values, truths[first])
    return found


def scores(own: Samples) -> dict[str, pd.Series]:
    """For each metric that is a mean, what it is the mean of, by replication."""
    return {
        metric: pd.Series(values, sample.replications)
        for output, sample in own.items()
        for metric, values in output.scores(sample.values, sample.truths).items()
    }
