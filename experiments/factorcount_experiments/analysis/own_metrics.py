"""A user's own metric, from stored replications."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError, unknown
from factorcount.spectrum import Floats
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config.checks import label
from factorcount_experiments.config.record import CELL
from factorcount_experiments.config.user_code import UserCode, name_of
from factorcount_experiments.scoring import statistics
from factorcount_experiments.scoring.metrics import MEASURES, level_of_quantile, split_element
from factorcount_experiments.scoring.outputs import ALL_RIGHT, ARRAY, FACTORS_EXPLAINED, KINDS
from factorcount_experiments.simulation.tally import FAILED, OK
from factorcount_experiments.store import history, layout
from factorcount_experiments.store.tables import write_csv
from factorcount_experiments.user import session
from factorcount_experiments.user.host import parameters_of
from factorcount_experiments.user.session import UserFunction

_RESAMPLES = 200
_NO_ESTIMATES = (FACTORS_EXPLAINED.name, ALL_RIGHT.name)  # they are worked out from others


@session.stopping()
def measure(
    folder: str | Path, metric: Callable[..., Any] | str, output: str | None = None
) -> pd.DataFrame:
    """Apply `metric` to each cell and estimator of a run or a sweep. Nothing is simulated.

    ``metric(estimates, truths)`` gets one entry for each replication that has an answer. If it
    returns one value for each, their mean is taken; if one number, its error is bootstrapped. It
    may be named as FILE.py:FUNCTION. The rows are kept in metrics.csv, which reports show.

    It may also have parameters named ``N``, ``T``, or as a swept key or its last word.

    It is applied to the named `output`, or else to each that an estimator returns. For an output
    other than the count or the noise variance, the metric is called OUTPUT.FUNCTION.

    Returns
    -------
    DataFrame
        Rows like those of the summary, with the metric's ``value`` and Monte Carlo error.

    Examples
    --------
    >>> from factorcount_experiments import run
    >>> settings = {"cells": [(20, 30)], "estimators": ["pc_p3", "er"], "replications": 50}
    >>> _ = run(out="mine", progress=False, **settings)
    >>> def within_one(estimates, truths):
    ...     return abs(estimates - truths) <= 1
    >>> measure("mine", within_one)[["estimator", "metric"]].to_numpy().tolist()
    [['er', 'within_one'], ['pc_p3', 'within_one']]
    """
    name = label("a metric", name_of(metric))
    if name in MEASURES and level_of_quantile(name) is None:
        raise InputError(f"{name} is a built-in metric. Give yours another name.")
    function = metric if callable(metric) else UserCode().function(metric)
    study = Study.open(folder)
    for path in (run.folder / layout.METRICS for run in study.runs):
        if path.exists() and not layout.has_our_columns(path):
            raise InputError(f"{path} is not our table, and metrics are kept there. Move it.")
    tables = {run: _table(run, function, name, output) for run in study.runs}
    for run, table in tables.items():
        others = run.own_metrics[~run.own_metrics["metric"].isin(table["metric"])]
        write_csv(run.folder / layout.METRICS, pd.concat([others, table]) if len(others) else table)
    history.note_output(Path(folder), measure, {"metric": metric, "output": output})
    return study.joined(tables.__getitem__)


def _table(run: Run, function: Callable[..., Any], name: str, only: str | None) -> pd.DataFrame:
    run.require_replications()
    unnamed = {output.name for output in KINDS.values()}
    lines = []
    seen: set[str] = set()
    parameters = (
        function.parameters if isinstance(function, UserFunction) else parameters_of(function)
    )
    for key in run.cells:
        known = dict(zip(CELL, key, strict=True)) | {
            k.rpartition(".")[2]: v for k, v in run.point.items()
        }
        for lacking in set(parameters.names[2:]) & parameters.required - known.keys():
            raise unknown(f"parameter of the metric {name}:", lacking, known)
        given = partial(function, **{k: known[k] for k in parameters.names[2:] if k in known})
        for estimator, rows in run.replications(key).groupby("estimator"):
            failures = int((rows["status"] == FAILED).sum())
            answered = rows["output"][rows["status"] == OK].unique()
            outputs = [output for output in answered if output not in _NO_ESTIMATES]
            for output in outputs or [run.usual_outputs[estimator].name]:
                whole = split_element(output)[0].removesuffix(ARRAY)
                seen.add(whole)
                if only not in (None, whole):
                    continue
                x, truths = rows.loc[rows["output"] == output, ["estimate", "truth"]].to_numpy().T
                try:
                    statistic = _with_error(given, x, truths) if len(x) else (np.nan, np.nan)
                except Exception as error:
                    kind = "" if isinstance(error, session.CallError) else type(error).__name__
                    raise InputError(
                        f"The metric {name}(estimates, truths) failed on the {output} of "
                        f"{estimator}: {kind and f'{kind}: '}{error}"
                    ) from error
                metric = name if output in unnamed else f"{output.removesuffix(ARRAY)}.{name}"
                lines.append((*key, estimator, metric, *statistic, len(x), failures))
    if only is not None and only not in seen:
        raise unknown(f"output in {run.folder}:", only, seen)
    return pd.DataFrame(lines, columns=layout.COLUMNS[layout.METRICS])


def _with_error(function: Callable[..., Any], x: Floats, truths: Floats) -> tuple[float, float]:
    n = len(x)
    result = function(x.copy(), truths.copy())
    values = np.asarray(result, dtype=float)
    if result is None or values.shape not in ((), (n,)):
        raise ValueError(f"it must return one number, or one for each of the {n} replications")
    if values.ndim or n == 1:
        return statistics.mean(np.atleast_1d(values))
    picks = np.random.default_rng(0).integers(n, size=(_RESAMPLES, n))
    return float(values), float(np.std([function(x[i], truths[i]) for i in picks], ddof=1))
