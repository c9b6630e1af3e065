"""A user's own metric, from stored replications."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.spectrum import Floats
from factorcount_experiments.config import generators, user_code
from factorcount_experiments.config.checks import label
from factorcount_experiments.simulation.chunk import FAILED, OK
from factorcount_experiments.store import layout, sweeps
from factorcount_experiments.store.files import write_csv
from factorcount_experiments.store.results import Results, find_runs
from factorcount_experiments.store.summary import METRICS, SUMMARY_COLUMNS

_RESAMPLES = 200


def measure(folder: str | Path, metric: Callable[[Floats, Floats], Any] | str) -> pd.DataFrame:
    """Apply `metric` to each cell and estimator of a run or a sweep. Nothing is simulated.

    ``metric(estimates, truths)`` gets one entry for each replication that has an answer. If it
    returns one value for each, their mean is taken; if one number, its error is bootstrapped. It
    may be named as FILE.py:FUNCTION. The rows are kept in metrics.csv, which reports show.
    """
    name = label("a metric", generators.name_of(metric))
    if any(name in own for own in METRICS.values()):
        raise InputError(f"{name} is a built-in metric. Give yours another name.")
    user_code.forget_loaded()
    function = metric if callable(metric) else user_code.load(metric, [Path()])[0]
    runs = find_runs(folder)
    tables = {sub: _table(run, function, name) for sub, run in runs.items()}
    for sub, run in runs.items():
        others = run.own_metrics[run.own_metrics["metric"] != name]
        both = pd.concat([others, tables[sub]]) if len(others) else tables[sub]
        write_csv(run.folder / layout.METRICS, both)
    return sweeps.joined(tables, sweeps.read_points(Path(folder)))


def _table(run: Results, function: Callable[..., Any], name: str) -> pd.DataFrame:
    run.require_replications()
    rows = []
    for key in run.cells:
        for estimator, own in run.replications(key).groupby("estimator"):
            x, truths = own.loc[own["status"] == OK, ["estimate", "truth"]].to_numpy().T
            try:
                pair = _with_error(function, x, truths) if len(x) else (np.nan, np.nan)
            except Exception as error:
                problem = f"{type(error).__name__}: {error}"
                raise InputError(
                    f"The metric {name}(estimates, truths) failed: {problem}"
                ) from error
            rows.append(
                (*key, estimator, name, *pair, len(x), int((own["status"] == FAILED).sum()))
            )
    return pd.DataFrame(rows, columns=SUMMARY_COLUMNS)


def _with_error(function: Callable[..., Any], x: Floats, truths: Floats) -> tuple[float, float]:
    n, result = len(x), function(x.copy(), truths.copy())
    values = np.asarray(result, dtype=float)
    if result is None or values.shape not in ((), (n,)):
        raise ValueError(f"it must return one number, or one for each of the {n} replications")
    if n == 1:
        return float(values.mean()), np.nan
    if values.ndim:
        return float(values.mean()), float(values.std(ddof=1)) / n**0.5
    picks = np.random.default_rng(0).integers(n, size=(_RESAMPLES, n))
    return float(values), float(np.std([function(x[i], truths[i]) for i in picks], ddof=1))
