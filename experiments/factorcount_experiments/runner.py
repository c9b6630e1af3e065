"""Running an experiment: plan it, compute what its folder lacks, and summarise."""

from __future__ import annotations

import errno
import logging
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from factorcount_experiments.config.plan import Plan, make_plan
from factorcount_experiments.errors import RunStoppedError
from factorcount_experiments.execution import pool, resources
from factorcount_experiments.simulation.chunk import FAILED
from factorcount_experiments.store import layout, ownership
from factorcount_experiments.store.results import Results
from factorcount_experiments.store.schedule import Task, drop_surplus, missing_work
from factorcount_experiments.store.timings import Timings

_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

_log = logging.getLogger(__name__)


def run(
    *overrides: str,
    out: str | Path | None = None,
    config_dir: str | Path | None = None,
    overwrite: bool = False,
    progress: bool = True,
    **settings: Any,
) -> pd.DataFrame:
    """Run an experiment, store it, and return its summary.

    Parameters
    ----------
    overrides : str
        As on the command line: ``run("experiment=factors", "replications=100")``.
    settings
        The same keys as keywords: ``run(model="model4", cells=[(50, 80)])``. `estimators` may then
        hold functions.
    out : path
        The results folder; by default a numbered one under results/runs. It is recorded in the
        summary's ``attrs["folder"]``.
    config_dir : path
        A folder with your own model/, innovation/ or experiment/ files.
    overwrite : bool
        Replace another run's results in `out`.
    """
    plan = make_plan(overrides, config_dir, **settings)
    folder = Path(out or ownership.default_folder(plan.name, {"": plan.record()}))
    summary = execute(plan, folder, overwrite=overwrite, progress=progress).summary
    summary.attrs["folder"] = str(folder)
    return summary


def check(plan: Plan, folder: Path, overwrite: bool) -> None:
    """Refuse a run that does not fit in memory, or would replace other results."""
    resources.workers(plan)
    ownership.check(folder, plan.record(), overwrite)


def execute(plan: Plan, folder: Path, *, overwrite: bool = False, progress: bool = True) -> Results:
    """Bring `folder` up to date with `plan`."""
    check(plan, folder, overwrite)
    record = plan.record()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with ownership.locked(folder), pool.workers(plan) as compute:
            if ownership.claim(folder, record, overwrite):
                drop_surplus(plan, folder)
            _compute(plan, missing_work(plan, folder), folder, compute, progress)
            Results(folder).write_tables()
            layout.write_record(folder, record, complete=True)
    except MemoryError:
        raise RunStoppedError("The machine ran out of memory; try fewer jobs.") from None
    except OSError as error:
        if error.errno in _DISK_FULL:
            raise RunStoppedError(f"Cannot write to {folder}: {error.strerror}.") from None
        raise
    results = Results(folder)
    _warn_of_failures(results)
    return results


def _compute(
    plan: Plan, tasks: Sequence[Task], folder: Path, compute: pool.Compute, progress: bool
) -> None:
    total, left = len(plan.cells) * plan.replications, sum(len(t.replications) for t in tasks)
    _log.info("%s: %d of %d replications to compute, in %s", plan.name, left, total, folder)
    if not tasks:
        return
    timings = Timings()
    # The bar counts estimated work, not chunks, so that its time estimate holds as cells shrink.
    bar = tqdm(
        total=sum(round(1e6 * task.cost) for task in tasks),
        disable=not progress,
        bar_format="{percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left",
        mininterval=0.2 if sys.stderr.isatty() else 30,
        maxinterval=60,
        smoothing=0.02,
    )
    try:
        with bar:
            for task, batch in compute(tasks):
                task.store(plan, batch)
                timings.add(task.cell, batch)
                bar.update(round(1e6 * task.cost))
    finally:
        if plan.settings["timings"]:
            timings.write(folder, plan)


def _warn_of_failures(results: Results) -> None:
    notes = results.tables.notes
    for name, rows in notes[notes["status"] == FAILED].groupby("estimator"):
        first = rows.iloc[0]
        _log.warning(
            "%s failed in %d replications, first with: %s\n  That panel: %s",
            name,
            rows["replications"].sum(),
            first["message"],
            results.regeneration_code(first),
        )
