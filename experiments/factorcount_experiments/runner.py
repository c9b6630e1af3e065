"""Running experiments: plan them, compute what their folders lack, and summarise."""

from __future__ import annotations

import errno
import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from time import perf_counter
from typing import Any

import pandas as pd
from tqdm import tqdm

from factorcount.errors import InputError
from factorcount.writing import OwnFiles
from factorcount_experiments.analysis import stopping
from factorcount_experiments.analysis.leaderboard import pairs_of
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.scores import REMARK, remark_kind
from factorcount_experiments.config.plan import Plan, make_plan
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.errors import RunStoppedError
from factorcount_experiments.execution import pool, resources, reuse
from factorcount_experiments.execution.reuse import Review
from factorcount_experiments.fingerprint import UNSTEADY
from factorcount_experiments.simulation.tally import FAILED, INCOMPLETE
from factorcount_experiments.simulation.task import Task
from factorcount_experiments.store import chunks, history, layout, ownership
from factorcount_experiments.store.chunks import drop_surplus, missing_work
from factorcount_experiments.store.files import discard
from factorcount_experiments.store.tables import adopt, write_csv
from factorcount_experiments.user import data_files, session
from factorcount_experiments.user.data_files import Stamps

_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

_log = logging.getLogger(__name__)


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
    if not folder.exists():  # so a plan that is refused anywhere ends the search for a folder
        return True
    with suppress(InputError):
        return not reviewed(plan, folder, overwrite=False).doubted
    return False


def reviewed(plan: Plan, folder: Path, overwrite: bool) -> Review:
    """Refuse a run that does not fit in memory, or that would replace other results unasked."""
    resources.workers(plan)
    objection = ownership.check(folder, plan.record, overwrite)
    review = reuse.sampled(plan, folder, overwrite)
    if objection := objection or review.objection:
        review.objection = ownership.refuse(folder, objection, overwrite)
    return review


def execute(plan: Plan, folder: Path, *, overwrite: bool = False, progress: bool = True) -> Run:
    """Bring `folder` up to date with `plan`."""
    return execute_all({folder: plan}, overwrite=overwrite, progress=progress)[0]


@session.stopping()
def execute_all(
    plans: Mapping[Path, Plan],
    *,
    overwrite: bool = False,
    progress: bool = True,
    lock: bool = True,
    quiet: bool = False,
    once_accepted: Callable[[], None] = lambda: None,
    wrap: Callable[[pool.Compute], pool.Compute] = lambda compute: compute,
) -> list[Run]:
    """Bring each folder up to date with its plan, on one pool of workers.

    Nothing is written, and `once_accepted` is not called, until every plan has been accepted.
    `quiet` is for scratch folders, of which the user need not hear. `wrap` may answer a part of
    each task without the workers.
    """
    with ExitStack() as stack, _stopping_if_short(next(iter(plans))):
        # A folder that has no record may be anyone's, so it gets a lock only once it is accepted.
        stored = [folder for folder in plans if (folder / layout.RECORD).exists()]
        for folder in stored if lock else ():
            stack.enter_context(ownership.held(folder))
        stamps = _data_stamps(plans.values())
        reviews = [reviewed(plan, folder, overwrite) for folder, plan in plans.items()]
        # A backend that cannot start must be found out before any folder is changed. But a run
        # that is being resumed may be complete, and then needs none.
        resumes = len(stored) == len(plans) and not any(review.objection for review in reviews)
        with pool.workers(list(plans.values()), on_demand=resumes) as on_workers:
            compute = wrap(on_workers)
            for review in reviews:
                _settle_doubts(review, compute)
            once_accepted()
            for review in reviews:
                if lock and review.folder not in stored:
                    stack.enter_context(ownership.held(review.folder))
                    if (review.folder / layout.RECORD).exists():
                        raise InputError(f"Another run has just written to {review.folder}.")
                review.stamps = stamps
                _claim(review)
            start = perf_counter()
            _compute(reviews, compute, progress, quiet)
        _finish(reviews, perf_counter() - start)
    return [Run(folder) if quiet else _with_warnings(Run(folder)) for folder in plans]


@contextmanager
def _stopping_if_short(folder: Path) -> Iterator[None]:
    """Of memory, or of room on the disk."""
    try:
        yield
    except MemoryError:
        raise RunStoppedError("The machine ran out of memory; try fewer jobs.") from None
    except OSError as error:
        if error.errno in _DISK_FULL:
            raise RunStoppedError(f"Cannot write to {folder}: {error.strerror}.") from None
        raise


def _data_stamps(plans: Iterable[Plan]) -> Stamps | None:
    with_users_code = [plan for plan in plans if plan.sources]
    folders = {folder for plan in with_users_code for folder in plan.folders}
    return data_files.stamps({text for plan in with_users_code for text in plan.strings()}, folders)


def _settle_doubts(review: Review, compute: pool.Compute) -> None:
    if review.doubted and not review.objection:
        reuse.settle_doubts(review, compute)
        if review.objection:
            ownership.refuse(review.folder, review.objection, overwrite=False)


def _claim(review: Review) -> None:
    """Make the folder this plan's."""
    plan, folder = review.plan, review.folder
    if (folder / layout.SUMMARY).exists() and not OwnFiles(folder).is_ours(layout.SUMMARY):
        adopt(folder, Run(folder).tabulated().by_file)
    if review.objection:
        _log.warning("Replacing the results in %s: %s.", folder, review.objection)
        ownership.clear(folder, keeping={cell.key for cell in plan.cells})
        drop_surplus(plan, folder, outdated=review.doubted)
    ownership.remove_unfinished(folder)
    review.write_record(complete=False)
    while review.renewed:
        chunks.store(*review.renewed.pop())


def _compute(reviews: Sequence[Review], compute: pool.Compute, progress: bool, quiet: bool) -> None:
    """In one round; or with `mcse=`, in as many as it takes."""
    spans = [stopping.first_spans(review.plan) for review in reviews]
    try:
        while any(spans):
            _round(reviews, _missing(reviews, spans, quiet), compute, progress)
            spans = list(map(_next_spans, reviews, spans))
    finally:
        for review in reviews:
            if review.plan.settings.timings:
                review.timings.write(review.folder, review.plan)


def _next_spans(review: Review, done: dict[Cell, range]) -> dict[Cell, range]:
    spans = stopping.next_spans(review.plan, review.folder, done)
    for cell, span in spans.items():
        if not span:
            chunks.drop_from(review.folder, cell.key, span.start)
    return {cell: span for cell, span in spans.items() if span}


def _missing(
    reviews: Sequence[Review], spans: Sequence[Mapping[Cell, range]], quiet: bool
) -> list[Task]:
    tasks = []
    for review, by_cell in zip(reviews, spans, strict=True):
        missing = missing_work(review.plan, review.folder, by_cell)
        if missing and layout.has_our_columns(review.folder / layout.METRICS):
            discard(review.folder / layout.METRICS)  # they are of other replications
        tasks += missing
    total = sum(len(span) for by_cell in spans for span in by_cell.values())
    left = sum(len(task.replications) for task in tasks)
    first = reviews[0]
    name = first.plan.name if len(reviews) == 1 else f"{len(reviews)} runs"
    where = first.folder if len(reviews) == 1 else first.folder.parent
    if not quiet:
        _log.info("%s: %d of %d replications to compute, in %s", name, left, total, where)
    return tasks


def _round(
    reviews: Sequence[Review], tasks: Sequence[Task], compute: pool.Compute, progress: bool
) -> None:
    if not tasks:
        return
    by_folder = {review.folder: review for review in reviews}
    # The bar counts estimated work, not chunks, so that its time estimate holds as cells shrink.
    with _progress_bar(sum(round(1e6 * task.cost) for task in tasks), progress) as bar:
        for task, answers in compute(tasks):
            review = by_folder[task.folder]
            # The record names a file before any chunk rests on it.
            if review.note_files(answers.files):
                review.write_record(complete=False)
            chunks.store(task, chunks.Chunk.of(task, answers))
            review.cost += task.cost * len(task.methods)
            review.timings.add(task, answers)
            bar.update(round(1e6 * task.cost))


def _finish(reviews: Sequence[Review], seconds: float) -> None:
    # A process serves many runs, so which of them saw a file first is a matter of chance.
    together: dict[str, session.Files] = {}
    for review in reviews:
        for label, files in review.files.items():
            session.add_files(together.setdefault(label, {}), files)
    for label, files in together.items():
        for path in (path for path, content in files.items() if content == UNSTEADY):
            _log.warning("%s, which %s reads, changed while the run went on.", path, label)
    for review in reviews:
        plan = review.plan
        review.files = {label: together[label] for label in review.files}
        stored = Run(review.folder)
        for name, table in stored.tables.by_file.items():
            write_csv(review.folder / name, table)
        if plan.settings.report == "leaderboard":
            write_csv(review.folder / layout.PAIRS, pairs_of(stored))
        review.write_record(complete=True)
        if review.cost:
            whole = sum(cell.cost for cell in plan.cells) * plan.replications * len(plan.methods)
            its_seconds = seconds * review.cost / sum(other.cost for other in reviews)
            whole = review.cost if plan.settings.mcse else whole
            history.note_time(review.record, its_seconds, review.cost, whole)


def _progress_bar(total: int, shown: bool) -> tqdm:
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
