"""`mcse=`: a cell stops at the first end of a chunk at which its errors are small enough.

The rule looks only at the replications before that end. So where a cell stops depends neither on
the number of workers nor on how often the run was resumed.

Stopping favours a share p whose error happens to be small. Its target n = p (1 - p) / mcse^2 moves
with the share's own noise, which biases it by about (2 p - 1) / n, towards 0 or 1.
"""

from collections.abc import Iterator
from math import ceil
from pathlib import Path

import numpy as np
import pandas as pd

from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.scores import Samples
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.config.record import CELL
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.scoring.metrics import main_metrics, measure_of
from factorcount_experiments.scoring.statistics import cautious_share_error

FEWEST = 30  # replications: with fewer, an error is too uncertain itself


def first_spans(plan: Plan) -> dict[Cell, range]:
    """The replications that each cell needs in any case."""
    fewest = plan.replications if plan.settings.mcse is None else FEWEST
    return {cell: range(_whole_chunks(plan, cell, fewest)) for cell in plan.cells}


def next_spans(plan: Plan, folder: Path, done: dict[Cell, range]) -> dict[Cell, range]:
    """The replications to compute after `done`. A cell that stops has none, from where it does."""
    target = plan.settings.mcse
    if target is None or not done:
        return {}
    run = Run(folder)
    spans = {}
    for cell, span in done.items():
        by_estimator = run.samples(cell.key)
        for start in range(span.start, span.stop, cell.chunk_size):
            end = min(start + cell.chunk_size, span.stop)
            error = max(
                (e for outputs in by_estimator.values() for e in _errors(outputs, end)), default=0.0
            )
            if end >= FEWEST and error < target:
                spans[cell] = range(end, end)
                break
        else:
            # Errors fall as 1 / sqrt(n). Go half of the way, so that little is computed in vain.
            needed = min(end * (error / target) ** 2, 4 * end)
            if end < plan.replications:
                spans[cell] = range(end, _whole_chunks(plan, cell, (end + needed) / 2 + 1))
    return spans


def shortfall(run: Run) -> str:
    """A sentence on the cells that ran out of replications before reaching `mcse`, if any did."""
    target = run.settings.mcse
    if target is None:
        return ""
    rows = run.summary[run.summary["replications"] > 0]
    is_share = rows["metric"].map(lambda metric: measure_of(metric).is_share).astype(bool)
    cautious = cautious_share_error(rows["value"].where(is_share), rows["replications"])
    errors = pd.concat([rows["mcse"].fillna(np.inf), cautious], axis=1).max(axis=1)
    errors = errors[is_share | rows["metric"].isin(main_metrics(rows["metric"]))]
    short = rows.loc[errors.index[errors >= target]].drop_duplicates(CELL)
    if short.empty:
        return ""
    return (
        f"In {len(short)} of the {len(run.cells)} cells, replications={run.settings.replications} "
        f"did not reach mcse={target}. The largest error is {errors.max():.2g}."
    )


def bias(run: Run) -> str:
    """A sentence on what stopping early does to a share, if any cell with one did."""
    rows = run.summary[run.summary["replications"].between(1, run.settings.replications - 1)]
    if run.settings.mcse is None or not any(measure_of(m).is_share for m in rows["metric"]):
        return ""
    return (
        f"Stopping at mcse={run.settings.mcse} biases a share towards 0 or 1, here by up to about "
        f"{1 / rows['replications'].min():.1g}. A fixed number of replications has no such bias."
    )


def _errors(outputs: Samples, end: int) -> Iterator[float]:
    """Of the main metrics and of every share, from the replications before `end`."""
    for output, sample in outputs.items():
        early = sample.replications < end
        if not early.any():
            continue
        metrics = output.metrics(sample.values[early], sample.truths[early])
        for metric in main_metrics(metrics):
            yield np.nan_to_num(metrics[metric].mcse, nan=np.inf)
        for metric, (value, error) in metrics.items():
            if measure_of(metric).is_share:
                yield max(cautious_share_error(value, early.sum()), error)


def _whole_chunks(plan: Plan, cell: Cell, replications: float) -> int:
    return min(ceil(replications / cell.chunk_size) * cell.chunk_size, plan.replications)
