"""Running experiments: plan them, compute what their folders lack, and summarise."""

from __future__ import annotations

import errno
import logging
import sys
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from factorcount_experiments.config.plan import Plan, make_plan
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.errors import RunStoppedError
from factorcount_experiments.execution import pool, resources
from factorcount_experiments.simulation.tally import FAILED
from factorcount_experiments.store import layout, ownership, pairs, stopping
from factorcount_experiments.store.results import Results
from factorcount_experiments.store.schedule import drop_surplus, missing_work
from factorcount_experiments.store.summary import REMARK
from factorcount_experiments.store.timings import Timings, why_missing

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
        The same keys as keywords: ``run(model="model4", cells=[(50, 80)])``. `estimators` and
        `model` may then hold functions.
    out : path
        The results folder; by default a numbered one under results/runs. It is recorded in the
        summary's ``attrs["folder"]``.
    config_dir : path
        A folder with your own model/, innovation/ or experiment/ files.
    overwrite : bool
        Replace another run's results in `out`.

    Returns
    -------
    DataFrame
        A row for each cell, estimator and metric, with its ``value`` and its Monte Carlo error.

    Examples
    --------
    >>> summary = run(model="model3", cells=[(40, 60)], estimators=["ic_p2"], replications=20,
    ...               progress=False)
    >>> float(summary.set_index("metric").loc["hit_rate", "value"])
    1.0
    """
    plan = make_plan(overrides, config_dir, **settings)
    folder = Path(out or ownership.default_folder(plan.name, plan.record()))
    summary = execute(plan, folder, overwrite=overwrite, progress=progress).summary
    summary.attrs["folder"] = str(folder)
    return summary


def check(plan: Plan, folder: Path, overwrite: bool) -> None:
    """Refuse a run that does not fit in memory, or would replace other results."""
    resources.workers(plan)
    ownership.check(folder, plan.record(), overwrite)


def execute(plan: Plan, folder: Path, *, overwrite: bool = False, progress: bool = True) -> Results:
    """Bring `folder` up to date with `plan`."""
    return execute_all({folder: plan}, overwrite=overwrite, progress=progress)[0]


def execute_all(
    runs: Mapping[Path, Plan], *, overwrite: bool = False, progress: bool = True
) -> list[Results]:
    """Bring each folder up to date with its plan, on one pool of workers."""
    for folder, plan in runs.items():
        check(plan, folder, overwrite)
    records = {folder: plan.record() for folder, plan in runs.items()}
    try:
        with ExitStack() as locks:
            for folder in runs:
                folder.mkdir(parents=True, exist_ok=True)
                locks.enter_context(ownership.locked(folder))
            # A backend that cannot start must be found out before any folder is changed. But a
            # run that is being resumed may be complete, and then needs none.
            resumes = all(ownership.resumes(folder, record) for folder, record in records.items())
            with pool.workers(list(runs.values()), on_demand=resumes) as compute:
                for folder, plan in runs.items():
                    if ownership.claim(folder, records[folder], overwrite):
                        drop_surplus(plan, folder)
                _compute(runs, compute, progress)
            for folder, plan in runs.items():
                results = Results(folder)
                results.write_tables()
                if plan.settings["report"] == "leaderboard":
                    pairs.write(results)
                layout.write_record(folder, records[folder], complete=True)
    except MemoryError:
        raise RunStoppedError("The machine ran out of memory; try fewer jobs.") from None
    except OSError as error:
        if error.errno in _DISK_FULL:
            raise RunStoppedError(f"Cannot write to {folder}: {error.strerror}.") from None
        raise
    return [_with_warnings(Results(folder)) for folder in runs]


def _compute(runs: Mapping[Path, Plan], compute: pool.Compute, progress: bool) -> None:
    """In one round; or with `mcse=`, in as many as it takes."""
    spans = {folder: stopping.first_spans(plan) for folder, plan in runs.items()}
    timings = {plan: Timings() for plan in runs.values()}
    try:
        while any(spans.values()):
            _round(runs, spans, compute, timings, progress)
            spans = {f: stopping.next_spans(plan, f, spans[f]) for f, plan in runs.items()}
    finally:
        for folder, plan in runs.items():
            if plan.settings["timings"]:
                timings[plan].write(folder, plan)


def _round(
    runs: Mapping[Path, Plan],
    spans: Mapping[Path, Mapping[Cell, range]],
    compute: pool.Compute,
    timings: Mapping[Plan, Timings],
    progress: bool,
) -> None:
    jobs = []
    for folder, plan in runs.items():
        tasks = missing_work(plan, folder, spans[folder])
        if tasks:
            (folder / layout.METRICS).unlink(missing_ok=True)  # they are of other replications
        jobs += [(plan, task) for task in tasks]

    total = sum(len(span) for own in spans.values() for span in own.values())
    left = sum(len(task.replications) for _, task in jobs)
    folder, first = next(iter(runs.items()))
    name = first.name if len(runs) == 1 else f"{len(runs)} runs"
    where = folder if len(runs) == 1 else folder.parent
    _log.info("%s: %d of %d replications to compute, in %s", name, left, total, where)
    if not jobs:
        return
    # The bar counts estimated work, not chunks, so that its time estimate holds as cells shrink.
    with progress_bar(sum(round(1e6 * task.cost) for _, task in jobs), progress) as bar:
        for plan, task, batch in compute(jobs):
            task.store(plan, batch)
            timings[plan].add(task.cell, batch)
            bar.update(round(1e6 * task.cost))


def progress_bar(total: int, shown: bool) -> tqdm:
    return tqdm(
        total=total,
        disable=not shown,
        bar_format="{percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left",
        mininterval=0.2 if sys.stderr.isatty() else 30,
        maxinterval=60,
        smoothing=0.02,
    )


def _with_warnings(results: Results) -> Results:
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
    remarks = notes[notes["status"] == REMARK].drop_duplicates(["estimator", "message"])
    for remark in remarks.itertuples():
        _log.warning("%s: %s", remark.estimator, remark.message)
    for warning in (why_missing(results), stopping.shortfall(results)):
        if warning:
            _log.warning(warning)
    return results
