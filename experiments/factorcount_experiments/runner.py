"""Running experiments: plan them, compute what their folders lack, and summarise."""

from __future__ import annotations

import errno
import logging
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from time import perf_counter
from typing import Any

import pandas as pd
from tqdm import tqdm

from factorcount.errors import InputError
from factorcount.writing import undone_on
from factorcount_experiments.analysis import stopping
from factorcount_experiments.analysis.leaderboard import write_pairs
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.scores import REMARK, remark_kind
from factorcount_experiments.config.plan import Plan, make_plan
from factorcount_experiments.config.record import Record
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.errors import RunStoppedError
from factorcount_experiments.execution import pool, resources, reuse
from factorcount_experiments.fingerprint import UNSTEADY
from factorcount_experiments.simulation.tally import FAILED, INCOMPLETE
from factorcount_experiments.store import chunks, history, layout, ownership
from factorcount_experiments.store.files import discard
from factorcount_experiments.store.folder import write_record
from factorcount_experiments.store.schedule import drop_surplus, missing_work
from factorcount_experiments.store.timings import Timings
from factorcount_experiments.user import data_files, session
from factorcount_experiments.user.data_files import Stamps

_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

_log = logging.getLogger(__name__)


@dataclass
class _Run:
    """A plan at work in its folder."""

    folder: Path
    plan: Plan
    review: reuse.Review
    stamps: Stamps | None  # of the data files, from before anything was computed
    timings: Timings = field(default_factory=Timings)
    cost: float = 0.0  # of what has been computed, counted once for each estimator

    @property
    def record(self) -> Record:
        files = {label: session.inputs(own) for label, own in self.review.files.items()}
        return replace(self.plan.record, files=files)

    def write_record(self, complete: bool) -> None:
        write_record(self.folder, replace(self.record, complete=complete))
        if not self.plan.sources:
            return
        # A file that was seen to be opened goes by its digest.
        seen = [path for own in self.review.files.values() for path in own]
        seen += [path for source in self.plan.sources for path in source.code_files]
        known = set(map(os.path.abspath, seen))
        stamps = self.stamps and {
            path: own for path, own in self.stamps.items() if path not in known
        }
        history.note_stamps(self.folder, stamps)


@session.stopping()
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
    folder = Path(out or default_folder(plan))
    summary = execute(plan, folder, overwrite=overwrite, progress=progress).summary
    summary.attrs["folder"] = str(folder)
    return summary


def default_folder(plan: Plan) -> Path:
    """The first numbered folder that is new, or that this run resumes or extends."""
    return next(
        folder
        for folder in ownership.numbered_folders(plan.name)
        if suits(plan, folder) and not any(folder.glob(f"*/{layout.RECORD}"))
    )


def suits(plan: Plan, folder: Path) -> bool:
    """Whether all that the folder holds can be reused as it is."""
    with suppress(InputError):
        ownership.check(folder, plan.record, overwrite=False)
        review = reuse.sampled(plan, folder)
        return not (review.objection or review.doubted)
    return False


def check(plan: Plan, folder: Path, overwrite: bool) -> str | None:
    """Refuse a run that does not fit in memory, or whose settings would replace other results."""
    resources.workers(plan)
    return ownership.check(folder, plan.record, overwrite)


def reviewed(plan: Plan, folder: Path, overwrite: bool) -> reuse.Review:
    """`check`, and a first look at whether today's code gives the stored numbers."""
    objection = check(plan, folder, overwrite)
    review = reuse.sampled(plan, folder, overwrite)
    if objection := objection or review.objection:
        review.objection = ownership.refuse(folder, objection, overwrite)
    return review


def execute(plan: Plan, folder: Path, *, overwrite: bool = False, progress: bool = True) -> Run:
    """Bring `folder` up to date with `plan`."""
    return execute_all({folder: plan}, overwrite=overwrite, progress=progress)[0]


@session.stopping()
def execute_all(
    plans: Mapping[Path, Plan], *, overwrite: bool = False, progress: bool = True, lock: bool = True
) -> list[Run]:
    """Bring each folder up to date with its plan, on one pool of workers."""
    for folder, plan in plans.items():
        check(plan, folder, overwrite)
    try:
        with ExitStack() as stack:
            for folder in plans if lock else ():
                folder.mkdir(parents=True, exist_ok=True)
                stack.enter_context(ownership.locked(folder))
                stack.enter_context(kept_if_finished(folder))
            stamps = data_stamps(plans.values())
            runs = [
                _Run(f, plan, reviewed(plan, f, overwrite), stamps) for f, plan in plans.items()
            ]
            # A backend that cannot start must be found out before any folder is changed. But a
            # run that is being resumed may be complete, and then needs none.
            resumes = all((f / layout.RECORD).exists() for f in plans)
            resumes = resumes and not any(run.review.objection for run in runs)
            with pool.workers(list(plans.values()), on_demand=resumes) as compute:
                for run in runs:
                    _settle_doubts(run, compute, overwrite)
                for run in runs:
                    _claim(run)
                start = perf_counter()
                _compute(runs, compute, progress)
            _finish(runs, perf_counter() - start)
    except MemoryError:
        raise RunStoppedError("The machine ran out of memory; try fewer jobs.") from None
    except OSError as error:
        if error.errno in _DISK_FULL:
            raise RunStoppedError(f"Cannot write to {folder}: {error.strerror}.") from None
        raise
    return [_with_warnings(Run(folder)) for folder in plans]


def data_stamps(plans: Iterable[Plan]) -> Stamps | None:
    own = [plan for plan in plans if plan.sources]
    folders = {folder for plan in own for folder in plan.folders}
    return data_files.stamps({text for plan in own for text in plan.strings()}, folders)


def kept_if_finished(folder: Path) -> AbstractContextManager[None]:
    """Bad input that shows only in mid-run leaves finished results as they were."""
    return undone_on(InputError, folder) if (folder / layout.SUMMARY).exists() else nullcontext()


def _settle_doubts(run: _Run, compute: pool.Compute, overwrite: bool) -> None:
    review = run.review
    if review.doubted and overwrite:  # to check them would cost as much as to replace them
        review.objection = review.objection or "the code has changed"
    elif review.doubted:
        reuse.settle_doubts(run.plan, run.folder, review, compute)
        if review.objection:
            ownership.refuse(run.folder, review.objection, overwrite)


def _claim(run: _Run) -> None:
    if (run.folder / layout.SUMMARY).exists():
        Run(run.folder).list_its_tables()
    if run.review.objection:
        _log.warning("Replacing the results in %s: %s.", run.folder, run.review.objection)
        ownership.clear(run.folder, keeping={cell.key for cell in run.plan.cells})
        drop_surplus(run.plan, run.folder, outdated=run.review.doubted)
    ownership.remove_unfinished(run.folder)
    run.write_record(complete=False)
    while run.review.renewed:
        chunks.store(*run.review.renewed.pop())


def _compute(runs: Sequence[_Run], compute: pool.Compute, progress: bool) -> None:
    """In one round; or with `mcse=`, in as many as it takes."""
    spans = [stopping.first_spans(run.plan) for run in runs]
    try:
        while any(spans):
            _round(runs, spans, compute, progress)
            pairs = zip(runs, spans, strict=True)
            spans = [stopping.next_spans(run.plan, run.folder, done) for run, done in pairs]
    finally:
        for run in runs:
            if run.plan.settings.timings:
                run.timings.write(run.folder, run.plan)


def _round(
    runs: Sequence[_Run],
    spans: Sequence[Mapping[Cell, range]],
    compute: pool.Compute,
    progress: bool,
) -> None:
    jobs = []
    for run, own in zip(runs, spans, strict=True):
        tasks = missing_work(run.plan, run.folder, own)
        if tasks and layout.has_our_columns(run.folder / layout.METRICS):
            discard(run.folder / layout.METRICS)  # they are of other replications
        jobs += tasks

    total = sum(len(span) for own in spans for span in own.values())
    left = sum(len(task.replications) for task in jobs)
    name = runs[0].plan.name if len(runs) == 1 else f"{len(runs)} runs"
    where = runs[0].folder if len(runs) == 1 else runs[0].folder.parent
    _log.info("%s: %d of %d replications to compute, in %s", name, left, total, where)
    if not jobs:
        return
    run_of = {run.folder: run for run in runs}
    # The bar counts estimated work, not chunks, so that its time estimate holds as cells shrink.
    with progress_bar(sum(round(1e6 * task.cost) for task in jobs), progress) as bar:
        for task, answers in compute(jobs):
            run = run_of[task.folder]
            # The record names a file before any chunk rests on it.
            if run.review.note_files(answers.files):
                run.write_record(complete=False)
            chunks.store(task, chunks.Chunk.of(task, answers))
            run.cost += task.cost * len(task.methods)
            run.timings.add(task, answers)
            bar.update(round(1e6 * task.cost))


def _finish(runs: Sequence[_Run], seconds: float) -> None:
    # A process serves many runs, so which of them saw a file first is a matter of chance.
    together = reuse.Review()
    for run in runs:
        together.note_files(run.review.files)
    for label, files in together.files.items():
        for path in (path for path, own in files.items() if own == UNSTEADY):
            _log.warning("%s, which %s reads, changed while the run went on.", path, label)
    for run in runs:
        run.review.files = {label: together.files[label] for label in run.review.files}
        stored = Run(run.folder)
        stored.write_tables()
        if run.plan.settings.report == "leaderboard":
            write_pairs(stored)
        run.write_record(complete=True)
        if run.cost:
            plan = run.plan
            whole = sum(cell.cost for cell in plan.cells) * plan.replications * len(plan.methods)
            own_seconds = seconds * run.cost / sum(other.cost for other in runs)
            history.note_time(
                run.record, own_seconds, run.cost, run.cost if plan.settings.mcse else whole
            )


def progress_bar(total: int, shown: bool) -> tqdm:
    return tqdm(
        total=total,
        disable=not shown,
        bar_format="{percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left",
        mininterval=0.2 if sys.stderr.isatty() else 30,
        maxinterval=60,
        smoothing=0.02,
    )


def _with_warnings(results: Run) -> Run:
    notes = results.tables.notes
    failed = notes[notes["status"].isin([FAILED, INCOMPLETE])]
    for (name, status), rows in failed.groupby(["estimator", "status"]):
        first = rows.iloc[0]
        _log.warning(
            "%s %s in %d replications, first in replication %d with: %s\n  That panel: %s",
            name,
            "failed" if status == FAILED else "lacks an output",
            rows["replications"].sum(),
            first["first"],
            first["message"],
            results.regeneration_code(first),
        )
    remarks = notes[notes["status"] == REMARK]
    remarks = remarks.assign(kind=remarks["message"].map(remark_kind))
    for remark in remarks.drop_duplicates(["estimator", "kind"]).itertuples():
        _log.warning("%s: %s", remark.estimator, remark.message)
    for warning in (results.why_untimed(), stopping.shortfall(results), stopping.bias(results)):
        if warning:
            _log.warning(warning)
    return results
