"""From a cell's replications to its metrics, each with its Monte Carlo standard error."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from factorcount.spectrum import Floats
from factorcount_experiments.simulation.chunk import FAILED, OK, UNDEFINED
from factorcount_experiments.store.layout import CELL, CellKey

METRICS = {
    "count": ("hit_rate", "mean", "over_rate", "sd", "under_rate"),
    "noise": ("bias", "log10_mae", "mae", "rmse"),
}
SUMMARY_COLUMNS = [*CELL, "estimator", "metric", "value", "mcse", "replications", "failures"]
COUNT_COLUMNS = [*CELL, "estimator", "count", "replications"]
NOTE_COLUMNS = [*CELL, "estimator", "status", "replications", "first", "message"]

Metrics = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Tables:
    """What a results folder says about its replications."""

    summary: pd.DataFrame
    counts: pd.DataFrame  # how often each criterion gave each count
    notes: pd.DataFrame  # where an estimator failed or is undefined, with the first message


def tabulate(cells: Iterable[tuple[CellKey, pd.DataFrame]], kinds: Mapping[str, str]) -> Tables:
    """Summarise cells one at a time. `kinds` says which estimators count and which are noise."""
    summary, counts, notes = [], [], []
    for key, rows in cells:
        positions = rows.groupby("estimator").indices
        estimates, truths = rows["estimate"].to_numpy(), rows["truth"].to_numpy()
        statuses = rows["status"].to_numpy()
        for name in sorted(kinds):
            own = np.asarray(positions.get(name, ()), dtype=int)
            ok, status = own[statuses[own] == OK], statuses[own]
            metrics = dict.fromkeys(METRICS[kinds[name]], (np.nan, np.nan))
            if ok.size:
                measure = count_metrics if kinds[name] == "count" else noise_metrics
                metrics |= measure(estimates[ok], truths[ok])
            tail = ok.size, int((status == FAILED).sum())
            summary += [(*key, name, metric, *pair, *tail) for metric, pair in metrics.items()]
            if kinds[name] == "count":
                seen = zip(*np.unique(estimates[ok], return_counts=True), strict=True)
                counts += [(*key, name, int(count), times) for count, times in seen]
            for problem in (FAILED, UNDEFINED):
                if (which := own[status == problem]).size:
                    first = rows.iloc[which[0]]
                    notes.append(
                        (*key, name, problem, which.size, first.replication, first.message)
                    )
    return Tables(
        pd.DataFrame(summary, columns=SUMMARY_COLUMNS),
        pd.DataFrame(counts, columns=COUNT_COLUMNS),
        pd.DataFrame(notes, columns=NOTE_COLUMNS),
    )


def count_metrics(counts: Floats, truth: Floats | float) -> Metrics:
    n = len(counts)
    # The standard deviation's error is the delta method on the mean squared deviation.
    rms, error = _root(*_mean((counts - counts.mean()) ** 2))
    unbias = (n / (n - 1)) ** 0.5 if n > 1 else np.nan
    return {
        "mean": _mean(counts),
        "sd": (rms * unbias, error * unbias),
        "hit_rate": _rate(counts == truth),
        "under_rate": _rate(counts < truth),
        "over_rate": _rate(counts > truth),
    }


def noise_metrics(estimates: Floats, truth: Floats | float) -> Metrics:
    errors = estimates - truth
    mae, error = _mean(abs(errors))
    return {
        "bias": _mean(errors),
        "mae": (mae, error),
        "log10_mae": (np.log10(mae), error / (mae * np.log(10))) if mae else (-np.inf, 0.0),
        "rmse": _root(*_mean(errors**2)),
    }


def _mean(x: Floats) -> tuple[float, float]:
    return float(x.mean()), float(x.std(ddof=1)) / len(x) ** 0.5 if len(x) > 1 else np.nan


def _rate(events: np.ndarray) -> tuple[float, float]:
    p, n = float(events.mean()), len(events)
    return p, (p * (1 - p) / n) ** 0.5 if n > 1 else np.nan


def _root(value: float, error: float) -> tuple[float, float]:
    return value**0.5, error / (2 * value**0.5) if value else error
